#include "propagate/filters/value_list.hpp"

#include <algorithm>

namespace hybrid {

ValueList::ValueList(Values values) : values_(std::move(values)) {
  std::sort(values_.begin(), values_.end());
  values_.erase(std::unique(values_.begin(), values_.end()), values_.end());
  values_.shrink_to_fit();
  for (int k = 0; k < size(); ++k) {
    if (k % 64 == 0 || values_[k] != values_[k - 1] + 1) runs_.push_back({values_[k], k / 64, k % 64, 0});
    runs_.back().mask = runs_.back().mask << 1 | 1;
  }
}

int ValueList::index_of(std::int64_t value) const {
  return static_cast<int>(std::lower_bound(values_.begin(), values_.end(), value) - values_.begin());
}

void ValueList::read(const Store& store, Shifted term, Word* row) const {
  for (const Run& run : runs_) {
    const Word present = store.window(term.variable, run.first - term.offset) & run.mask;
    row[run.word] = run.shift == 0 ? present : row[run.word] | present << run.shift;
  }
}

bool ValueList::keep_with_unlisted(Store& store, Shifted term, const Word* row) const {
  return std::all_of(runs_.begin(), runs_.end(), [&](const Run& run) {
    return store.remove_window(term.variable, run.first - term.offset, ~(row[run.word] >> run.shift) & run.mask);
  });
}

bool ValueList::keep_only(Store& store, Shifted term, const Word* row) const {
  int first = 0, last = words() - 1;
  while (first <= last && !row[first]) ++first;
  while (first <= last && !row[last]) --last;
  if (first > last) return false;
  const std::int64_t lo = values_[64 * first + lowest_bit(row[first])] - term.offset;
  const std::int64_t hi = values_[64 * last + highest_bit(row[last])] - term.offset;
  if (!store.narrow(term.variable, {static_cast<double>(lo), static_cast<double>(hi)})) return false;
  if (!store.keeps_holes(term.variable)) return true;
  if (!keep_with_unlisted(store, term, row)) return false;
  if (runs_.size() == 1 || !has_unlisted(store, term, row)) return true;
  for (std::size_t k = 1; k < values_.size(); ++k) {
    const std::int64_t end = std::min(values_[k] - term.offset, hi);
    for (std::int64_t from = std::max(values_[k - 1] - term.offset + 1, lo); from < end; from += 64) {
      const Word gap = bit_range(0, static_cast<int>(std::min<std::int64_t>(end - from - 1, 63)));
      if (!store.remove_window(term.variable, from, gap)) return false;
    }
  }
  return true;
}

ValueList column_of(const Table& table, std::size_t column) {
  Values values;
  for (const Values& row : table.rows) values.push_back(row[column]);
  return ValueList(std::move(values));
}

}  // namespace hybrid
