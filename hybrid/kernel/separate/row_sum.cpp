#include "separate/row_sum.hpp"

#include "separate/tidy.hpp"

namespace hybrid {
namespace {

constexpr double largest = 1e10;
constexpr double tolerance = 1e-7;
constexpr std::size_t entries_at_a_node = 25, entries_at_a_root = 60, columns_for_an_entry = 50;

bool is_fractional(double value) { return std::fabs(value - std::floor(value + 0.5)) > 1e-4; }
bool is_whole(double value) { return value == std::floor(value); }

// Such as the two sides of an equation that the slack has widened, or what rounding leaves of a cancelled column.
bool is_negligible(Interval weight, Interval range) {
  return range.is_bounded() && (range.width() <= 1e-8 * (1 + range.mag()) || weight.mag() * range.width() <= 1e-9);
}

}  // namespace

void RowSum::look_at(const std::vector<double>& point, CutPool& pool) {
  point_ = &point;
  pool_ = &pool;
  if (!pool.is_below_root() || bounds_version_ != pool.root_version()) bounds_ = find_variable_bounds(pool);
  bounds_version_ = pool.is_below_root() ? pool.root_version() : 0;

  const std::vector<Interval>& ranges = pool.widest_ranges();
  columns.resize(point.size());
  for (std::size_t j = 0; j < point.size(); ++j) {
    const bool is_integer = pool.lifting().node_of(static_cast<int>(j)).is_integer;
    const double distance =
        is_integer && ranges[j].width() <= 1 ? 0 : std::min(point[j] - ranges[j].lo, ranges[j].hi - point[j]);
    columns[j] = {is_integer, is_integer && is_fractional(point[j]), -1, -1, distance};
  }
  for (std::size_t k = 0; k < bounds_.size(); ++k) {
    const VariableBound& bound = bounds_[k];
    ColumnState& column = columns[bound.column];
    int& best = bound.sign > 0 ? column.upper : column.lower;
    const double slack = bound.slack_at(point), lead = best < 0 ? infinity : bounds_[best].slack_at(point) - slack;
    if (lead > tolerance || (lead > -tolerance && std::fabs(bound.slope) > std::fabs(bounds_[best].slope))) {
      best = static_cast<int>(k);
    }
    column.distance = std::min(column.distance, slack);
  }
  for (ColumnState& column : columns) {
    for (const int k : {column.lower, column.upper}) {
      column.is_fractional |= k >= 0 && columns[bounds_[k].binary].is_fractional;
    }
  }

  rows.resize(pool.rows().size());
  double entries = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const LinearRow& row = pool.rows()[i];
    RowState& state = rows[i] = {0, 0, 0, true, pool.holds_in_widest(i)};
    for (const Entry& entry : row.entries) {
      const double weight = entry.weight.lo;
      state.at += weight * point[entry.column];
      state.square += weight * weight;
      state.is_integer =
          state.is_integer && columns[entry.column].is_integer && entry.weight.is_point() && is_whole(weight);
    }
    state.slack = std::min(state.at - row.side.lo, row.side.hi - state.at) / std::sqrt(state.square);
    entries += static_cast<double>(row.entries.size());
  }
  pool.work += 0.4 * entries + static_cast<double>(point.size() + bounds_.size() + 2 * rows.size());
}

int RowSum::offer_variable_bounds() {
  int offered = 0;
  for (const ColumnState& column : columns) {
    for (const int k : {column.lower, column.upper}) {
      if (k < 0 || bounds_[k].slack_at(*point_) > -tolerance) continue;
      const VariableBound& bound = bounds_[k];
      offered +=
          pool_->offer({{{bound.column, -bound.sign}, {bound.binary, bound.slope}}, bound.offset}, point_->data());
    }
  }
  return offered;
}

void RowSum::clear() {
  sum_.clear(columns.size());
  multipliers_.clear();
}

