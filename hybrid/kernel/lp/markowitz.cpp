#include "lp/markowitz.hpp"

#include <algorithm>
#include <cmath>

namespace hybrid {
namespace {

constexpr double least_pivot = 1e-10, negligible = 1e-15;
constexpr double threshold = 0.1;  // of a pivot, against the largest entry of its column
constexpr int lines_to_search = 4;
constexpr double operations_between_clock_readings = 1e6;

template <class Item, class Matches>
Item take_out(std::vector<Item>& items, Matches matches) {
  const auto at = std::find_if(items.begin(), items.end(), matches);
  const Item item = *at;
  *at = items.back();
  items.pop_back();
  return item;
}

}  // namespace

void Markowitz::ByCount::reset(int lines) {
  first.assign(lines + 1, -1);
  next.resize(lines);
  previous.resize(lines);
}

void Markowitz::ByCount::insert(int line, std::size_t count) {
  next[line] = first[count];
  previous[line] = -1 - static_cast<int>(count);
  if (first[count] >= 0) previous[first[count]] = line;
  first[count] = line;
}

void Markowitz::ByCount::remove(int line) {
  (previous[line] < 0 ? first[-1 - previous[line]] : next[previous[line]]) = next[line];
  if (next[line] >= 0) previous[next[line]] = previous[line];
}

void Markowitz::eliminate(const std::vector<const SparseVector*>& columns, const Deadline& deadline) {
  size_ = static_cast<int>(columns.size());
  pivots.clear();
  lower.keep_first(0);
  upper.keep_first(0);
  row_is_done_.assign(size_, false);
  column_is_done_.assign(size_, false);
  by_row_.transpose(size_, [&](int column) -> const SparseVector& { return *columns[column]; });
  operations = 12 * static_cast<double>(by_row_.entries.size() + size_);
  take_column_singletons(columns);
  take_row_singletons(columns);
  if (static_cast<int>(pivots.size()) == size_) return;
  load_nucleus(columns);
  double next_reading = operations + operations_between_clock_readings;
  for (Pivot pivot; static_cast<int>(pivots.size()) < size_ && find_pivot(pivot);) {
    pivot_on(pivot);
    if (operations < next_reading) continue;
    if (deadline.has_passed()) return;
    next_reading = operations + operations_between_clock_readings;
  }
}

void Markowitz::record(const Pivot& pivot) {
  pivots.push_back(pivot);
  lower.end_line();
  upper.end_line();
  row_is_done_[pivot.row] = column_is_done_[pivot.column] = true;
}

void Markowitz::take_column_singletons(const std::vector<const SparseVector*>& columns) {
  counts_.resize(size_);
  waiting_.clear();
  for (int column = 0; column < size_; ++column) {
    counts_[column] = static_cast<int>(columns[column]->size());
    if (counts_[column] == 1) waiting_.push_back(column);
  }
  for (std::size_t k = 0; k < waiting_.size(); ++k) {
    const int column = waiting_[k];
    if (counts_[column] != 1) continue;
    const Nonzero* own = columns[column]->data();
    while (row_is_done_[own->index]) ++own;
    if (!(std::fabs(own->value) > least_pivot)) continue;
    for (const Nonzero& entry : by_row_[own->index]) {
      if (entry.index == column) continue;
      upper.entries.push_back(entry);
      if (--counts_[entry.index] == 1) waiting_.push_back(entry.index);
    }
    record({own->index, column, own->value});
  }
}

void Markowitz::take_row_singletons(const std::vector<const SparseVector*>& columns) {
  waiting_.clear();
  for (int row = 0; row < size_; ++row) {
    counts_[row] = by_row_.starts[row + 1] - by_row_.starts[row];
    if (counts_[row] == 1 && !row_is_done_[row]) waiting_.push_back(row);
  }
  for (std::size_t k = 0; k < waiting_.size(); ++k) {
    const int row = waiting_[k];
    if (counts_[row] != 1) continue;
    const Nonzero* own = by_row_[row].begin();
    while (column_is_done_[own->index]) ++own;
    if (!(std::fabs(own->value) > least_pivot)) continue;
    for (const Nonzero& entry : *columns[own->index]) {
      if (entry.index == row || row_is_done_[entry.index]) continue;
      lower.entries.emplace_back(entry.index, entry.value / own->value);
      if (--counts_[entry.index] == 1) waiting_.push_back(entry.index);
    }
    record({row, own->index, own->value});
  }
}

void Markowitz::load_nucleus(const std::vector<const SparseVector*>& columns) {
  nucleus_.resize(size_);
  patterns_.resize(size_);
  multipliers_.assign(size_, 0);
  largest_.assign(size_, -1);
  updated_in_.assign(size_, -1);
  columns_by_count_.reset(size_);
  rows_by_count_.reset(size_);
  for (int row = 0; row < size_; ++row) {
    if (!row_is_done_[row]) patterns_[row].clear();
  }
  for (int column = 0; column < size_; ++column) {
    if (column_is_done_[column]) continue;
    nucleus_[column].clear();
    for (const Nonzero& entry : *columns[column]) {
      if (row_is_done_[entry.index]) continue;
      nucleus_[column].push_back(entry);
      patterns_[entry.index].push_back(column);
    }
    columns_by_count_.insert(column, nucleus_[column].size());
  }
  for (int row = 0; row < size_; ++row) {
    if (!row_is_done_[row]) rows_by_count_.insert(row, patterns_[row].size());
  }
}

double Markowitz::largest_in(int column) {
  double& largest = largest_[column];
  if (largest >= 0) return largest;
  largest = 0;
  for (const Nonzero& entry : nucleus_[column]) largest = std::max(largest, std::fabs(entry.value));
  return largest;
}

bool Markowitz::find_pivot(Pivot& best) {
  double least_fill = HUGE_VAL;
  int searched = 0;
  const auto consider = [&](int row, int column, double value) {
    const double size = std::fabs(value);
    if (!(size > least_pivot) || size < threshold * largest_in(column)) return;
    const auto fill = static_cast<double>((patterns_[row].size() - 1) * (nucleus_[column].size() - 1));
    if (fill > least_fill || (fill == least_fill && size <= std::fabs(best.value))) return;
    least_fill = fill, best = {row, column, value};
  };
  const auto is_enough = [&](double count) {
    return least_fill < HUGE_VAL && (++searched >= lines_to_search || least_fill <= (count - 1) * (count - 1));
  };
  for (int count = 1, most = size_ - static_cast<int>(pivots.size()); count <= most; ++count) {
    for (int column = columns_by_count_.first[count]; column >= 0; column = columns_by_count_.next[column]) {
      for (const Nonzero& entry : nucleus_[column]) consider(entry.index, column, entry.value);
      operations += 6 * count;
      if (is_enough(count)) return true;
    }
    for (int row = rows_by_count_.first[count]; row >= 0; row = rows_by_count_.next[row]) {
      for (int column : patterns_[row]) {
        if (static_cast<double>(nucleus_[column].size() - 1) * (count - 1) >= least_fill) continue;
        const Nonzero* entry = nucleus_[column].data();
        while (entry->index != row) ++entry;
        consider(row, column, entry->value);
        operations += static_cast<double>(nucleus_[column].size()) + 6;
      }
      if (is_enough(count)) return true;
    }
  }
  return least_fill < HUGE_VAL;
}

void Markowitz::pivot_on(const Pivot& pivot) {
  columns_by_count_.remove(pivot.column);
  for (const Nonzero& entry : nucleus_[pivot.column]) {
    rows_by_count_.remove(entry.index);
    take_out(patterns_[entry.index], [&](int column) { return column == pivot.column; });
    const double multiplier = entry.value / pivot.value;
    if (entry.index == pivot.row || !(std::fabs(multiplier) > negligible)) continue;
    multipliers_[entry.index] = multiplier;
    updated_in_[entry.index] = -1;
    lower.entries.emplace_back(entry.index, multiplier);
  }
  const PackedLines::Line below{lower.entries.data() + lower.starts.back(),
                                lower.entries.data() + lower.entries.size()};
  for (int column : patterns_[pivot.row]) {
    SparseVector& entries = nucleus_[column];
    columns_by_count_.remove(column);
    largest_[column] = -1;
    const double above = take_out(entries, [&](const Nonzero& entry) { return entry.index == pivot.row; }).value;
    if (std::fabs(above) > negligible) {
      upper.entries.emplace_back(column, above);
      for (Nonzero& entry : entries) {
        entry.value -= above * multipliers_[entry.index];
        updated_in_[entry.index] = column;
      }
      for (const Nonzero& entry : below) {
        if (updated_in_[entry.index] == column) continue;
        entries.emplace_back(entry.index, -above * entry.value);
        patterns_[entry.index].push_back(column);
      }
    }
    columns_by_count_.insert(column, entries.size());
    operations += 30 + 4 * static_cast<double>(entries.size());
  }
  for (const Nonzero& entry : nucleus_[pivot.column]) {
    multipliers_[entry.index] = 0;
    if (entry.index != pivot.row) rows_by_count_.insert(entry.index, patterns_[entry.index].size());
  }
  operations += 60 + 20 * static_cast<double>(nucleus_[pivot.column].size());
  record(pivot);
}

}  // namespace hybrid
