// Mixed-integer rounding (Nemhauser and Wolsey, 1990) of a combination of rows, in interval arithmetic. With a row of
// the simplex tableau as the combination, it is Gomory's mixed-integer cut.
#pragma once

#include <optional>
#include <vector>

#include "lp/linear_row.hpp"

namespace hybrid {

// A form that is nonnegative at each point within the ranges that satisfies the rows and is whole where `is_integer`,
// whatever the multipliers are. `point` only picks the bounds to measure from.
std::optional<Affine> rounding_cut(const std::vector<LinearRow>& rows, const std::vector<double>& multipliers,
                                   const std::vector<Interval>& ranges, const std::vector<char>& is_integer,
                                   const std::vector<double>& point);

}  // namespace hybrid
