// Gauss-Jordan elimination in doubles, for a preconditioner. Its errors can cost tightness, but never a solution.
#pragma once

#include <vector>

#include "base/deadline.hpp"

namespace hybrid {

class Elimination {
 public:
  // Starts on a table of zeros.
  void reset(int rows, int columns);
  double& at(int row, int column) { return table_[static_cast<std::size_t>(row) * width_ + column]; }

  // Each row in turn takes the column that is largest for its scale, unless that is no more than the row's floor.
  // Zeros are skipped, so a banded matrix takes quadratic time. At the deadline the other rows get no pivot.
  void run(const std::vector<double>& scales, std::vector<double> floors, const Deadline& deadline);

  // A weight for each row of the table. Their sum is about 0 at the pivots of the other rows.
  const double* multipliers(int row) { return &at(row, columns_); }

  std::vector<int> pivots;  // for each row its column, or -1; a row without one is in no other's sum
  double operations = 0;    // of the last run

 private:
  void subtract(int row, double factor, int other, int first, int end);

  int rows_ = 0, columns_ = 0, width_ = 0;
  std::vector<double> table_;
};

}  // namespace hybrid
