// Sparse Gaussian elimination: singletons first, then Markowitz's rule with a threshold (see Suhl and Suhl, 1990).
#pragma once

#include <vector>

#include "base/deadline.hpp"
#include "lp/sparse.hpp"

namespace hybrid {

class Markowitz {
 public:
  struct Pivot {
    int row, column;
    double value;
  };

  // Columns that depend on the others get no pivot. Nor do those that are left at the deadline.
  void eliminate(const std::vector<const SparseVector*>& columns, const Deadline& deadline);

  std::vector<Pivot> pivots;
  PackedLines lower, upper;  // for each pivot: its multipliers by row, and the rest of its row by column
  double operations = 0;     // of the last elimination

 private:
  // Lines in doubly linked lists, one list for each number of entries.
  struct ByCount {
    std::vector<int> first, next, previous;  // a head's `previous` is -1 - its count

    void reset(int lines);
    void insert(int line, std::size_t count);
    void remove(int line);
  };

  void take_column_singletons(const std::vector<const SparseVector*>& columns);
  void take_row_singletons(const std::vector<const SparseVector*>& columns);
  void load_nucleus(const std::vector<const SparseVector*>& columns);
  bool find_pivot(Pivot& best);
  void pivot_on(const Pivot& pivot);
  void record(const Pivot& pivot);
  double largest_in(int column);

  int size_ = 0;
  PackedLines by_row_;
  std::vector<int> counts_, waiting_;
  std::vector<char> row_is_done_, column_is_done_;

  std::vector<SparseVector> nucleus_;       // by column
  std::vector<std::vector<int>> patterns_;  // by row
  ByCount columns_by_count_, rows_by_count_;
  std::vector<double> multipliers_, largest_;  // by row; by column, and negative if unknown
  std::vector<int> updated_in_;                // by row: the last column in which it was met
};

}  // namespace hybrid
