#include "propagate/stages/tableau.hpp"

#include <algorithm>
#include <numeric>

namespace hybrid {
namespace {

constexpr double tolerance = 1e-9, least_pivot = 1e-9;
constexpr double least_gain = 0.05;  // of a variable's range

}  // namespace

void Tableau::reset(int columns, int most_rows) {
  columns_ = columns, rows_ = 0;
  weights_.resize(static_cast<std::size_t>(columns) * most_rows);
  ranges_.assign(columns, {-1, 1});
}

double* Tableau::next_row() {
  double* row = weights_.data() + static_cast<std::size_t>(rows_) * columns_;
  std::fill_n(row, columns_, 0.0);
  return row;
}

bool Tableau::add_row(Interval side) {
  const double* row = weights_.data() + static_cast<std::size_t>(rows_) * columns_;
  double reach = 0;
  for (int column = 0; column < columns_; ++column) reach = add_up(reach, std::fabs(row[column]));
  const Interval possible(-reach, reach);
  if (possible.is_subset_of(side)) return true;
  ranges_.push_back(side & possible);
  ++rows_;
  return !ranges_.back().is_empty();
}

void Tableau::start() {
  table_.resize(static_cast<std::size_t>(columns_) * (rows_ + 1));
  for (int slot = 0; slot < columns_; ++slot) {
    double* entries = slot_column(slot);
    for (int row = 0; row < rows_; ++row) entries[row] = weights_[static_cast<std::size_t>(row) * columns_ + slot];
  }
  basic_.resize(rows_), nonbasic_.resize(columns_);
  std::iota(nonbasic_.begin(), nonbasic_.end(), 0);
  std::iota(basic_.begin(), basic_.end(), columns_);
  resting_.assign(columns_, -1);
}

void Tableau::aim(int column, double sign) {
  const int row = static_cast<int>(std::find(basic_.begin(), basic_.end(), column) - basic_.begin());
  for (int slot = 0; slot < columns_; ++slot) {
    double* entries = slot_column(slot);
    entries[rows_] = sign * (row < rows_ ? entries[row] : nonbasic_[slot] == column);
  }
}

// Stops early once the cost's bound is past what the variable can reach, or after a few pivots for each row.
Tableau::End Tableau::minimise(double beyond_reach) {
  const int height = rows_ + 1;
  for (int pivots = 0;; ++pivots) {
    values_.assign(height, 0);
    double* values = values_.data();
    for (int slot = 0; slot < columns_; ++slot) {
      const double* entries = slot_column(slot);
      const Interval range = ranges_[nonbasic_[slot]];
      double& rest = resting_[slot];
      rest = entries[rows_] > tolerance    ? range.lo
             : entries[rows_] < -tolerance ? range.hi
                                           : std::clamp(rest, range.lo, range.hi);
      const double value = rest;
      for (int row = 0; row < height; ++row) values[row] += value * entries[row];
    }
    operations += (height + 8) * columns_;
    int leaving = -1;
    double worst = tolerance;
    for (int row = 0; row < rows_; ++row) {
      const Interval range = ranges_[basic_[row]];
      const double excess = std::max(range.lo - values[row], values[row] - range.hi);
      if (excess > worst) worst = excess, leaving = row;
    }
    if (leaving < 0) return End::Optimal;
    if (values[rows_] > beyond_reach || pivots > 10 + 2 * rows_) return End::Stopped;
    const Interval range = ranges_[basic_[leaving]];
    const double direction = values[leaving] < range.lo ? 1 : -1;
    const int slot = choose_entering(leaving, direction, worst);
    if (slot < 0) {
      ray_row_ = leaving, ray_direction_ = direction;
      return End::Infeasible;
    }
    pivot(leaving, slot);
    resting_[slot] = direction > 0 ? range.lo : range.hi;
  }
}

// The ratio test with bound flipping. -1 if nothing can move the row's variable far enough in that direction.
int Tableau::choose_entering(int row, double direction, double infeasibility) {
  candidates_.clear();
  for (int slot = 0; slot < columns_; ++slot) {
    const double* entries = slot_column(slot);
    const double pull = direction * entries[row], size = std::fabs(pull);
    const Interval range = ranges_[nonbasic_[slot]];
    const double room = pull > 0 ? range.hi - resting_[slot] : resting_[slot] - range.lo;
    if (size > least_pivot && room > 0)
      candidates_.push_back({slot, (std::fabs(entries[rows_]) + tolerance) / size, size * room});
  }
  operations += 8 * columns_;
  while (!candidates_.empty()) {
    const auto first = std::min_element(candidates_.begin(), candidates_.end(),
                                        [](const Candidate& a, const Candidate& b) { return a.ratio < b.ratio; });
    const int slot = first->slot;
    infeasibility -= first->size;
    if (infeasibility <= tolerance) return slot;
    const Interval range = ranges_[nonbasic_[slot]];
    resting_[slot] = direction * slot_column(slot)[row] > 0 ? range.hi : range.lo;
    *first = candidates_.back();
    candidates_.pop_back();
    operations += 2 * static_cast<double>(candidates_.size());
  }
  return -1;
}

void Tableau::pivot(int row, int slot) {
  const int height = rows_ + 1;
  double* entering = slot_column(slot);
  const double inverse = 1 / entering[row];
  for (int other = 0; other < height; ++other) entering[other] *= inverse;
  for (int k = 0; k < columns_; ++k) {
    double* entries = slot_column(k);
    const double factor = entries[row];
    if (k == slot || factor == 0) continue;
    for (int other = 0; other < height; ++other) entries[other] -= factor * entering[other];
    entries[row] = -factor * inverse;
    operations += height + 4;
  }
  entering[row] = inverse;
  std::swap(basic_[row], nonbasic_[slot]);
}

// A number that sign * variable `column` is not below. The multipliers are `factor` times a row of the table; whatever
// they are, the variable equals their sum of the rows, plus what is left over of each column.
double Tableau::verified_floor(int row, double factor, int column, double sign) {
  above_.assign(columns_, 0), below_.assign(columns_, 0);  // the leftovers lie in [-below, above]
  above_[column] = sign, below_[column] = -sign;
  double floor = 0;
  const auto use = [&](int variable, double multiplier) {
    if (variable < columns_ || !(1e-14 < std::fabs(multiplier) && std::fabs(multiplier) < 1e30)) return;
    floor = add_down(floor, mul_down(multiplier, multiplier > 0 ? ranges_[variable].lo : ranges_[variable].hi));
    const double* weights = &weights_[static_cast<std::size_t>(variable - columns_) * columns_];
    double *above = above_.data(), *below = below_.data();
    for (int k = 0; k < columns_; ++k) {
      above[k] = add_up(above[k], mul_up(-multiplier, weights[k]));
      below[k] = add_up(below[k], mul_up(multiplier, weights[k]));
    }
    operations += 2 * columns_;
  };
  for (int slot = 0; slot < columns_; ++slot) use(nonbasic_[slot], factor * slot_column(slot)[row]);
  if (row < rows_) use(basic_[row], -factor);
  for (int k = 0; k < columns_; ++k) floor = add_down(floor, (Interval(-below_[k], above_[k]) * ranges_[k]).lo);
  operations += 12 * columns_;
  return floor;
}

// A solve cannot gain much at an end that some solution of the system comes close to (Baharev, Achterberg and Rév).
void Tableau::note_point(int count) {
  const auto note = [&](int variable, double value) {
    if (variable >= count) return;
    const Interval range = ranges_[variable];
    is_reached_[2 * variable] |= value - range.lo <= 2 * least_gain;
    is_reached_[2 * variable + 1] |= range.hi - value <= 2 * least_gain;
  };
  for (int row = 0; row < rows_; ++row) note(basic_[row], values_[row]);
  for (int slot = 0; slot < columns_; ++slot) note(nonbasic_[slot], resting_[slot]);
}

bool Tableau::narrow(int count, const Deadline& deadline) {
  if (rows_ == 0) return true;
  start();
  is_reached_.assign(2 * count, false);
  for (int task = 0; task < 2 * count; ++task) {
    // All the lower ends first, since the optimum for one end is far from that for the other.
    const int column = task % count, is_upper = task / count;
    if (is_reached_[2 * column + is_upper]) continue;
    const double sign = is_upper ? -1 : 1;
    const Interval signed_range = is_upper ? -ranges_[column] : ranges_[column];
    aim(column, sign);
    const End end = minimise(signed_range.hi + 1e-6);
    if (end == End::Infeasible) return verified_floor(ray_row_, -ray_direction_, 0, 0) <= 0;
    if (end == End::Optimal) note_point(count);
    if (values_[rows_] > signed_range.lo + 0.01) {
      const Interval allowed(verified_floor(rows_, 1, column, sign), infinity);
      if ((ranges_[column] &= is_upper ? -allowed : allowed).is_empty()) return false;
    }
    if (rows_ > 30 && deadline.has_passed()) break;
  }
  return true;
}

}  // namespace hybrid