void RowSum::add(int row, Interval multiplier) {
  const std::vector<Entry>& own = pool_->rows()[row].entries;
  for (const Entry& entry : own) sum_.add(entry.column, multiplier * entry.weight);
  multipliers_.push_back({row, multiplier});
  pool_->work += 2 + static_cast<double>(own.size());
}

// The quotient holds the multiplier that cancels the true weights, so the column's weight is exactly 0.
void RowSum::eliminate(int column, int row) {
  const std::vector<Entry>& own = pool_->rows()[row].entries;
  const auto entry = std::find_if(own.begin(), own.end(), [column](const Entry& e) { return e.column == column; });
  if (entry->weight.contains(0)) return;
  add(row, -sum_[column] / entry->weight);
  sum_[column] = 0;
}

bool RowSum::has_row(int row) const {
  return std::any_of(multipliers_.begin(), multipliers_.end(), [row](const Entry& e) { return e.column == row; });
}

std::size_t RowSum::most_entries() const {
  return (pool_->is_below_root() ? entries_at_a_node : entries_at_a_root) + columns.size() / columns_for_an_entry;
}

// A real term that adds to the left side can be left out.
void RowSum::keep_real(Distance distance, double weight, double at, double square) {
  if (weight >= 0) return;
  distance.weight = weight;
  reals_.push_back(distance);
  knapsack_.has_s = true;
  knapsack_.s_at -= weight * std::max(at, 0.0);
  knapsack_.s_square += weight * weight * square;
}

// Measures the term weight * quantity from the nearer end of its range. False if there is none to measure from.
bool RowSum::measure(Distance distance, Interval weight, Interval range, double at, double square, bool is_integer) {
  if (!(weight.mag() < largest) || range.is_empty()) return false;
  if (is_negligible(weight, range)) return limit_ -= weight * range, true;
  distance.sign = at - range.lo <= range.hi - at ? -1 : 1;
  distance.bound = (distance.sign * range).hi;
  if (!(std::fabs(distance.bound) < largest)) return false;
  const Interval own = distance.sign > 0 ? -weight : weight;  // since t >= 0, its lower end keeps the inequality true
  limit_ += own * distance.bound;
  at = distance.bound - distance.sign * at;
  if (!is_integer || !is_whole(distance.bound)) return keep_real(distance, own.lo, at, square), true;
  integers_.push_back(distance);
  knapsack_.items.push_back({own.lo, std::floor(range.width()), at > tolerance ? at : 0, square});
  return true;
}

// The nearest bound, if that is a variable one. At a tie it is the one whose distance can be left out.
const VariableBound* RowSum::bound_to_substitute(int column, Interval weight) const {
  const ColumnState& state = columns[column];
  if (state.lower < 0 && state.upper < 0) return nullptr;
  const Interval range = pool_->widest_ranges()[column];
  if (is_negligible(weight, range) || !(weight.mag() < largest)) return nullptr;
  const double at = (*point_)[column], below = at - range.lo, above = range.hi - at;
  const double to_lower = state.lower < 0 ? infinity : bounds_[state.lower].slack_at(*point_);
  const double to_upper = state.upper < 0 ? infinity : bounds_[state.upper].slack_at(*point_);
  const double lead = std::min(above, to_upper) - std::min(below, to_lower);
  const bool is_positive = weight.lo > 0, from_below = std::fabs(lead) > tolerance ? lead > 0 : is_positive;
  const int k = from_below ? state.lower : state.upper;
  if (k < 0) return nullptr;
  const double gain = from_below ? below - to_lower : above - to_upper;
  // An integer gives up being whole only if it rests on the bound.
  if (state.is_integer) return gain > tolerance && std::min(to_lower, to_upper) < tolerance ? &bounds_[k] : nullptr;
  return gain > tolerance || (gain > -tolerance && from_below == is_positive) ? &bounds_[k] : nullptr;
}

