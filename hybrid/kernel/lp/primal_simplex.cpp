// The primal simplex, with Devex pricing (Harris, 1973). It takes over where the costs have changed.
#include <algorithm>

#include "lp/simplex.hpp"

namespace hybrid {
namespace {

constexpr double reach = 1e5;  // how far out the point of an unbounded LP goes

}  // namespace

// Harris's two passes over the basic variables. Returns a place in `moves_`, or -1 if nothing blocks within `length`.
int Simplex::choose_blocking(double direction, double& length) {
  candidates_.clear();
  double longest = length;
  for (std::size_t k = 0; k < moves_.size(); ++k) {
    const int variable = moves_[k].index;
    const double rate = direction * moves_[k].value, size = std::fabs(rate), value = state_.value[variable];
    const double slack = std::max(0.0, rate > 0 ? state_.hi[variable] - value : value - state_.lo[variable]);
    if (size <= least_pivot || slack == infinity || slack > longest * size) continue;
    candidates_.push_back({static_cast<int>(k), size, slack});
    longest = std::min(longest, (slack + 0.5 * primal_tolerance) / size);
  }
  const Candidate* best = nullptr;
  for (const Candidate& candidate : candidates_) {
    if (candidate.slack <= longest * candidate.size && (!best || candidate.size > best->size)) best = &candidate;
  }
  if (!best) return -1;
  length = best->slack / best->size;
  return best->index;
}

LpStatus Simplex::run_primal(const Limits& limits) {
  std::vector<double>& weights = primal_weights_;
  weights.assign(columns_, 1);
  const auto rate_slot = [&](int slot) {
    const double wrong = wrong_part(slot);
    shortlist_.set(slot, wrong > 4 * dual_tolerance ? wrong * wrong / weights[slot] : 0);
  };
  const auto rate_slots = [&] {
    shortlist_.reset(columns_);
    for (int slot = 0; slot < columns_; ++slot) rate_slot(slot);
    operations_ += 4 * columns_;
  };
  rate_slots();
  for (int slot; (slot = shortlist_.best()) >= 0;) {
    if (is_out_of_time(limits)) return LpStatus::Stopped;
    const int variable = state_.tight[slot];
    const double direction = state_.dual[slot] < 0 ? 1 : -1;
    double length = direction * ((direction > 0 ? state_.hi : state_.lo)[variable] - state_.value[variable]);
    right_.assign(1, {slot, 1});
    find_moves(right_, true);
    const int blocking = choose_blocking(direction, length);
    if (blocking < 0) {
      if (length == infinity) {
        double fastest = 1;
        for (const Nonzero& move : result_) fastest = std::max(fastest, std::fabs(move.value));
        length = reach / fastest;
      }
      move_by(direction * length);
      state_.value[variable] += direction * length;
      state_.rest[slot] = direction > 0 ? Rest::Upper : Rest::Lower;
      shortlist_.set(slot, 0);
      ++iterations;
      continue;
    }
    const Nonzero leaving = moves_[blocking];
    factor_.solve(normals_[leaving.index], pivot_row_, true);
    const auto own = std::find_if(pivot_row_.begin(), pivot_row_.end(), [&](Nonzero e) { return e.index == slot; });
    if (own != pivot_row_.end() && is_stable(leaving.index, own->value)) {
      const double pivot = own->value, reference = weights[slot] / (pivot * pivot);
      move_by(direction * length);
      state_.value[variable] += direction * length;
      state_.weight[variable] = 1;
      exchange(leaving.index, slot, pivot, direction * leaving.value > 0);
      weights[slot] = 1;
      for (const Nonzero& entry : pivot_row_) {
        const double factor = entry.index == slot ? 1 : entry.value * entry.value;
        weights[entry.index] = std::max(weights[entry.index], factor * reference);
        rate_slot(entry.index);
      }
      if (reference > 1e8) weights.assign(columns_, 1);
      if (!factor_.is_worn()) continue;
    } else if (factor_.update_count() == 0) {
      shortlist_.set(slot, 0);
      continue;
    }
    needs_build_ = true;
    if (!refresh(limits.deadline)) return LpStatus::Failed;
    rate_slots();
  }
  return LpStatus::Optimal;
}

}  // namespace hybrid
