// Turns an LP solver's duals, right or wrong, into an inequality that holds exactly (Neumaier and Shcherbina, 2004).
#pragma once

#include <vector>

#include "lp/linear_row.hpp"

namespace hybrid {

// At each point that satisfies the rows: cost >= floor + the sum of reduced[j] * x[j], for some members of `reduced`.
struct DualBound {
  double floor;
  std::vector<Interval> reduced;

  // The least value that the right side takes on the ranges.
  double over(const std::vector<Interval>& ranges) const;
};

// `work` grows by what it cost.
DualBound safe_bound(const std::vector<LinearRow>& rows, const Affine& cost, const std::vector<Interval>& ranges,
                     const std::vector<double>& duals, double& work);

}  // namespace hybrid