bool RowSum::make_knapsack(double way) {
  const std::vector<Interval>& ranges = pool_->widest_ranges();
  const std::vector<double>& point = *point_;
  knapsack_.items.clear();
  knapsack_.has_s = false;
  knapsack_.s_at = knapsack_.s_square = 0;
  integers_.clear();
  reals_.clear();
  limit_ = 0;
  scratch_.clear(columns.size());
  pool_->work += 5 + 3 * static_cast<double>(sum_.entries.size() + multipliers_.size());
  for (const Entry& entry : sum_.entries) {
    const int j = entry.column;
    const Interval weight = way > 0 ? entry.weight : -entry.weight;
    if (weight == Interval(0)) continue;
    if (const VariableBound* bound = bound_to_substitute(j, weight)) {
      const Interval own = bound->sign > 0 ? -weight : weight;
      limit_ += own * bound->offset;
      scratch_.add(bound->binary, -own * bound->slope);
      keep_real({j, -1, bound->sign, bound->offset, bound->binary, bound->slope}, own.lo, bound->slack_at(point), 1);
    } else if (columns[j].is_integer) {
      scratch_.add(j, weight);
    } else if (!measure({j, -1, 0, 0}, weight, ranges[j], point[j], 1, false)) {
      return false;
    }
  }
  for (const auto& [j, weight] : scratch_.entries) {
    if (!measure({j, -1, 0, 0}, weight, ranges[j], point[j], 1, true)) return false;
  }
  for (const auto& [i, multiplier] : multipliers_) {
    const RowState& state = rows[i];
    const Interval side = pool_->rows()[i].side, range = state.is_integer ? integer_hull(side) : side;
    if (!measure({-1, i, 0, 0}, -way * multiplier, range, state.at, state.square, state.is_integer)) return false;
  }
  knapsack_.limit = limit_.hi;
  return limit_.mag() < largest;
}

// The form limit - sum of weight * t + factor * s, which is not negative.
Affine RowSum::in_columns(const KnapsackCut& cut) {
  scratch_.clear(columns.size());
  Interval offset = cut.limit;
  const auto add_term = [&](const Distance& distance, double weight) {
    if (weight == 0) return;
    offset += Interval(weight) * distance.bound;
    if (distance.binary >= 0) scratch_.add(distance.binary, Interval(weight) * distance.slope);
    const double factor = -distance.sign * weight;
    if (distance.row < 0) return scratch_.add(distance.column, factor);
    const std::vector<Entry>& own = pool_->rows()[distance.row].entries;
    for (const Entry& entry : own) scratch_.add(entry.column, factor * entry.weight);
    pool_->work += static_cast<double>(own.size());
  };
  for (std::size_t k = 0; k < integers_.size(); ++k) add_term(integers_[k], -cut.weights[k]);
  for (const Distance& distance : reals_) add_term(distance, mul_up(cut.factor, -distance.weight));
  pool_->work += 20 + 5 * static_cast<double>(scratch_.entries.size());
  return {scratch_.entries, offset};
}

bool RowSum::offer_cut(double way) {
  if (!make_knapsack(way)) return false;
  const auto is_between = [](const Knapsack::Item& item) { return is_fractional(item.at); };
  if (std::none_of(knapsack_.items.begin(), knapsack_.items.end(), is_between)) return false;
  std::optional<KnapsackCut> cut = rounding_cut(knapsack_, pool_->work);
  std::optional<KnapsackCut> cover = cover_cut(knapsack_, pool_->work);
  if (cover && efficacy(*cover, knapsack_) > (cut ? 0.999 * efficacy(*cut, knapsack_) : 1e-6)) cut = std::move(cover);
  if (!cut) return false;
  Affine form = in_columns(*cut);
  return tidy(form, *pool_, *point_) && form.entries.size() <= most_entries() && pool_->offer(form, point_->data());
}

}  // namespace hybrid
