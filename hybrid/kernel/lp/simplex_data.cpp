// The simplex's data: scaling, changes to rows and bounds, and reading the answer.
#include <algorithm>

#include "lp/simplex.hpp"

namespace hybrid {
namespace {

constexpr double no_bound = 1e13;  // a bound beyond this would only swamp the arithmetic

double power_of_two_near(double x) { return std::ldexp(1.0, std::ilogb(x)); }
double lower(Interval range, double scale) {
  return range.lo < -no_bound ? -infinity : std::min(range.lo, 1e30) * scale;
}
double upper(Interval range, double scale) {
  return range.hi > no_bound ? infinity : std::max(range.hi, -1e30) * scale;
}

}  // namespace

Simplex::Simplex(const std::vector<Interval>& ranges)
    : columns_(static_cast<int>(ranges.size())), in_rows_(columns_), usual_iterations_(columns_ / 2) {
  for (Interval range : ranges) {
    const int column = new_variable();
    // Half-way to a unit range: the whole way would make the tolerances too coarse where the search narrows it.
    scale_[column] = range.is_bounded() ? power_of_two_near(std::sqrt(std::clamp(range.mag(), 1e-4, 1e8))) : 1;
    normals_[column] = {{column, 1}};
  }
  state_.tight.resize(columns_, -1);
  state_.dual.resize(columns_);
  state_.cost.resize(columns_);
  state_.rest.resize(columns_);
  clear_basis();
}

int Simplex::new_variable() {
  if (spare_.empty()) {
    spare_.push_back(variable_count());
    for (auto* vector : {&state_.lo, &state_.hi, &state_.value, &state_.weight, &scale_, &dense_}) vector->push_back(0);
    state_.slot.push_back(-1);
    normals_.emplace_back();
    serial_.emplace_back();
  }
  const int variable = spare_.back();
  spare_.pop_back();
  state_.weight[variable] = 1;
  serial_[variable] = next_serial_++;
  return variable;
}

void Simplex::set_costs(const Affine& cost) {
  cost_.clear();
  double largest = 0;
  for (const Entry& entry : cost.entries) {
    cost_.emplace_back(entry.column, std::clamp(entry.weight.mid(), -1e100, 1e100) * scale_[entry.column]);
    largest = std::max(largest, std::fabs(cost_.back().value));
  }
  cost_scale_ = largest > 1e-100 ? power_of_two_near(largest) : 1;
  for (Nonzero& entry : cost_) entry.value /= cost_scale_;
  cost_offset_ = cost.offset.mid();
  has_new_costs_ = true, is_fresh_ = false;
}

void Simplex::set_bounds(int column, Interval range) {
  state_.lo[column] = lower(range, 1 / scale_[column]);
  state_.hi[column] = upper(range, 1 / scale_[column]);
  if (state_.slot[column] >= 0) is_fresh_ = false;
}

void Simplex::set_bounds(const std::vector<Interval>& ranges) {
  for (int column = 0; column < columns_; ++column) set_bounds(column, ranges[column]);
  is_fresh_ = is_trial_ = false;
}

void Simplex::add_row(const LinearRow& row, int replaces) {
  const int variable = new_variable();
  SparseVector& own = normals_[variable];
  double largest = 1e-100;
  for (const Entry& entry : row.entries) {
    const double weight = entry.weight.mid() * scale_[entry.column];
    if (!own.empty() && own.back().index == entry.column) {
      own.back().value += weight;
    } else if (weight != 0) {
      own.emplace_back(entry.column, weight);
    }
    largest = std::max(largest, std::fabs(weight));
  }
  const double scale = scale_[variable] = 1 / power_of_two_near(largest);
  for (Nonzero& entry : own) in_rows_[entry.index].emplace_back(variable, entry.value *= scale);
  state_.lo[variable] = lower(row.side, scale);
  state_.hi[variable] = upper(row.side, scale);
  state_.value[variable] = dot(own, state_.value.data());
  variable_of_.push_back(variable);
  entries_ += own.size();
  operations_ += 100 + 20 * static_cast<double>(own.size());
  is_fresh_ = false;
  if (replaces < 0) return;
  const int earlier = variable_of_[replaces], slot = std::exchange(state_.slot[earlier], -1);
  state_.weight[variable] = state_.weight[earlier];
  if (slot < 0) return;
  state_.slot[variable] = slot;
  state_.tight[slot] = variable;
  changed_slots_.push_back(slot);
}

void Simplex::remove_rows(const std::vector<int>& sorted) {
  if (sorted.empty()) return;
  touched_.clear();
  for (int row : sorted) {
    const int variable = std::exchange(variable_of_[row], -1);
    if (const int slot = std::exchange(state_.slot[variable], -1); slot >= 0) {
      state_.tight[slot] = -1;
      changed_slots_.push_back(slot);
    }
    for (const Nonzero& entry : normals_[variable]) {
      if (std::exchange(dense_[entry.index], 1) == 0) touched_.push_back(entry.index);
    }
    entries_ -= normals_[variable].size();
    normals_[variable].clear();
    state_.lo[variable] = -infinity, state_.hi[variable] = infinity, state_.value[variable] = 0;
    serial_[variable] = -1;
    spare_.push_back(variable);
  }
  for (int column : touched_) {
    SparseVector& rows = in_rows_[column];
    operations_ += 10 + 2 * static_cast<double>(rows.size());
    rows.erase(std::remove_if(rows.begin(), rows.end(), [&](Nonzero row) { return serial_[row.index] < 0; }),
               rows.end());
    dense_[column] = 0;
  }
  variable_of_.erase(std::remove(variable_of_.begin(), variable_of_.end(), -1), variable_of_.end());
  is_fresh_ = false;
}

void Simplex::save() {
  saved_ = state_;
  saved_builds_ = is_fresh_ ? factor_.builds : 0, saved_updates_ = factor_.update_count();
  is_trial_ = true;
}

void Simplex::restore() {
  state_ = saved_;
  operations_ += 4 * variable_count();
  is_fresh_ = factor_.builds == saved_builds_;
  needs_build_ = !is_fresh_;
  if (is_fresh_) factor_.keep_updates(saved_updates_);
}

Simplex::Basis Simplex::basis() const {
  Basis basis;
  basis.tight.reserve(columns_);
  for (int slot = 0; slot < columns_; ++slot) {
    if (state_.tight[slot] < 0) continue;
    basis.tight.push_back(static_cast<std::uint32_t>(2 * serial_[state_.tight[slot]]) +
                          (state_.rest[slot] == Rest::Upper));
  }
  return basis;
}

void Simplex::set_basis(const Basis& basis) {
  const auto is_older = [&](int variable, std::int64_t serial) { return serial_[variable] < serial; };
  touched_.clear();
  int rows = 0, lost = 0;
  for (std::int64_t code : basis.tight) {
    int variable = static_cast<int>(std::min<std::int64_t>(code / 2, columns_));
    if (variable == columns_) {
      const auto row = std::lower_bound(variable_of_.begin(), variable_of_.end(), code / 2, is_older);
      variable = row == variable_of_.end() || serial_[*row] != code / 2 ? -1 : *row;
      ++rows, lost += variable < 0;
    }
    touched_.push_back(variable);
  }
  operations_ += 10 * columns_ + 30 * rows;
  if (lost > rows / 50) return;  // the present basis, which is dual feasible, is then the better start
  std::fill(state_.slot.begin(), state_.slot.end(), -1);
  std::fill(state_.tight.begin(), state_.tight.end(), -1);
  for (int slot = 0; slot < static_cast<int>(touched_.size()); ++slot) {
    const int variable = touched_[slot];
    if (variable < 0 || state_.slot[variable] >= 0) continue;  // twice if the serial numbers outgrow the codes
    state_.rest[slot] = basis.tight[slot] % 2 ? Rest::Upper : Rest::Lower;
    state_.tight[slot] = variable;
    state_.slot[variable] = slot;
  }
  needs_build_ = true, is_fresh_ = has_new_costs_ = false;
}

double Simplex::work() const { return (operations_ + factor_.operations + shortlist_.operations) / 8; }

double Simplex::value() const { return dot(cost_, state_.value.data()) * cost_scale_ + cost_offset_; }

void Simplex::read_point(std::vector<double>& point) const {
  point.resize(columns_);
  for (int column = 0; column < columns_; ++column) point[column] = state_.value[column] * scale_[column];
}

bool Simplex::read_tableau_row(int column, std::vector<double>& multipliers) {
  if (state_.slot[column] >= 0 || needs_build_ || !changed_slots_.empty()) return false;
  factor_.solve(normals_[column], result_);
  spread_over_rows(result_, scale_[column], 1e-11, multipliers);
  return true;
}

void Simplex::read_duals(std::vector<double>& duals, LpStatus status) {
  if (status == LpStatus::Infeasible) {
    spread_over_rows(pivot_row_, -ray_sign_, 0, duals);
    const auto own = std::find(variable_of_.begin(), variable_of_.end(), ray_variable_);
    if (own != variable_of_.end()) duals[own - variable_of_.begin()] = ray_sign_ * scale_[ray_variable_];
    return;
  }
  duals.resize(variable_of_.size());
  for (std::size_t row = 0; row < duals.size(); ++row) {
    const int variable = variable_of_[row], slot = state_.slot[variable];
    const bool is_used = slot >= 0 && std::fabs(state_.dual[slot]) > 1e-15;
    duals[row] = is_used ? state_.dual[slot] * cost_scale_ * scale_[variable] : 0;
  }
}

// From multiples of the slots to multiples of the rows as they were given.
void Simplex::spread_over_rows(const SparseVector& by_slot, double factor, double least, std::vector<double>& by_row) {
  for (const Nonzero& entry : by_slot) {
    if (std::fabs(entry.value) > least) dense_[state_.tight[entry.index]] = entry.value;
  }
  by_row.resize(variable_of_.size());
  for (std::size_t row = 0; row < by_row.size(); ++row) {
    by_row[row] = factor * dense_[variable_of_[row]] * scale_[variable_of_[row]];
  }
  for (const Nonzero& entry : by_slot) dense_[state_.tight[entry.index]] = 0;
  operations_ += 2 * static_cast<double>(by_row.size());
}

}  // namespace hybrid
