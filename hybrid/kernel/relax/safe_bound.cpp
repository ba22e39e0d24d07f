#include "relax/safe_bound.hpp"

#include <set>

#include "relax/verified_solve.hpp"

namespace hybrid {
namespace {

// Beyond this, a bound turns the rounding error in a reduced cost into a real loss.
constexpr double loose_bound = 1e9;
constexpr std::size_t most_columns_to_invert = 400;

// cost = sum of y[i] * row[i] + (cost - sum of y[i] * row[i]), whatever y is.
DualBound aggregate(const std::vector<LinearRow>& rows, const Affine& cost, std::size_t columns,
                    const std::vector<Interval>& y, double& work) {
  DualBound bound{cost.offset.lo, std::vector<Interval>(columns)};
  for (const Entry& entry : cost.entries) bound.reduced[entry.column] += entry.weight;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (y[i] == Interval(0)) continue;
    bound.floor = add_down(bound.floor, (y[i] * rows[i].side).lo);
    for (const Entry& entry : rows[i].entries) bound.reduced[entry.column] -= y[i] * entry.weight;
    work += static_cast<double>(rows[i].entries.size());
  }
  return bound;
}

bool is_free(Interval range) { return range.lo < -loose_bound && range.hi > loose_bound; }

bool reaches_loose_bound(Interval reduced, Interval range) {
  return (reduced.lo < 0 && range.hi > loose_bound) || (reduced.hi > 0 && range.lo < -loose_bound);
}

// The unbounded columns whose reduced cost is zero but for rounding, the free ones first. Empty if none does harm.
std::vector<int> columns_to_repair(const DualBound& bound, const std::vector<Interval>& ranges, double noise) {
  std::vector<int> columns;
  bool is_harmed = false;
  for (std::size_t j = 0; j < ranges.size(); ++j) {
    if (ranges[j].mag() <= loose_bound || bound.reduced[j].mag() > noise) continue;
    columns.push_back(static_cast<int>(j));
    is_harmed = is_harmed || reaches_loose_bound(bound.reduced[j], ranges[j]);
  }
  std::stable_partition(columns.begin(), columns.end(), [&](int j) { return is_free(ranges[j]); });
  if (!is_harmed) columns.clear();
  return columns;
}

// A column's cost, then its weight in each row with a dual, signed so that the first is positive. Empty if inexact.
std::vector<std::pair<int, double>> signature(const std::vector<Entry>& entries) {
  std::vector<std::pair<int, double>> exact;
  for (const Entry& entry : entries) {
    if (!entry.weight.is_point()) return {};
    exact.emplace_back(entry.column, entries[0].weight.lo < 0 ? -entry.weight.lo : entry.weight.lo);
  }
  return exact;
}

// A free variable is often written as p - n. The two columns depend on each other, so only one can be repaired; but
// their reduced costs are opposite, and so both are exactly zero.
void zero_twins(const std::vector<LinearRow>& rows, const Affine& cost, const std::vector<Interval>& y,
                const std::vector<int>& equation_of, const std::vector<int>& columns, DualBound& bound) {
  std::vector<std::vector<Entry>> entries(columns.size());
  const auto collect = [&](int row, const std::vector<Entry>& own) {
    for (const Entry& entry : own) {
      if (equation_of[entry.column] >= 0) entries[equation_of[entry.column]].push_back({row, entry.weight});
    }
  };
  collect(-1, cost.entries);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (y[i] != Interval(0)) collect(static_cast<int>(i), rows[i].entries);
  }
  std::set<std::vector<std::pair<int, double>>> zeroed;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (bound.reduced[columns[k]] == Interval(0)) zeroed.insert(signature(entries[k]));
  }
  zeroed.erase(std::vector<std::pair<int, double>>{});
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (zeroed.count(signature(entries[k]))) bound.reduced[columns[k]] = 0;
  }
}

}  // namespace

double DualBound::over(const std::vector<Interval>& ranges) const {
  double least = floor;
  for (std::size_t j = 0; j < ranges.size(); ++j) least = add_down(least, (reduced[j] * ranges[j]).lo);
  return least;
}

DualBound safe_bound(const std::vector<LinearRow>& rows, const Affine& cost, const std::vector<Interval>& ranges,
                     const std::vector<double>& duals, double& work) {
  std::vector<Interval> y(rows.size());
  double largest_dual = 1;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!std::isfinite(duals[i]) || std::isinf(duals[i] > 0 ? rows[i].side.lo : rows[i].side.hi)) continue;
    y[i] = duals[i];
    largest_dual = std::max(largest_dual, std::fabs(duals[i]));
  }
  DualBound plain = aggregate(rows, cost, ranges.size(), y, work);

  // One rounding error in the reduced cost of an unbounded column makes the bound infinite. So enclose a change of the
  // duals that makes those reduced costs exactly zero, and use the enclosure in place of the duals.
  const std::vector<int> columns = columns_to_repair(plain, ranges, 1e-6 * largest_dual);
  if (columns.empty()) return plain;
  std::vector<int> equation_of(ranges.size(), -1);
  std::vector<SparseEquation> equations(columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    equation_of[columns[k]] = static_cast<int>(k);
    equations[k].right = plain.reduced[columns[k]];
    equations[k].is_urgent = is_free(ranges[columns[k]]);
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    // The dual of an inequality must keep its sign, so it needs some room.
    if (!rows[i].side.is_bounded() && y[i].mag() < 1e-11 * largest_dual) continue;
    for (const Entry& entry : rows[i].entries) {
      const int k = equation_of[entry.column];
      if (k < 0) continue;
      std::vector<Entry>& left = equations[k].left;
      if (left.empty() || left.back().column != static_cast<int>(i)) left.push_back({static_cast<int>(i), 0});
      left.back().weight += entry.weight;
    }
  }
  const auto repaired_by = [&](const PartialSolution& change) {
    std::vector<Interval> changed = y;
    for (const Entry& entry : change.unknowns) changed[entry.column] += entry.weight;
    DualBound bound = aggregate(rows, cost, ranges.size(), changed, work);
    for (int k : change.equations) bound.reduced[columns[k]] = 0;
    if (change.equations.size() < columns.size()) zero_twins(rows, cost, changed, equation_of, columns, bound);
    return bound;
  };
  const PartialSolution change = solve_by_elimination(equations, static_cast<int>(rows.size()), work);
  DualBound repaired = repaired_by(change);
  double least = repaired.over(ranges);
  const auto is_wide = [&](const Entry& entry) { return entry.weight.width() > 1e-9 * largest_dual; };
  const bool is_poor = least == -infinity || std::any_of(change.unknowns.begin(), change.unknowns.end(), is_wide);
  if (is_poor && columns.size() <= most_columns_to_invert) {
    DualBound other = repaired_by(solve_by_inverse(equations, work));
    if (const double own = other.over(ranges); own > least) least = own, repaired = std::move(other);
  }
  return least >= plain.over(ranges) ? repaired : plain;
}

}  // namespace hybrid
