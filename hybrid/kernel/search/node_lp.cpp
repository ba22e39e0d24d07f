#include "search/node_lp.hpp"

#include <utility>

#include "base/stopwatch.hpp"
#include "separate/rounds.hpp"

namespace hybrid {
namespace {

constexpr double least_gain = 0.02;  // the share of the gap that a root's cuts must close to stay
constexpr double work_of_root_rounds = 1e8;
constexpr double share_of_cutting = 0.02;  // of the work below the root
constexpr int idle_rounds_at_a_root = 3;
constexpr int iterations_of_a_probe = 25;

}  // namespace

NodeLp::NodeLp(Relaxation& relaxation, Contractor& contractor)
    : relaxation_(relaxation), contractor_(contractor), simplex_(relaxation.lifting().ranges) {}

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

int NodeLp::separate(When when) {
  int added = 0;
  for (const auto& separator : separators) {
    if (separator->when == when) added += separator->run(point, &simplex_, relaxation_.pool);
  }
  return added;
}

bool NodeLp::bound(double good_enough, std::optional<Advice>& advice) {
  const Stopwatch stopwatch(seconds_);
  advice.reset();
  // A little beyond, since the safe bound comes out a little lower than the simplex's value.
  const double limit = std::min(good_enough, relaxation_.objective_range().hi);
  double cutoff = limit + 1e-7 * (0.1 + std::fabs(limit));
  Rounds rounds(relaxation_, When::Always, good_enough);
  const std::uint64_t first_solve = solves + 1;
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
      if (cutting_work_ < share_of_cutting * work() && has_cuts_ && solves == first_solve) {
        const double before = work();
        separate(When::Tableau);
        cutting_work_ += work() - before;
      }
      if (separate(When::Always) > 0) continue;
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
  Rounds rounds(relaxation_, When::Tableau, infinity);
  const double stop = work() + work_of_root_rounds;
  double first = -infinity;
  double gain = 0;  // as a share of the gap
  while (!contractor_.deadline.has_passed()) {
    if (!relaxation_.load()) return false;
    const LpStatus status = solve(relaxation_.lifting().ranges);
    if (status == LpStatus::Infeasible && relaxation_.is_refuted_by(duals)) return false;
    if (status != LpStatus::Optimal) {
      gain = 0;
      break;
    }
    if (!relaxation_.conclude(duals)) return false;
    if (first == -infinity) first = value_;
    gain = (value_ - first) / (value_ - first + rounds.gap_above(value_));
    if (!rounds.goes_on(value_, point.data()) || work() > stop) break;
    const int found = separate(When::Tableau) + separate(When::Root);
    if (separate(When::Always) + found == 0) break;
    pool.retire(idle_rounds_at_a_root);
  }
  // More rows slow every node down, so they stay only for a real gain.
  has_cuts_ = gain >= least_gain;
  has_cuts_ ? pool.retire(1) : pool.drop(CutPool::Kind::Offered);
  if (!relaxation_.load()) return false;
  pool.settle_root();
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
