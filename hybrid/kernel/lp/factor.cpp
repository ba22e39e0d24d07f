#include "lp/factor.hpp"

#include <cmath>

#include "base/bits.hpp"

namespace hybrid {
namespace {

constexpr double negligible = 1e-14;
constexpr int least_updates = 20, most_updates = 400;

// Written so that a NaN is kept, and shows in the result.
bool matters(double value) { return !(std::fabs(value) <= negligible); }

// Renumbers the entries, and drops those whose new number is not below `end`.
void renumber(const PackedLines& from, const std::vector<int>& number_of, int end, PackedLines& to) {
  to.keep_first(0);
  for (int line = 0; line < from.size(); ++line) {
    for (const Nonzero& entry : from[line]) {
      if (number_of[entry.index] < end) to.entries.emplace_back(number_of[entry.index], entry.value);
    }
    to.end_line();
  }
  to.starts.resize(number_of.size() + 1, to.starts.back());
}

}  // namespace

std::vector<std::pair<int, int>> Factor::build(const std::vector<const SparseVector*>& columns,
                                               const Deadline& deadline) {
  const int size = static_cast<int>(columns.size());
  elimination_.eliminate(columns, deadline);
  pivot_of_row_.assign(size, -1);
  pivot_of_column_.assign(size, -1);
  row_of_.resize(size), column_of_.resize(size), diagonal_.resize(size);
  int count = 0;
  const auto take = [&](int row, int column, double value) {
    row_of_[count] = row, column_of_[count] = column, diagonal_[count] = value;
    pivot_of_row_[row] = pivot_of_column_[column] = count++;
  };
  for (const Markowitz::Pivot& pivot : elimination_.pivots) take(pivot.row, pivot.column, pivot.value);
  const int rank = count;
  std::vector<std::pair<int, int>> units;
  for (int row = 0, column = 0; count < size; take(row, column, 1)) {
    while (pivot_of_row_[row] >= 0) ++row;
    while (pivot_of_column_[column] >= 0) ++column;
    units.emplace_back(column, row);
  }
  renumber(elimination_.lower, pivot_of_row_, size, lower_columns_);
  renumber(elimination_.upper, pivot_of_column_, rank, upper_rows_);
  lower_rows_.transpose(size, [&](int line) { return lower_columns_[line]; });
  upper_columns_.transpose(size, [&](int line) { return upper_rows_[line]; });

  keep_updates(0);
  last_update_.assign(size, -1);
  values_.resize(size);
  marks_.resize(size / 64 + 1);
  const auto entries = static_cast<double>(lower_rows_.entries.size() + upper_rows_.entries.size());
  build_cost_ = elimination_.operations + 10 * (entries + size);
  operations += build_cost_;
  wear_ = 0;
  ++builds;
  return units;
}

bool Factor::is_worn() const {
  return update_count() >= most_updates || (update_count() >= least_updates && wear_ > 2 * build_cost_);
}

inline void Factor::subtract(double multiple, PackedLines::Line line) {
  for (const Nonzero& entry : line) add(entry.index, -multiple * entry.value);
  operations += 8 + 2 * static_cast<double>(line.last - line.first);
}

inline double Factor::dot(PackedLines::Line line) const {
  double sum = 0;
  for (const Nonzero& entry : line) sum += entry.value * values_[entry.index];
  return sum;
}

// Both take each marked value out, in order. A visit may add to those that are still to come.
template <class Visit>
void Factor::ascend(Visit visit) {
  for (std::size_t word = 0; word < marks_.size(); ++word) {
    while (const std::uint64_t bits = marks_[word]) {
      marks_[word] = bits & (bits - 1);
      const int pivot = static_cast<int>(64 * word) + lowest_bit(bits);
      if (const double value = std::exchange(values_[pivot], 0); matters(value)) visit(pivot, value);
    }
  }
  operations += static_cast<double>(marks_.size());
}

template <class Visit>
void Factor::descend(Visit visit) {
  for (std::size_t word = marks_.size(); word-- > 0;) {
    while (const std::uint64_t bits = marks_[word]) {
      const int place = highest_bit(bits), pivot = static_cast<int>(64 * word) + place;
      marks_[word] = bits ^ bit(place);
      if (const double value = std::exchange(values_[pivot], 0); matters(value)) visit(pivot, value);
    }
  }
  operations += static_cast<double>(marks_.size());
}

// The old row and column of a moved pivot stay in U. Whatever they add to its value is ignored.
void Factor::solve(const SparseVector& right, SparseVector& result, bool for_update) {
  for (const Nonzero& entry : right) add(pivot_of_row_[entry.index], entry.value);
  passing_.clear();
  ascend([&](int pivot, double value) {
    passing_.emplace_back(pivot, value);
    subtract(value, lower_columns_[pivot]);
  });
  for (const Nonzero& entry : passing_) add(entry.index, entry.value);
  for (int k = 0; k < update_count(); ++k) {
    if (const double sum = dot(etas_[k]); sum != 0) add(updates_[k].pivot, -sum);
  }
  const auto extra = static_cast<double>(etas_.entries.size() + 6 * updates_.size());
  wear_ += extra, operations += extra;
  if (for_update) {
    spike_.clear();
    ascend([&](int pivot, double value) { spike_.emplace_back(pivot, value); });
    for (const Nonzero& entry : spike_) add(entry.index, entry.value);
  }
  result.clear();
  for (int k = update_count(); k-- > 0;) {
    const Update& update = updates_[k];
    if (last_update_[update.pivot] != k || !matters(values_[update.pivot])) continue;
    const double value = values_[update.pivot] / update.diagonal;
    result.emplace_back(column_of_[update.pivot], value);
    subtract(value, spikes_[k]);
  }
  descend([&](int pivot, double value) {
    if (last_update_[pivot] >= 0) return;
    value /= diagonal_[pivot];
    result.emplace_back(column_of_[pivot], value);
    subtract(value, upper_columns_[pivot]);
  });
}

void Factor::solve_transposed(const SparseVector& right, SparseVector& result, bool for_update) {
  postponed_.assign(updates_.size(), 0);
  for (const Nonzero& entry : right) {
    const int pivot = pivot_of_column_[entry.index];
    last_update_[pivot] < 0 ? add(pivot, entry.value) : void(postponed_[last_update_[pivot]] += entry.value);
  }
  SparseVector& passing = for_update ? inverse_row_ : passing_;
  passing.clear();
  ascend([&](int pivot, double value) {
    if (last_update_[pivot] >= 0) return;
    value /= diagonal_[pivot];
    passing.emplace_back(pivot, value);
    subtract(value, upper_rows_[pivot]);
  });
  for (const Nonzero& entry : passing) add(entry.index, entry.value);
  for (int k = 0; k < update_count(); ++k) {
    const Update& update = updates_[k];
    if (last_update_[update.pivot] != k) continue;
    const double value = postponed_[k] - dot(spikes_[k]);
    if (!matters(value)) continue;
    passing.emplace_back(update.pivot, value / update.diagonal);
    add(update.pivot, passing.back().value);
  }
  const auto extra = static_cast<double>(spikes_.entries.size() + 6 * updates_.size());
  wear_ += extra, operations += extra;
  for (int k = update_count(); k-- > 0;) {
    const double value = values_[updates_[k].pivot];
    if (!matters(value)) continue;
    subtract(value, etas_[k]);
    wear_ += 2 * (etas_.starts[k + 1] - etas_.starts[k]);
  }
  result.clear();
  descend([&](int pivot, double value) {
    result.emplace_back(row_of_[pivot], value);
    subtract(value, lower_rows_[pivot]);
  });
}

// The row of U's inverse tells which multiples of the later rows clear the pivot's own.
void Factor::update(int column, double pivot) {
  const int own = pivot_of_column_[column], earlier = last_update_[own];
  const double diagonal = earlier < 0 ? diagonal_[own] : updates_[earlier].diagonal;
  for (const Nonzero& entry : spike_) {
    if (entry.index != own) spikes_.entries.push_back(entry);
  }
  for (const Nonzero& entry : inverse_row_) {
    if (entry.index != own) etas_.entries.emplace_back(entry.index, -entry.value * diagonal);
  }
  spikes_.end_line();
  etas_.end_line();
  last_update_[own] = update_count();
  updates_.push_back({own, diagonal * pivot, earlier});
}

void Factor::keep_updates(int count) {
  for (; update_count() > count; updates_.pop_back()) last_update_[updates_.back().pivot] = updates_.back().earlier;
  spikes_.keep_first(count);
  etas_.keep_first(count);
}

}  // namespace hybrid
