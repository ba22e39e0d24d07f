#include "lp/factor.hpp"

#include <cmath>

#include "base/bits.hpp"

namespace hybrid {
namespace {

constexpr double negligible = 1e-14;
constexpr double most_sparse_density = 0.15;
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
  row_of_.resize(size), column_of_.resize(size), reciprocals_.resize(size);
  int count = 0;
  const auto take = [&](int row, int column, double value) {
    row_of_[count] = row, column_of_[count] = column, reciprocals_[count] = 1 / value;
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
  found_.resize(size + 1);
  for (auto* bits : {&marks_, &is_unmoved_, &has_lower_column_, &has_lower_row_}) bits->assign(size / 64 + 1, 0);
  for (int pivot = 0; pivot < size; ++pivot) {
    const std::uint64_t own = bit(pivot % 64);
    is_unmoved_[pivot / 64] |= own;
    if (lower_columns_.starts[pivot] < lower_columns_.starts[pivot + 1]) has_lower_column_[pivot / 64] |= own;
    if (lower_rows_.starts[pivot] < lower_rows_.starts[pivot + 1]) has_lower_row_[pivot / 64] |= own;
  }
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

// The vector that a solve works on, by pivot. A sparse one marks its entries in a bit set, and visits only those.
template <bool is_sparse>
class Factor::Work {
 public:
  explicit Work(Factor& factor)
      : factor_(factor),
        values_(factor.values_.data()),
        marks_(factor.marks_.data()),
        size_(static_cast<int>(factor.values_.size())),
        end_(factor.found_.data()) {}
  ~Work() { factor_.operations += static_cast<double>(operations_); }

  double operator[](int pivot) const { return values_[pivot]; }

  void add(int pivot, double value) {
    values_[pivot] += value;
    if (is_sparse) marks_[static_cast<unsigned>(pivot) / 64] |= std::uint64_t{1} << (pivot & 63);
  }

  void subtract(double multiple, PackedLines::Line line) {
    multiple = -multiple;
    for (const Nonzero& entry : line) add(entry.index, multiple * entry.value);
    operations_ += 10 + (is_sparse ? 3 : 2) * (line.last - line.first);
  }

  double dot(PackedLines::Line line) {
    double sum = 0;
    for (const Nonzero& entry : line) sum += entry.value * values_[entry.index];
    operations_ += 8 + (line.last - line.first);
    return sum;
  }

  // Visits the entries that matter among some pivots, in order. A visit may add to those that are still to come.
  template <class Visit>
  void ascend(const std::vector<std::uint64_t>& among, Visit visit) {
    for (int word = 0, words = static_cast<int>(among.size()); word < words; ++word) {
      for (std::uint64_t left = among[word], bits; (bits = is_sparse ? left & marks_[word] : left);) {
        left &= ~(bits ^ (bits - 1));
        const int pivot = 64 * word + lowest_bit(bits);
        if (matters(values_[pivot])) visit(pivot, values_[pivot]);
      }
    }
    operations_ += is_sparse ? size_ / 32 : size_;
  }

  template <class Visit>
  void descend(const std::vector<std::uint64_t>& among, Visit visit) {
    for (int word = static_cast<int>(among.size()); word-- > 0;) {
      for (std::uint64_t left = among[word], bits; (bits = is_sparse ? left & marks_[word] : left);) {
        const int place = highest_bit(bits), pivot = 64 * word + place;
        left &= bit(place) - 1;
        if (matters(values_[pivot])) visit(pivot, values_[pivot]);
      }
    }
    operations_ += is_sparse ? size_ / 32 : size_;
  }

  // Lists the entries that matter, each under the name that `name_of` gives its pivot.
  template <bool clears, class NameOf>
  void list(NameOf name_of, SparseVector& listed) {
    const auto take = [&](int pivot) {
      *end_ = {name_of(pivot), values_[pivot]};
      end_ += matters(values_[pivot]);
      if (clears) values_[pivot] = 0;
    };
    for (int pivot = 0; !is_sparse && pivot < size_; ++pivot) take(pivot);
    for (int word = 0; is_sparse && word <= size_ / 64; ++word) {
      for (std::uint64_t bits = marks_[word]; bits; bits &= bits - 1) take(64 * word + lowest_bit(bits));
      if (clears) marks_[word] = 0;
    }
    Nonzero* first = factor_.found_.data();
    listed.assign(first, end_);
    operations_ += is_sparse ? size_ / 32 + 4 * (end_ - first) : 2 * size_;
    end_ = first;
  }

 private:
  Factor& factor_;
  double* const values_;
  std::uint64_t* const marks_;
  const int size_;
  Nonzero* end_;
  std::ptrdiff_t operations_ = 0;
};

void Factor::solve(const SparseVector& right, SparseVector& result, bool for_update) {
  const bool is_sparse = density_[0] < most_sparse_density;
  is_sparse ? solve_with<true>(right, result, for_update) : solve_with<false>(right, result, for_update);
  density_[0] += 0.05 * (static_cast<double>(result.size()) / static_cast<double>(values_.size()) - density_[0]);
}

void Factor::solve_transposed(const SparseVector& right, SparseVector& result, bool for_update) {
  const bool is_sparse = density_[1] < most_sparse_density;
  is_sparse ? transposed_with<true>(right, result, for_update) : transposed_with<false>(right, result, for_update);
  density_[1] += 0.05 * (static_cast<double>(result.size()) / static_cast<double>(values_.size()) - density_[1]);
}

// The old row and column of a moved pivot stay in U. Whatever they add to its value is overwritten.
template <bool is_sparse>
void Factor::solve_with(const SparseVector& right, SparseVector& result, bool for_update) {
  Work<is_sparse> work(*this);
  for (const Nonzero& entry : right) work.add(pivot_of_row_[entry.index], entry.value);
  work.ascend(has_lower_column_, [&](int pivot, double value) { work.subtract(value, lower_columns_[pivot]); });
  for (int k = 0; k < update_count(); ++k) {
    const double sum = work.dot(etas_[k]);
    if (!is_sparse || sum != 0) work.add(updates_[k].pivot, -sum);
  }
  wear_ += static_cast<double>(etas_.entries.size() + 12 * updates_.size());
  if (for_update) work.template list<false>([](int pivot) { return pivot; }, spike_);
  for (int k = update_count(); k-- > 0;) {
    Update& update = updates_[k];
    if (update.is_outdated) continue;
    update.kept = work[update.pivot] * update.reciprocal;
    if (matters(update.kept)) work.subtract(update.kept, spikes_[k]);
  }
  work.descend(is_unmoved_, [&](int pivot, double value) {
    work.subtract(values_[pivot] = value * reciprocals_[pivot], upper_columns_[pivot]);
  });
  for (const Update& update : updates_) values_[update.pivot] = update.kept;
  work.template list<true>([&](int pivot) { return column_of_[pivot]; }, result);
}

template <bool is_sparse>
void Factor::transposed_with(const SparseVector& right, SparseVector& result, bool for_update) {
  Work<is_sparse> work(*this);
  for (const Nonzero& entry : right) work.add(pivot_of_column_[entry.index], entry.value);
  for (Update& update : updates_) update.kept = work[update.pivot];
  work.ascend(is_unmoved_, [&](int pivot, double value) {
    work.subtract(values_[pivot] = value * reciprocals_[pivot], upper_rows_[pivot]);
  });
  for (const Update& update : updates_) values_[update.pivot] = 0;
  for (int k = 0; k < update_count(); ++k) {
    const Update& update = updates_[k];
    if (update.is_outdated) continue;
    const double value = update.kept - work.dot(spikes_[k]);
    if (!is_sparse || value != 0) work.add(update.pivot, value * update.reciprocal);
  }
  if (for_update) work.template list<false>([](int pivot) { return pivot; }, inverse_row_);
  std::size_t extra = spikes_.entries.size() + 12 * updates_.size();
  for (int k = update_count(); k-- > 0;) {
    const double value = work[updates_[k].pivot];
    if (!matters(value)) continue;
    work.subtract(value, etas_[k]);
    extra += 2 * static_cast<std::size_t>(etas_.starts[k + 1] - etas_.starts[k]);
  }
  wear_ += static_cast<double>(extra);
  work.descend(has_lower_row_, [&](int pivot, double value) { work.subtract(value, lower_rows_[pivot]); });
  work.template list<true>([&](int pivot) { return row_of_[pivot]; }, result);
}

// The row of U's inverse tells which multiples of the later rows clear the pivot's own.
void Factor::update(int column, double pivot) {
  const int own = pivot_of_column_[column], earlier = last_update_[own];
  const double reciprocal = earlier < 0 ? reciprocals_[own] : updates_[earlier].reciprocal, factor = -1 / reciprocal;
  for (const Nonzero& entry : spike_) {
    if (entry.index != own) spikes_.entries.push_back(entry);
  }
  for (const Nonzero& entry : inverse_row_) {
    if (entry.index != own) etas_.entries.emplace_back(entry.index, factor * entry.value);
  }
  spikes_.end_line();
  etas_.end_line();
  last_update_[own] = update_count();
  updates_.push_back({own, earlier, reciprocal / pivot});
  earlier < 0 ? void(is_unmoved_[own / 64] ^= bit(own % 64)) : void(updates_[earlier].is_outdated = true);
}

void Factor::keep_updates(int count) {
  for (; update_count() > count; updates_.pop_back()) {
    const int own = updates_.back().pivot, earlier = last_update_[own] = updates_.back().earlier;
    earlier < 0 ? void(is_unmoved_[own / 64] ^= bit(own % 64)) : void(updates_[earlier].is_outdated = false);
  }
  spikes_.keep_first(count);
  etas_.keep_first(count);
}

}  // namespace hybrid
