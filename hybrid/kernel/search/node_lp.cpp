#include "search/node_lp.hpp"

#include <utility>

#include "base/stopwatch.hpp"
#include "separate/rounds.hpp"

namespace hybrid {
namespace {

constexpr double least_gain = 0.06;  // the share of the gap that a root's cuts must close to stay
constexpr double share_of_taking_back = 0.3, share_of_separating = 0.8;  // at most, at the nodes
constexpr int idle_rounds_at_a_root = 3;
constexpr int iterations_of_a_probe = 25;

// Few integers make a small tree, which long rounds could not repay.
double work_of_root_rounds(const Lifting& lifting) {
  double bits = 0;
  for (int variable : lifting.integers) bits += std::min(std::log2(1 + lifting.ranges[variable].width()), 8.0);
  const auto size = static_cast<double>(lifting.ranges.size() + lifting.rows.size());
  return std::min(1e5 + std::max(1e3, 10 * size) * bits * bits, 1e8);
}

}  // namespace

NodeLp::NodeLp(Relaxation& relaxation, Contractor& contractor)
    : relaxation_(relaxation),
      contractor_(contractor),
      simplex_(relaxation.lifting().ranges),
      taking_back_(share_of_taking_back),
      separating_(share_of_separating) {}

LpStatus NodeLp::solve(const std::vector<Interval>& bounds, double cutoff) {
  CutPool& pool = relaxation_.pool;
  const auto& rows = pool.rows();
  for (std::size_t k = pool.mirrored; k < rows.size(); ++k) simplex_.add_row(rows[k], pool.origin(k).replaces);
  simplex_.remove_rows(pool.removed);
  pool.mark_mirrored();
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

int NodeLp::separate(When when, bool takes_back) {
  int added = 0;
  for (const auto& separator : separators) {
    if (separator->when != when || (separator->is_the_store() && !takes_back && !relaxation_.pool.has_new_offers()))
      continue;
    added += separator->run(point, &simplex_, relaxation_.pool);
  }
  return added;
}

int NodeLp::take_back() {
  const auto is_the_store = [](const auto& separator) { return separator->is_the_store(); };
  const auto store = std::find_if(separators.begin(), separators.end(), is_the_store);
  return store == separators.end() ? 0 : (*store)->run(point, &simplex_, relaxation_.pool);
}

bool NodeLp::bound(double good_enough, std::optional<Advice>& advice) {
  const Stopwatch stopwatch(seconds_);
  const double earlier_value = value_;
  if (!bound_by_planes(good_enough, advice)) return false;
  if (!advice) return true;
  if (const double rise = value_ - earlier_value; rise > 0) {
    gain_of_a_split_ += (rise - gain_of_a_split_) / std::min(++rises_, 30.0);
  }
  for (CuttingCredit* credit : {&taking_back_, &separating_}) credit->earn(work() - credited_work_);
  credited_work_ = work();

  const bool separates = separating_.is_due() && relaxation_.pool.is_below_root() && !advice->is_integral;
  if (!separates && !taking_back_.is_due()) return true;
  const double before = value_, room = std::min(good_enough, relaxation_.objective_range().hi) - before;
  if (separates) separate(When::Tableau);
  const bool has_cuts = take_back() > 0, is_alive = !has_cuts || bound_by_planes(good_enough, advice);
  const double gain = !is_alive || !advice ? room : value_ - before;
  if (is_alive && advice) advice->gain_of_cuts = gain;
  (separates ? separating_ : taking_back_).pay(work() - credited_work_, gain > 0 ? gain / gain_of_a_split_ : 0);
  credited_work_ = work();
  return is_alive;
}

bool NodeLp::bound_by_planes(double good_enough, std::optional<Advice>& advice) {
  advice.reset();
  // A little beyond, since the safe bound comes out a little lower than the simplex's value.
  const double limit = std::min(good_enough, relaxation_.objective_range().hi);
  double cutoff = limit + 1e-7 * (0.1 + std::fabs(limit));
  Rounds rounds(relaxation_, When::Always, good_enough);
  if (!relaxation_.load()) return false;
  for (;;) {
    const LpStatus status = solve(relaxation_.lifting().ranges, cutoff);
    if (status == LpStatus::Failed) return true;
    if (status == LpStatus::Infeasible) return !relaxation_.is_refuted_by(duals);
    const std::uint64_t narrowings = contractor_.store.narrowings;
    if (!relaxation_.conclude(duals, propagation_seconds_)) return false;
    if (relaxation_.objective_range().lo >= good_enough) return true;
    if (status == LpStatus::Stopped && value_ > cutoff) {
      cutoff = infinity;  // the kernel could not confirm it, so the point is needed after all
      if (!relaxation_.load()) return false;
      continue;
    }
    if (status == LpStatus::Optimal && rounds.goes_on(value_, point.data())) {
      if (contractor_.store.narrowings > narrowings + 1 && !relaxation_.load()) return false;
      if (separate(When::Always, false) > 0) continue;
    }
    const bool integral = relaxation_.lifting().is_integral(point.data());
    advice = relaxation_.advise(point.data(), integral);
    advice->is_integral = integral;
    return true;
  }
}

bool NodeLp::cut_fractions() {
  CutPool& pool = relaxation_.pool;
  pool.unsettle_root();
  pool.begin_trial();
  Rounds rounds(relaxation_, When::Tableau, infinity);
  const double stop = work() + work_of_root_rounds(relaxation_.lifting());
  double gain = 0;
  while (!contractor_.deadline.has_passed()) {
    if (!relaxation_.load()) return false;
    const LpStatus status = solve(relaxation_.lifting().ranges);
    if (status == LpStatus::Infeasible && relaxation_.is_refuted_by(duals)) return false;
    if (status != LpStatus::Optimal) {
      gain = 0;
      break;
    }
    if (!relaxation_.conclude(duals)) return false;
    const bool goes_on = rounds.goes_on(value_, point.data());
    gain = rounds.gain();
    if (!goes_on || work() > stop) break;
    const int found = separate(When::Tableau) + separate(When::Root);
    if (separate(When::Always) + found == 0) break;
    pool.retire(idle_rounds_at_a_root);
  }
  // More rows slow every node down, so they stay only for a real gain.
  pool.end_trial(gain >= least_gain);
  if (!relaxation_.load()) return false;
  pool.settle_root();
  credited_work_ = work();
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
