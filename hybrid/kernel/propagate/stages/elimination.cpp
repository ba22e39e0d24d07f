#include "propagate/stages/elimination.hpp"

#include <cmath>

namespace hybrid {

void Elimination::reset(int rows, int columns) {
  rows_ = rows, columns_ = columns, width_ = rows + columns;
  table_.assign(static_cast<std::size_t>(rows) * width_, 0);
  pivots.assign(rows, -1);
}

void Elimination::subtract(int row, double factor, int other, int first, int end) {
  double* own = &at(row, 0);
  const double* source = &at(other, 0);
  for (int j = first; j < end; ++j) own[j] -= factor * source[j];
  operations += end - first;
}

void Elimination::run(const std::vector<double>& scales, std::vector<double> floors, const Deadline& deadline) {
  operations = 4.0 * rows_ * width_;
  for (int row = 0; row < rows_; ++row) {
    if (row % 128 == 127 && deadline.has_passed()) return;
    at(row, columns_ + row) = 1;
    for (int earlier = 0; earlier < row; ++earlier) {
      const int pivot = pivots[earlier];
      if (pivot < 0 || at(row, pivot) == 0) continue;
      const double factor = at(row, pivot) / at(earlier, pivot);
      subtract(row, factor, earlier, 0, columns_ + earlier + 1);
      at(row, pivot) = 0;
      floors[row] += std::fabs(factor) * floors[earlier];
    }
    double best = floors[row];
    for (int column = 0; column < columns_; ++column) {
      const double size = std::fabs(at(row, column)) * scales[column];
      if (size > best) best = size, pivots[row] = column;
    }
  }
  for (int row = rows_ - 1; row >= 0; --row) {
    if (row % 128 == 127 && deadline.has_passed()) return;
    for (int later = row + 1; later < rows_ && pivots[row] >= 0; ++later) {
      const int pivot = pivots[later];
      if (pivot >= 0 && at(row, pivot) != 0) subtract(row, at(row, pivot) / at(later, pivot), later, columns_, width_);
    }
  }
}

}  // namespace hybrid
