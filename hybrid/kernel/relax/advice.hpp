// What a relaxation tells the search about a box. It steers the branching, and proves nothing.
#pragma once

#include <vector>

namespace hybrid {

inline constexpr double integrality_tolerance = 1e-6;

struct Advice {
  double value = 0;               // of the relaxation at its optimum
  bool is_integral = false;       // known to be so; else the violations may have been left at 0
  std::vector<double> point;      // for each variable, its value there
  std::vector<double> violation;  // for each variable, its share of what the nonlinear terms miss by
  int favourite = -1;             // a fractional variable, one of whose sides seems to hold nothing
  double gain_of_cuts = 0;        // the part of the value that the node's own cuts gave, and not its split
};

}  // namespace hybrid
