// Bounds on a column that depend on one 0/1 column, such as x <= 40 * y.
#pragma once

#include <vector>

#include "relax/cut_pool.hpp"

namespace hybrid {

// sign * column <= offset + slope * binary, exactly as these doubles say.
struct VariableBound {
  int column, binary;
  double sign, offset, slope;

  double slack_at(const std::vector<double>& point) const {
    return offset + slope * point[binary] - sign * point[column];
  }
};

// Those that single rows imply. They hold in the pool's widest box.
std::vector<VariableBound> find_variable_bounds(CutPool& pool);

}  // namespace hybrid
