// A combination of rows, and the cuts that follow from it. With s[i] the sum of row i, it is the identity
// (sum of m[i] * row[i]) * x - sum of m[i] * s[i] = 0, which holds whatever the multipliers m are.
#pragma once

#include <vector>

#include "separate/knapsack.hpp"
#include "separate/variable_bounds.hpp"

namespace hybrid {

// Interval weights for a few of many columns.
class Accumulator {
 public:
  void add(int column, Interval weight) {
    if (place_[column] >= 0) return void(entries[place_[column]].weight += weight);
    place_[column] = static_cast<int>(entries.size());
    entries.push_back({column, weight});
  }
  Interval& operator[](int column) { return entries[place_[column]].weight; }
  void clear(std::size_t columns) {
    for (const Entry& entry : entries) place_[entry.column] = -1;
    entries.clear();
    place_.resize(columns, -1);
  }

  std::vector<Entry> entries;

 private:
  std::vector<int> place_;
};

class RowSum {
 public:
  struct ColumnState {
    bool is_integer;
    bool is_fractional;  // it is, or the 0/1 column of a bound on it
    int lower, upper;    // its variable bounds that are nearest to the point, or -1
    double distance;     // from its nearest bound of either kind; 0 for a 0/1 column
  };

  struct RowState {
    double at, square;  // its sum in the point, and its squared length
    double slack;       // the distance of the point from its nearer side
    bool is_integer, is_usable;
  };

  // Starts a round. Both must outlive it.
  void look_at(const std::vector<double>& point, CutPool& pool);
  // The variable bounds that the point violates are cuts themselves.
  int offer_variable_bounds();

  void clear();
  void add(int row, Interval multiplier);
  // Adds the multiple of a row that cancels a column, which both must have.
  void eliminate(int column, int row);

  // Offers the pool the best cut from `way` * identity <= 0. False if there is none.
  bool offer_cut(double way);

  const std::vector<Entry>& entries() const { return sum_.entries; }
  bool has_row(int row) const;
  // No cut is longer.
  std::size_t most_entries() const;

  std::vector<ColumnState> columns;
  std::vector<RowState> rows;

 private:
  // t = bound - sign * quantity >= 0, where the quantity is a column or a row's sum. A variable bound adds
  // slope * binary.
  struct Distance {
    int column, row;
    double sign, bound;
    int binary = -1;
    double slope = 0;
    double weight = 0;
  };

  bool make_knapsack(double way);
  bool measure(Distance distance, Interval weight, Interval range, double at, double square, bool is_integer);
  const VariableBound* bound_to_substitute(int column, Interval weight) const;
  void keep_real(Distance distance, double weight, double at, double square);
  Affine in_columns(const KnapsackCut& cut);

  const std::vector<double>* point_ = nullptr;
  CutPool* pool_ = nullptr;
  std::vector<VariableBound> bounds_;
  std::uint64_t bounds_version_ = 0;
  Accumulator sum_, scratch_;
  std::vector<Entry> multipliers_;  // `column` is a row here
  Knapsack knapsack_;
  Interval limit_;
  std::vector<Distance> integers_, reals_;  // the knapsack's items, and the terms of its s
};

}  // namespace hybrid
