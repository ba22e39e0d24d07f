#include "separate/gomory.hpp"

#include <utility>

namespace hybrid {
namespace {

constexpr double least_fraction = 0.01;
constexpr double least_square = 1e-18;  // of a row's multiple, below which it is noise
constexpr std::size_t most_rows = 200;
constexpr double work_of_a_round = 1e6;

}  // namespace

// False if the tableau's row is too long to give a sparse cut.
bool GomorySeparator::combine(CutPool& pool) {
  multipliers_.resize(sum_.rows.size());
  pool.work += 0.3 * static_cast<double>(sum_.rows.size());
  std::vector<std::pair<int, double>> used;
  for (std::size_t i = 0; i < sum_.rows.size(); ++i) {
    const double multiplier = multipliers_[i];
    if (multiplier == 0 || multiplier * multiplier * sum_.rows[i].square < least_square) continue;
    if (!std::isfinite(multiplier)) return false;
    used.emplace_back(static_cast<int>(i), multiplier);
  }
  if (used.size() > 2 * sum_.most_entries()) return false;
  sum_.clear();
  for (const auto& [row, multiplier] : used) sum_.add(row, multiplier);
  return true;
}

int GomorySeparator::separate(const std::vector<double>& point, Simplex* simplex, CutPool& pool) {
  if (!simplex || pool.is_below_root()) return 0;  // at the nodes, these cuts cost more than they gain
  failures_.resize(point.size());
  std::vector<std::pair<double, int>> fractional;
  for (int column = 0; column < static_cast<int>(point.size()); ++column) {
    const double distance = std::fabs(point[column] - std::floor(point[column] + 0.5));
    if (distance < least_fraction || !pool.lifting().node_of(column).is_integer) continue;
    fractional.emplace_back(-distance / (1 + failures_[column]), column);
  }
  if (fractional.empty()) return 0;
  std::sort(fractional.begin(), fractional.end());
  fractional.resize(std::min(fractional.size(), most_rows));

  sum_.look_at(point, pool);
  const double stop = pool.work + work_of_a_round;
  int offered = 0;
  for (const auto& [rank, column] : fractional) {
    if (pool.work > stop) break;
    if (!simplex->read_tableau_row(column, multipliers_)) continue;
    const bool is_cut = combine(pool) && sum_.offer_cut(1);
    failures_[column] = is_cut ? 0 : failures_[column] + 1;
    offered += is_cut;
  }
  return offered;
}

}  // namespace hybrid
