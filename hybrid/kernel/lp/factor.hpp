// The LU factors of a square sparse matrix whose columns get replaced (Forrest and Tomlin, 1972). An update only
// appends, so it can be taken back. A solve costs about as much as its result has entries.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "lp/markowitz.hpp"

namespace hybrid {

class Factor {
 public:
  // Each column that depends on the others is taken to be a unit vector. Returns those columns, with their rows.
  std::vector<std::pair<int, int>> build(const std::vector<const SparseVector*>& columns, const Deadline& deadline);

  // M * result = right, and its transpose. An update needs the last solve of each kind that was `for_update`.
  void solve(const SparseVector& right, SparseVector& result, bool for_update = false);
  void solve_transposed(const SparseVector& right, SparseVector& result, bool for_update = false);

  // After a solve for the new column, whose result has `pivot` at `column`, and a transposed one for that unit vector.
  void update(int column, double pivot);
  int update_count() const { return static_cast<int>(updates_.size()); }
  void keep_updates(int count);

  // Whether the updates have slowed the solves by more than building anew would cost.
  bool is_worn() const;

  std::uint64_t builds = 0;
  double operations = 0;

 private:
  // Pivots are numbered in the order of their elimination. An update moves one behind all the others.
  struct Update {
    int pivot;
    int earlier;               // the update that moved this pivot before, or -1
    double reciprocal;         // of its new value
    bool is_outdated = false;  // a later one moved it again
    double kept = 0;           // its value during a solve
  };

  template <bool is_sparse>
  class Work;
  template <bool is_sparse>
  void solve_with(const SparseVector& right, SparseVector& result, bool for_update);
  template <bool is_sparse>
  void transposed_with(const SparseVector& right, SparseVector& result, bool for_update);

  Markowitz elimination_;
  std::vector<int> pivot_of_row_, pivot_of_column_, row_of_, column_of_;
  std::vector<double> reciprocals_;
  std::vector<std::uint64_t> is_unmoved_, has_lower_column_, has_lower_row_;  // bit sets of pivots
  PackedLines lower_columns_, lower_rows_, upper_columns_, upper_rows_;

  std::vector<Update> updates_;
  std::vector<int> last_update_;  // for each pivot, or -1
  PackedLines spikes_, etas_;     // for each update: the new column of U, and what is taken from its row
  double build_cost_ = 0, wear_ = 0;

  std::vector<double> values_;        // by pivot; all 0 between solves
  std::vector<std::uint64_t> marks_;  // a bit for each value that may not be 0
  SparseVector spike_, inverse_row_, found_;
  double density_[2] = {};  // of the recent results of each kind of solve
};

}  // namespace hybrid
