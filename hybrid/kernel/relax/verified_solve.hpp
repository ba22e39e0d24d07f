// Encloses the solution of a linear system whose data are intervals.
#pragma once

#include <vector>

#include "lp/linear_row.hpp"

namespace hybrid {

struct SparseEquation {
  std::vector<Entry> left;  // `column` names an unknown, each at most once
  Interval right;
  bool is_urgent = false;  // of equations that depend on each other, the others are left out first
};

// For any choice of the data within their intervals, some values in `unknowns`, with all others at 0, satisfy the
// listed equations exactly.
struct PartialSolution {
  std::vector<int> equations;
  std::vector<Entry> unknowns;
};

// Both leave out the equations that depend on others, and give nothing if nothing can be proved.
// Gaussian elimination in intervals. It suits any size, but on a dense system the intervals may grow too wide.
PartialSolution solve_by_elimination(std::vector<SparseEquation> equations, int unknown_count, double& work);
// By an approximate inverse, which is dense. It takes the equations in order.
PartialSolution solve_by_inverse(const std::vector<SparseEquation>& equations, double& work);

}  // namespace hybrid
