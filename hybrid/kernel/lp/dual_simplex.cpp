// The dual simplex, with bound flipping. Long solves are priced by steepest edge (Forrest and Goldfarb, 1992).
// In short ones that saves no iterations, so they use Devex (Harris, 1973).
#include <algorithm>

#include "lp/simplex.hpp"

namespace hybrid {
namespace {

constexpr int stalls_to_perturb = 20;
constexpr double perturbation = 2e-7;
constexpr double least_weight = 1e-4;

}  // namespace

inline void Simplex::rate(int variable) {
  const double beyond = excess(variable);
  shortlist_.set(variable, beyond == 0 ? 0 : beyond * beyond / state_.weight[variable]);
}

void Simplex::rate_all() {
  shortlist_.reset(state_.lo.size());
  for (int variable = 0, end = variable_count(); variable < end; ++variable) {
    if (state_.slot[variable] < 0) rate(variable);
  }
  operations_ += 5 * variable_count();
}

// The leaving variable must move in `direction`. Harris's two passes group near ties, and a group of boxed variables is
// flipped as long as that does not yet mend the infeasibility. Returns a place in `candidates_`, or -1 if nothing can.
int Simplex::choose_entering(double direction, double infeasibility) {
  candidates_.clear();
  for (const Nonzero& entry : pivot_row_) {
    const Rest rest = state_.rest[entry.index];
    if (rest == Rest::Fixed) continue;
    const double towards = direction * entry.value;
    const double side = rest == Rest::Free ? (towards > 0 ? 1 : -1) : static_cast<int>(rest);
    if (towards * side <= least_pivot) continue;
    candidates_.push_back({entry.index, towards * side, side * state_.dual[entry.index]});
  }
  group_ends_.assign(1, 0);
  double largest = 0;
  for (auto first = candidates_.begin(); infeasibility > primal_tolerance || group_ends_.size() == 1;) {
    double longest = infinity;
    for (auto it = first; it != candidates_.end(); ++it) {
      const double room = std::max(it->slack + dual_tolerance, 0.01 * dual_tolerance);
      if (room < longest * it->size) longest = room / it->size;
    }
    if (group_ends_.size() > 8) longest *= 1 + 0.02 * static_cast<double>(group_ends_.size());  // bounds the passes
    const auto last =
        std::partition(first, candidates_.end(), [longest](const Candidate& c) { return c.slack <= longest * c.size; });
    operations_ += 5 * static_cast<double>(candidates_.end() - first);
    if (last == first) return -1;
    for (; first != last; ++first) {
      const int variable = state_.tight[first->index];
      const double span = state_.hi[variable] - state_.lo[variable];
      infeasibility -= state_.rest[first->index] == Rest::Free ? infinity : first->size * span;
      largest = std::max(largest, first->size);
    }
    group_ends_.push_back(static_cast<int>(last - candidates_.begin()));
  }
  // A shorter step is better than a small pivot.
  const auto is_smaller = [](const Candidate& a, const Candidate& b) { return a.size < b.size; };
  for (std::size_t group = group_ends_.size() - 1;; --group) {
    const auto first = candidates_.begin() + group_ends_[group - 1];
    const auto best = std::max_element(first, candidates_.begin() + group_ends_[group], is_smaller);
    if (group > 1 && best->size < std::min(0.01 * largest, 1e-2)) continue;
    flipped_.clear();
    const double step = best->slack / best->size;
    for (auto it = candidates_.begin(); it != first; ++it) {
      if (it->slack < step * it->size) flipped_.push_back(it->index);
    }
    return static_cast<int>(best - candidates_.begin());
  }
}

// Whether the leaving variable stays out of reach even with what the ratio test passes over.
bool Simplex::is_clear_ray(double direction, double infeasibility) const {
  for (const Nonzero& entry : pivot_row_) {
    const int variable = state_.tight[entry.index];
    const double value = state_.value[variable];
    const double room = direction * entry.value > 0 ? state_.hi[variable] - value : value - state_.lo[variable];
    if (room == infinity && std::fabs(entry.value) > 0.01 * least_pivot) return false;
    if (room < infinity) infeasibility -= std::fabs(entry.value) * (room + 1e-14 * std::fabs(value));
  }
  return infeasibility > 0;
}

// Pushes each dual a little away from 0, by an amount of its own, so that ties become rare.
void Simplex::perturb() {
  for (int slot = 0; slot < columns_; ++slot) {
    const Rest rest = state_.rest[slot];
    if (rest == Rest::Fixed || rest == Rest::Free) continue;
    random_ = random_ * 1664525 + 1013904223;
    const double amount = perturbation * (1 + random_ * 0x1p-32);
    shift_dual(slot, state_.dual[slot] + static_cast<int>(rest) * amount);
  }
  operations_ += 10 * columns_;
}

// Moves the flipped variables to their other bounds, and the basic ones with them.
void Simplex::flip() {
  right_.clear();
  for (int slot : flipped_) {
    const int variable = state_.tight[slot];
    const bool goes_up = state_.rest[slot] == Rest::Lower;
    const double target = goes_up ? state_.hi[variable] : state_.lo[variable];
    right_.emplace_back(slot, target - state_.value[variable]);
    state_.value[variable] = target;
    state_.rest[slot] = goes_up ? Rest::Upper : Rest::Lower;
  }
  find_moves(right_, false);
  move_by(1);
  for (const Nonzero& move : moves_) rate(move.index);
}

// A basic variable's weight is the squared norm of the multiples of the rows that express it.
void Simplex::update_steepest_edge(int leaving, int slot, double pivot) {
  double own = leaving >= columns_;
  Nonzero* next = found_.data();
  for (const Nonzero& entry : pivot_row_) {
    *next = entry;
    next += state_.tight[entry.index] >= columns_;
  }
  right_.assign(found_.data(), next);
  for (const Nonzero& entry : right_) own += entry.value * entry.value;
  factor_.solve_transposed(right_, result_);
  double* dense = dense_.data();
  for (const Nonzero& entry : result_) dense[entry.index] = entry.value;
  std::size_t entries = 0;
  for (const Nonzero& move : moves_) {
    const bool is_row = move.index >= columns_;
    const double ratio = move.value / pivot, overlap = is_row ? dot(normals_[move.index], dense) : dense[move.index];
    double& weight = state_.weight[move.index];
    weight = std::max(is_row ? 1 : least_weight, weight + ratio * (ratio * own - 2 * overlap));
    if (!(weight < 1e20)) weight = 1e20;
    entries += 8 + (is_row ? normals_[move.index].size() : 0);
  }
  for (const Nonzero& entry : result_) dense[entry.index] = 0;
  state_.weight[state_.tight[slot]] = std::min(1e20, std::max(least_weight, own / (pivot * pivot)));
  operations_ += static_cast<double>(entries);
}

void Simplex::update_devex(int leaving, int slot, double pivot) {
  double* weight = state_.weight.data();
  const double reference = weight[leaving] / (pivot * pivot);
  for (const Nonzero& move : moves_)
    weight[move.index] = std::max(weight[move.index], move.value * move.value * reference);
  weight[state_.tight[slot]] = std::max(reference, 1.0);
  if (!(reference < 1e7)) std::fill(state_.weight.begin(), state_.weight.end(), 1.0);
}

LpStatus Simplex::run_dual(const Limits& limits) {
  const auto start_again = [&] {
    if (!refresh(limits.deadline)) return false;
    shift_wrong_duals();
    rate_all();
    return true;
  };
  rate_all();
  int stalls = 0;
  double rise = infinity, room = 0;  // of the value since it was last held against the cutoff
  for (;;) {
    const int leaving = shortlist_.best();
    if (leaving < 0) {
      if (strain_ < most_strain || is_trial_) return LpStatus::Optimal;
      if (!start_again()) return LpStatus::Failed;
      continue;
    }
    if (is_out_of_time(limits)) return LpStatus::Stopped;
    if (rise > room && limits.cutoff < infinity && state_.largest_shift < 10 * perturbation) {
      room = (limits.cutoff - value()) / cost_scale_, rise = 0;
      if (room < 0) return LpStatus::Stopped;
    }
    const double direction = state_.value[leaving] < state_.lo[leaving] ? 1 : -1;
    const double side = direction > 0 ? state_.lo[leaving] : state_.hi[leaving];
    const double target = is_fixed(leaving) ? 0.5 * (state_.lo[leaving] + state_.hi[leaving]) : side;
    const double infeasibility = std::fabs(side - state_.value[leaving]);
    factor_.solve(normals_[leaving], pivot_row_, true);
    const int chosen = choose_entering(direction, infeasibility);
    if (chosen < 0) {
      if (strain_ * 1e-10 > infeasibility && !is_trial_) {
        if (!start_again()) return LpStatus::Failed;
        continue;
      }
      if (!is_trial_ && !is_clear_ray(direction, infeasibility)) {
        shortlist_.set(leaving, 0);  // the LP without this bound says more than a ray that proves nothing
        continue;
      }
      ray_variable_ = leaving, ray_sign_ = direction;
      return LpStatus::Infeasible;
    }
    const Candidate entering = candidates_[chosen];
    const int slot = entering.index, variable = state_.tight[slot];
    const double pivot =
        std::find_if(pivot_row_.begin(), pivot_row_.end(), [&](Nonzero entry) { return entry.index == slot; })->value;
    if (!flipped_.empty()) flip();
    right_.assign(1, {slot, 1});
    find_moves(right_, true);
    if (!is_stable(leaving, pivot)) {
      if (is_trial_) return LpStatus::Stopped;
      if (factor_.update_count() == 0 && ++failures_ > 3) return LpStatus::Failed;
      if (factor_.update_count() == 0) clear_basis();
      needs_build_ = true;
      if (!start_again()) return LpStatus::Failed;
      continue;
    }
    if (entering.slack < 0) shift_dual(slot, 0);
    prices_by_devex_ ? update_devex(leaving, slot, pivot) : update_steepest_edge(leaving, slot, pivot);
    const double length = (target - state_.value[leaving]) / pivot;
    move_by(length);
    state_.value[variable] += length;
    state_.value[leaving] = target;
    exchange(leaving, slot, pivot, direction < 0);
    for (const Nonzero& move : moves_) rate(move.index);
    rate(variable);
    rise += std::max(0.0, entering.slack) / entering.size * infeasibility;
    if (entering.slack <= dual_tolerance && ++stalls == stalls_to_perturb) perturb();
    if (!is_trial_ && factor_.is_worn() && !start_again()) return LpStatus::Failed;
  }
}

}  // namespace hybrid
