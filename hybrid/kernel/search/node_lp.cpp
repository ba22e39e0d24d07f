#include "search/node_lp.hpp"

#include <utility>

#include "base/stopwatch.hpp"

namespace hybrid {
namespace {

constexpr int rounds_if_fractional = 3, rounds_if_integral = 30;
constexpr double least_progress = 0.05;  // of a round, as a share of the gap that is left
constexpr int most_rounding_rounds = 20, rounding_cuts_per_round = 30;
constexpr double least_rounding_gain = 0.1;
constexpr int iterations_of_a_probe = 25;

}  // namespace

NodeLp::NodeLp(Relaxation& relaxation, Contractor& contractor)
    : relaxation_(relaxation), contractor_(contractor), simplex_(relaxation.lifting().ranges) {
  for (int variable = 0; variable < contractor.store.variable_count(); ++variable) {
    const VariableInfo& info = contractor.store.info(variable);
    if (info.is_integer && !info.is_derived) integers_.push_back(variable);
  }
}

LpStatus NodeLp::solve(const std::vector<Interval>& bounds, double cutoff) {
  const auto& rows = relaxation_.rows();
  for (std::size_t k = relaxation_.mirrored; k < rows.size(); ++k) simplex_.add_row(rows[k], relaxation_.replaces(k));
  simplex_.remove_rows(relaxation_.removed);
  relaxation_.mark_mirrored();
  if (cost_version_ != relaxation_.cost_version) simplex_.set_costs(relaxation_.cost());
  cost_version_ = relaxation_.cost_version;
  simplex_.set_bounds(bounds);
  const int most_iterations = 500 + 3 * static_cast<int>(bounds.size() + rows.size());
  const LpStatus status = simplex_.solve(cutoff, most_iterations, contractor_.deadline);
  simplex_.read_point(point);
  simplex_.read_duals(duals, status);
  value_ = simplex_.value();
  is_saved_ = false;
  ++solves;
  const bool is_finite = std::all_of(point.begin(), point.end(), [](double x) { return std::isfinite(x); });
  return is_finite ? status : LpStatus::Failed;
}

bool NodeLp::is_integral() const {
  return std::all_of(integers_.begin(), integers_.end(), [this](int variable) {
    return std::fabs(point[variable] - std::floor(point[variable] + 0.5)) <= integrality_tolerance;
  });
}

bool NodeLp::bound(double good_enough, std::optional<Advice>& advice) {
  const Stopwatch stopwatch(seconds_);
  advice.reset();
  const auto refuted = [this] { return ++refutations, false; };
  // A little beyond, since the safe bound comes out a little lower than the simplex's value.
  const double limit = std::min(good_enough, relaxation_.objective_range().hi);
  double cutoff = limit + 1e-7 * (0.1 + std::fabs(limit)), earlier = -infinity;
  if (!relaxation_.load()) return refuted();
  for (int round = 1;; ++round) {
    const LpStatus status = solve(relaxation_.lifting().ranges, cutoff);
    if (status == LpStatus::Failed) return true;
    if (status == LpStatus::Infeasible) {
      if (relaxation_.is_refuted_by(duals)) return refuted();
      return true;
    }
    const std::uint64_t narrowings = contractor_.store.narrowings;
    if (!relaxation_.conclude(duals, propagation_seconds_)) return refuted();
    if (relaxation_.objective_range().lo >= good_enough) return true;
    if (status == LpStatus::Stopped && value_ > cutoff) {
      cutoff = infinity;  // the kernel could not confirm it, so the point is needed after all
      if (!relaxation_.load()) return refuted();
      continue;
    }
    const bool integral = is_integral();
    const double gap = std::min(limit - value_, 1e-6 + std::fabs(value_));
    const int most_rounds = integral && !integers_.empty() ? rounds_if_integral : rounds_if_fractional;
    // With the integers settled, cuts may close the node, where branching on reals would take long.
    const bool is_paying = value_ - earlier > least_progress * gap || (most_rounds == rounds_if_integral && round < 4);
    earlier = value_;
    bool goes_on = round < most_rounds && is_paying && status == LpStatus::Optimal;
    if (goes_on) {
      if (contractor_.store.narrowings > narrowings + 1 && !relaxation_.load()) return refuted();
      goes_on = relaxation_.separate(point.data()) > 0;
    }
    if (goes_on) continue;
    advice = relaxation_.advise(point.data(), integral);
    advice->is_integral = integral;
    return true;
  }
}

bool NodeLp::cut_fractions() {
  std::vector<double> values, multipliers;
  double gain = 0;  // as a share of the gap
  for (int round = 0; !contractor_.deadline.has_passed(); ++round) {
    if (!relaxation_.load()) return false;
    const LpStatus status = solve(relaxation_.lifting().ranges);
    if (status == LpStatus::Infeasible && relaxation_.is_refuted_by(duals)) return false;
    if (status != LpStatus::Optimal) {
      values.clear();
      break;
    }
    if (!relaxation_.conclude(duals)) return false;
    values.push_back(value_);
    const double gap = relaxation_.objective_range().hi - values[0];  // infinite without an incumbent
    gain = (value_ - values[0]) / gap;
    if (round == most_rounding_rounds || (round >= 3 && value_ - values[round - 3] < 0.005 * gap)) break;

    std::vector<std::pair<double, int>> fractional;
    for (int variable : integers_) {
      const double distance = std::fabs(point[variable] - std::floor(point[variable] + 0.5));
      if (distance > 0.02) fractional.emplace_back(-distance, variable);
    }
    std::sort(fractional.begin(), fractional.end());
    int added = 0;
    for (const auto& entry : fractional) {
      if (added == rounding_cuts_per_round || !simplex_.read_tableau_row(entry.second, multipliers)) continue;
      added += relaxation_.add_rounding_cut(multipliers, point);
    }
    if (added == 0) break;
    relaxation_.separate(point.data());
    relaxation_.drop_rounding_cuts(false);
  }
  // Dense rows slow every node down, so they stay only for a real gain.
  relaxation_.drop_rounding_cuts(values.empty() || !(gain >= least_rounding_gain));
  return true;
}

double NodeLp::probe(int variable, Interval range, double good_enough) {
  const Stopwatch stopwatch(seconds_);
  const double before = work();
  if (!std::exchange(is_saved_, true)) simplex_.save();
  simplex_.set_bounds(variable, range);
  const double limit = std::min(good_enough, relaxation_.objective_range().hi);
  const LpStatus status = simplex_.solve(limit, iterations_of_a_probe, contractor_.deadline);
  const double value = simplex_.value();
  simplex_.restore();
  probing_work_ += work() - before;
  if (status == LpStatus::Failed || std::isnan(value)) return 0;
  return status == LpStatus::Infeasible || value > limit ? infinity : std::max(0.0, value - value_);
}

}  // namespace hybrid
