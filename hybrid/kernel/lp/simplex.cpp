// What the dual and the primal simplex share, and the solve that calls them.
#include "lp/simplex.hpp"

#include <algorithm>

namespace hybrid {
namespace {

constexpr double far_bound = 1e7;  // resting there without need would swamp the arithmetic
constexpr double drift_to_rebuild = 1e-8, drift_to_fail = 1e-5;
constexpr int most_passes = 4;
constexpr double long_solve = 100;  // iterations

}  // namespace

bool Simplex::is_out_of_time(const Limits& limits) {
  if (iterations >= limits.last_iteration) return true;
  if (work() < next_clock_reading_) return false;
  next_clock_reading_ = work() + 2e4;
  return limits.deadline.has_passed();
}

void Simplex::put_unit(int slot, int column) {
  if (state_.tight[slot] >= 0 && state_.slot[state_.tight[slot]] == slot) state_.slot[state_.tight[slot]] = -1;
  state_.tight[slot] = column;
  state_.slot[column] = slot;
  state_.rest[slot] = Rest::Free;
  is_fresh_ = false;
}

void Simplex::clear_basis() {
  for (int column = 0; column < columns_; ++column) put_unit(column, column);
  needs_build_ = true;
}

void Simplex::build_factor(const Deadline& deadline) {
  const SparseVector nothing;
  std::vector<const SparseVector*> normals;
  normals.reserve(columns_);
  for (int variable : state_.tight) normals.push_back(variable < 0 ? &nothing : &normals_[variable]);
  for (const auto& [slot, column] : factor_.build(normals, deadline)) put_unit(slot, column);
  changed_slots_.clear();
  needs_build_ = false;
}

// Takes in the slots whose rows were replaced or removed.
void Simplex::update_factor(const Deadline& deadline) {
  const auto is_smaller = [](const Nonzero& a, const Nonzero& b) { return std::fabs(a.value) < std::fabs(b.value); };
  if (needs_build_ || static_cast<int>(changed_slots_.size()) > 6 + columns_ / 100 || factor_.is_worn()) {
    return build_factor(deadline);
  }
  for (int slot : changed_slots_) {
    factor_.solve_transposed({{slot, 1}}, moves_, true);
    if (moves_.empty()) return build_factor(deadline);
    const Nonzero strongest = *std::max_element(moves_.begin(), moves_.end(), is_smaller);
    if (state_.tight[slot] < 0 && state_.slot[strongest.index] < 0) put_unit(slot, strongest.index);
    if (state_.tight[slot] < 0) return build_factor(deadline);
    factor_.solve(normals_[state_.tight[slot]], pivot_row_, true);
    const auto own = std::find_if(pivot_row_.begin(), pivot_row_.end(), [&](Nonzero e) { return e.index == slot; });
    if (own == pivot_row_.end() || !(std::fabs(own->value) > 1e-5 * std::fabs(strongest.value))) {
      return build_factor(deadline);
    }
    factor_.update(slot, own->value);
  }
  changed_slots_.clear();
}

void Simplex::compute_duals() {
  right_.clear();
  for (int column = 0; column < columns_; ++column) {
    if (state_.cost[column] != 0) right_.emplace_back(column, state_.cost[column]);
  }
  factor_.solve(right_, result_);
  std::fill(state_.dual.begin(), state_.dual.end(), 0.0);
  for (const Nonzero& entry : result_) state_.dual[entry.index] = entry.value;
  operations_ += 3 * columns_;
}

// Corrects the basic columns by what the tight rows miss, until that is little. Returns what is left.
double Simplex::compute_values() {
  double* value = state_.value.data();
  double drift = 0;
  for (int pass = 0; pass < 3; ++pass) {
    right_.clear();
    drift = 0;
    for (int variable : variable_of_) {
      if (state_.slot[variable] < 0) continue;
      double miss = value[variable], size = 1;
      for (const Nonzero& entry : normals_[variable]) {
        const double term = entry.value * value[entry.index];
        miss -= term, size += std::fabs(term);
      }
      if (std::fabs(miss) < 1e-14 * size) continue;
      right_.emplace_back(state_.slot[variable], miss);
      if (!(std::fabs(miss) <= drift * size)) drift = std::isfinite(miss) ? std::fabs(miss) / size : infinity;
    }
    operations_ += static_cast<double>(entries_ + 4 * variable_of_.size());
    if (drift < 1e-12 || drift == infinity) break;
    factor_.solve_transposed(right_, result_);
    for (const Nonzero& entry : result_) {
      if (state_.slot[entry.index] < 0) value[entry.index] += entry.value;
    }
    if (drift < 1e-9) break;
  }
  for (int variable : variable_of_) {
    if (state_.slot[variable] < 0) value[variable] = dot(normals_[variable], value);
  }
  operations_ += static_cast<double>(entries_ + 4 * variable_of_.size());
  strain_ = 0;
  return drift;
}

// Any basis is dual feasible once each tight variable rests on the side that its dual points to, if it has one.
void Simplex::place(int slot, bool may_flip) {
  const int variable = state_.tight[slot];
  const double lo = state_.lo[variable], hi = state_.hi[variable], dual = state_.dual[slot];
  Rest& rest = state_.rest[slot];
  double& value = state_.value[variable];
  if (is_fixed(variable)) {
    rest = Rest::Fixed, value = 0.5 * (lo + hi);
    return;
  }
  const bool has_lo = std::fabs(lo) < far_bound, has_hi = std::fabs(hi) < far_bound;
  const bool is_placed = (rest == Rest::Lower && lo > -infinity) || (rest == Rest::Upper && hi < infinity);
  if ((may_flip || !is_placed) && std::fabs(dual) > 4 * dual_tolerance && (dual > 0 ? has_lo : has_hi)) {
    rest = dual > 0 ? Rest::Lower : Rest::Upper;
  } else if (!is_placed && has_lo && has_hi) {
    rest = value - lo <= hi - value ? Rest::Lower : Rest::Upper;
  } else if (!is_placed) {
    rest = has_lo || lo > 0 ? Rest::Lower : has_hi || hi < 0 ? Rest::Upper : Rest::Free;
  }
  value = rest == Rest::Free ? 0 : rest == Rest::Lower ? lo : hi;
}

// The basic variables follow.
void Simplex::place_all() {
  right_.clear();
  for (int slot = 0; slot < columns_; ++slot) {
    const int variable = state_.tight[slot];
    const double before = state_.value[variable];
    place(slot, !has_new_costs_);
    if (state_.value[variable] != before) right_.emplace_back(slot, state_.value[variable] - before);
  }
  operations_ += 10 * columns_;
  find_moves(right_, false);
  move_by(1);
}

void Simplex::shift_dual(int slot, double to) {
  const double shift = to - state_.dual[slot];
  for (const Nonzero& entry : normals_[state_.tight[slot]]) state_.cost[entry.index] += shift * entry.value;
  state_.dual[slot] = to;
  state_.largest_shift = std::max(state_.largest_shift, std::fabs(shift));
}

void Simplex::shift_wrong_duals() {
  for (int slot = 0; slot < columns_; ++slot) {
    if (wrong_part(slot) > 4 * dual_tolerance) shift_dual(slot, 0);
  }
}

// Brings the factors, the duals and the values up to date. False if even a cleared basis does not help.
bool Simplex::refresh(const Deadline& deadline, bool checks_values) {
  for (;;) {
    update_factor(deadline);
    compute_duals();
    if (!is_fresh_) {
      place_all();
      is_fresh_ = true;
      if (!checks_values && strain_ < most_strain) return true;
    }
    const double drift = compute_values();
    const bool is_new = factor_.update_count() == 0;
    if (drift < (is_new ? drift_to_fail : drift_to_rebuild)) return true;
    if (is_new && ++failures_ > 3) return false;
    if (is_new && failures_ > 1) clear_basis();
    for (int column = 0; column < columns_; ++column) {
      if (state_.slot[column] < 0) state_.value[column] = 0;
    }
    needs_build_ = checks_values = true;
  }
}

// How the variables move when the tight ones move by these amounts.
void Simplex::find_moves(const SparseVector& by_slot, bool for_update) {
  factor_.solve_transposed(by_slot, result_, for_update);
  touched_.resize(variable_count() + 1);
  found_.resize(variable_count() + 1);
  int* end = touched_.data();
  Nonzero* next = found_.data();
  double* dense = dense_.data();
  const int* slot = state_.slot.data();
  std::size_t entries = 0;
  for (const Nonzero& column : result_) {
    *next = column;
    next += slot[column.index] < 0;
    const SparseVector& rows = in_rows_[column.index];
    for (const Nonzero& entry : rows) {
      const double before = dense[entry.index], after = before + column.value * entry.value;
      *end = entry.index;
      end += before == 0;
      dense[entry.index] = after == 0 ? 1e-100 : after;  // so that it is listed only once
    }
    entries += 4 + rows.size();
  }
  for (const int* variable = touched_.data(); variable != end; ++variable) {
    const double move = std::exchange(dense[*variable], 0);
    *next = {*variable, move};
    next += (slot[*variable] < 0) & (std::fabs(move) > 1e-14);
  }
  moves_.assign(found_.data(), next);
  operations_ += 2 * static_cast<double>(entries) + 4 * static_cast<double>(end - touched_.data());
}

// Only the basic variables.
void Simplex::move_by(double length) {
  double largest = 0;
  for (const Nonzero& move : moves_) {
    state_.value[move.index] += length * move.value;
    largest = std::max(largest, std::fabs(move.value));
  }
  strain_ += most_strain / 100 + std::fabs(length) * largest;
}

// The pivot is known from both solves, and they must agree.
bool Simplex::is_stable(int leaving, double pivot) const {
  const auto own = std::find_if(moves_.begin(), moves_.end(), [&](Nonzero move) { return move.index == leaving; });
  const double tolerance = factor_.update_count() > 0 ? 1e-7 : 1e-2;
  return own != moves_.end() && std::fabs(own->value - pivot) < tolerance * std::fabs(pivot);
}

// The leaving variable becomes tight in this slot.
void Simplex::exchange(int leaving, int slot, double pivot, bool to_upper) {
  const double step = state_.dual[slot] / pivot;
  if (step != 0) {
    for (const Nonzero& entry : pivot_row_) state_.dual[entry.index] -= step * entry.value;
  }
  state_.dual[slot] = step;
  state_.slot[state_.tight[slot]] = -1;
  state_.slot[leaving] = slot;
  state_.tight[slot] = leaving;
  state_.rest[slot] = is_fixed(leaving) ? Rest::Fixed : to_upper ? Rest::Upper : Rest::Lower;
  factor_.update(slot, pivot);
  operations_ += 200 + 6 * static_cast<double>(pivot_row_.size() + moves_.size());
  ++iterations;
}

// The dual simplex works on shifted costs. Where the true ones leave wrong duals, the primal simplex mends those.
LpStatus Simplex::solve(double cutoff, int most_iterations, const Deadline& deadline) {
  const Limits limits{cutoff, iterations + static_cast<std::uint64_t>(most_iterations), deadline};
  const auto unshift = [&] {
    std::fill(state_.cost.begin(), state_.cost.end(), 0.0);
    for (const Nonzero& entry : cost_) state_.cost[entry.index] += entry.value;
    state_.largest_shift = 0;
  };
  failures_ = 0;
  const std::uint64_t first_iteration = iterations;
  if (prices_by_devex_ || usual_iterations_ < long_solve) std::fill(state_.weight.begin(), state_.weight.end(), 1.0);
  prices_by_devex_ = usual_iterations_ < long_solve;
  LpStatus status = LpStatus::Optimal;
  if (!is_fresh_) {
    unshift();
    has_new_costs_ = has_new_costs_ && iterations > 0;
    if (!refresh(deadline, false)) status = LpStatus::Failed;
  }
  has_new_costs_ = false;
  for (int pass = 0; status == LpStatus::Optimal; ++pass) {
    shift_wrong_duals();
    status = run_dual(limits);
    if (status != LpStatus::Optimal || is_trial_ || state_.largest_shift == 0) break;
    unshift();
    compute_duals();
    const std::uint64_t before = iterations;
    if (pass < most_passes) status = run_primal(limits);
    if (iterations == before) break;
    if (status == LpStatus::Optimal && !(strain_ < most_strain) && !refresh(deadline)) status = LpStatus::Failed;
    bool is_feasible = true;
    for (int variable = 0; variable < variable_count() && is_feasible; ++variable) {
      is_feasible = state_.slot[variable] >= 0 || excess(variable) < 10 * primal_tolerance;
    }
    if (is_feasible) break;
  }
  if (status == LpStatus::Optimal && !std::isfinite(value())) status = LpStatus::Failed;
  if (status == LpStatus::Failed) clear_basis();
  if (!is_trial_) usual_iterations_ += 0.2 * (static_cast<double>(iterations - first_iteration) - usual_iterations_);
  return status;
}

}  // namespace hybrid
