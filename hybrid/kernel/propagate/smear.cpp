#include "propagate/smear.hpp"

#include <algorithm>

namespace hybrid {

const std::vector<double>& Smear::measure(const Store& store, Branching rule, std::uint64_t& work) {
  const bool is_sum = rule == Branching::SmearSum || rule == Branching::SmearSumRelative;
  const bool is_relative = rule == Branching::SmearMaxRelative || rule == Branching::SmearSumRelative;
  RowSet& set = rows(store);
  scores_.assign(store.variable_count(), 0);
  work += 2 * set.cost() + set.chain_cost;
  if (!set.forward(store.box.bounds.data())) return scores_;
  set.differentiate();
  for (const RowSet::Line& line : set.lines) {
    if (set.values[line.row.node].is_subset_of(line.row.inner)) continue;
    const std::vector<Interval>& gradient = set.chain(line);
    parts_.clear();
    double total = 1e-300;
    for (int column : line.columns) {
      const Interval range = set.values[column];
      const double slope = std::min(gradient[column].mag(), 1e100), width = std::min(range.width(), 1e100);
      // Beside a pole all slopes are infinite, and the variable with the largest unit must not win for that alone.
      const double part = slope * (slope < 1e100 ? width : width / std::clamp(range.mag(), 1.0, 1e100));
      total += parts_.emplace_back(store.info(set.variables[column]).is_derived ? 0 : part);
    }
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      const double part = is_relative ? parts_[k] / total : parts_[k];
      double& score = scores_[set.variables[line.columns[k]]];
      score = is_sum ? score + part : std::max(score, part);
    }
  }
  return scores_;
}

}  // namespace hybrid
