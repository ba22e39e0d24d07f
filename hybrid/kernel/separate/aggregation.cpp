#include "separate/aggregation.hpp"

#include <numeric>

namespace hybrid {
namespace {

constexpr int longest_path = 6;
constexpr int rows_to_compare = 12;
constexpr double tight = 1e-6, nearly_tight = 0.1;
constexpr double cost_of_a_cut = 1, noise = 2;  // in choosing a row, where a real column that is left over costs 1
constexpr double work_at_a_root = 1e6, work_at_a_node = 3e4;

}  // namespace

bool AggregationSeparator::is_inside(int column) const { return sum_.columns[column].distance > tight; }

void AggregationSeparator::index_tight_rows(CutPool& pool) {
  const auto for_entries = [&](auto visit) {
    for (int i = 0; i < static_cast<int>(sum_.rows.size()); ++i) {
      const std::vector<Entry>& entries = pool.rows()[i].entries;
      if (!sum_.rows[i].is_usable || sum_.rows[i].slack > tight || entries.size() > sum_.most_entries()) continue;
      for (const Entry& entry : entries) {
        if (is_inside(entry.column)) visit(i, entry.column);
      }
      pool.work += 1 + 0.3 * static_cast<double>(entries.size());
    }
  };
  starts_.assign(sum_.columns.size() + 1, 0);
  costs_.resize(sum_.rows.size());
  for (std::size_t i = 0; i < costs_.size(); ++i) {
    const bool is_cut = pool.origin(i).depth > 0;
    costs_[i] =
        static_cast<float>(0.05 * static_cast<double>(pool.rows()[i].entries.size()) + (is_cut ? cost_of_a_cut : 0));
  }
  for_entries([&](int row, int column) { ++starts_[column], ++costs_[row]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  rows_.resize(starts_.back());
  for_entries([&](int row, int column) { rows_[--starts_[column]] = row; });
}

// The noise lets later rounds take other paths.
int AggregationSeparator::row_for(int column) {
  const int count = starts_[column + 1] - starts_[column];
  const int first = count > rows_to_compare ? static_cast<int>(random_() % count) : 0;
  int best = -1;
  double least = infinity;
  for (int k = 0; k < std::min(count, rows_to_compare); ++k) {
    const int row = rows_[starts_[column] + (first + k) % count];
    const double cost = costs_[row] * (1 + noise * static_cast<double>(random_() % 1024) / 1024);
    if (cost < least && !sum_.has_row(row)) best = row, least = cost;
  }
  return best;
}

// Cancels the column that weakens a cut most.
bool AggregationSeparator::extend_path() {
  int best_column = -1, best_row = -1;
  double most = 0;
  for (const Entry& entry : sum_.entries()) {
    if (!is_inside(entry.column) || entry.weight.mig() < 1e-9) continue;
    const double harm = entry.weight.mag() * std::min(sum_.columns[entry.column].distance, 1e12);
    const int row = harm > most ? row_for(entry.column) : -1;
    if (row >= 0) best_column = entry.column, best_row = row, most = harm;
  }
  if (best_row < 0) return false;
  sum_.eliminate(best_column, best_row);
  return sum_.entries().size() <= 2 * sum_.most_entries();
}

int AggregationSeparator::follow_path(int start) {
  const auto is_fractional = [&](const Entry& entry) { return sum_.columns[entry.column].is_fractional; };
  sum_.clear();
  sum_.add(start, 1);
  int offered = 0;
  for (int length = 1;; ++length) {
    if (std::any_of(sum_.entries().begin(), sum_.entries().end(), is_fractional)) {
      for (const double way : {1, -1}) offered += sum_.offer_cut(way);
    }
    if (offered > 0 || length == longest_path || !extend_path()) return offered;
  }
}

int AggregationSeparator::separate(const std::vector<double>& point, Simplex*, CutPool& pool) {
  if (pool.lifting().is_integral(point.data())) return 0;
  sum_.look_at(point, pool);
  index_tight_rows(pool);
  int offered = sum_.offer_variable_bounds();
  const double stop = pool.work + (pool.is_below_root() ? work_at_a_node : work_at_a_root);
  // A round that runs out of work leaves the other rows to the next one.
  for (std::size_t left = sum_.rows.size(); left > 0 && pool.work < stop; --left) {
    const std::size_t row = next_start_++ % sum_.rows.size();
    const bool is_model = pool.origin(row).kind == CutPool::Kind::Model;
    if (!sum_.rows[row].is_usable || sum_.rows[row].slack > (is_model ? nearly_tight : tight)) continue;
    offered += follow_path(static_cast<int>(row));
  }
  return offered;
}

}  // namespace hybrid
