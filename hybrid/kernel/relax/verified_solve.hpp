// Encloses the solution of a linear system whose data are intervals.
#pragma once

#include <vector>

#include "lp/linear_row.hpp"

namespace hybrid {

struct SparseEquation {
  std::vector<Entry> left;  // `column` names an unknown
  Interval right;
};

// For any choice of the data within their intervals, some values in `unknowns`, with all others at 0, satisfy the
// listed equations exactly.
struct PartialSolution {
  std::vector<int> equations;
  std::vector<Entry> unknowns;
};

// Takes the equations in order, and leaves out those that depend on earlier ones. Empty if nothing can be proved.
PartialSolution solve_independent(const std::vector<SparseEquation>& equations, double& work);

}  // namespace hybrid
