#include "relax/relaxation.hpp"

#include <optional>
#include <utility>

#include "base/stopwatch.hpp"
#include "interval/reverse.hpp"
#include "relax/safe_bound.hpp"

namespace hybrid {
namespace {

// Noise in the duals can give a cost to a direction in which the columns are free to go without end.
std::optional<std::vector<double>> without_noise(std::vector<double> duals) {
  double largest = 0;
  for (const double dual : duals) largest = std::max(largest, std::fabs(dual));
  bool has_noise = false;
  for (double& dual : duals) {
    if (dual != 0 && std::fabs(dual) < 1e-9 * largest) dual = 0, has_noise = true;
  }
  return has_noise ? std::optional(std::move(duals)) : std::nullopt;
}

}  // namespace

Relaxation::Relaxation(const System& system, Contractor& contractor)
    : contractor_(contractor),
      lifting_(system),
      objective_(system.objective),
      target_(system.objective),
      cost_(lifting_.objective),
      pool(lifting_, contractor.store) {}

bool Relaxation::load() {
  work_ += 2 * lifting_.tape.cost() + 4 * static_cast<double>(pool.rows().size());
  if (!lifting_.measure(contractor_.store)) return false;
  pool.follow_box();
  return true;
}

void Relaxation::start() {
  lifting_.fix_reference();
  for (int column = contractor_.store.variable_count(); column < lifting_.column_count(); ++column) {
    const Triple<Interval> range = lifting_.ranges_of(column);
    if (range.w.is_bounded() || !lifting_.first_points(column).empty()) continue;
    // Separation needs a point to cut off, which an unbounded LP does not give.
    for (const bool below : {true, false}) {
      if (!(below ? lifting_.tends_down : lifting_.tends_up)[column]) continue;
      for (double at : {-100.0, -1.0, 1.0, 100.0}) pool.add_plane(column, {at, at, at}, below);
    }
  }
}

void Relaxation::aim(int variable, double sign) {
  ++cost_version;
  target_ = variable < 0 ? objective_ : variable;
  target_sign_ = variable < 0 ? 1 : sign;
  cost_ = variable < 0 ? lifting_.objective : Affine{{{variable, sign}}, 0};
  if (variable < 0) return pool.drop(CutPool::Kind::Cutoff);
  pool.add_cutoff(objective_range().hi);
}

bool Relaxation::conclude(const std::vector<double>& duals, double& propagation_seconds) {
  pool.note_duals(duals);
  if (target_ < 0) return true;
  Store& store = contractor_.store;
  const std::vector<Interval>& ranges = lifting_.ranges;
  DualBound bound = safe_bound(pool.rows(), cost_, ranges, duals, work_);
  double least = bound.over(ranges);
  if (least == -infinity) {
    if (const auto cleaned = without_noise(duals)) {
      bound = safe_bound(pool.rows(), cost_, ranges, *cleaned, work_);
      least = bound.over(ranges);
    }
  }
  if (least == -infinity) return true;
  if (!store.narrow(target_, target_sign_ * Interval(least, infinity))) return false;

  // No term can exceed its own least value by more than the cost may exceed `least`.
  const double room = sub_up((target_sign_ * store[target_]).hi, least);
  Tape& tape = lifting_.tape;
  for (int column = 0; column < lifting_.column_count() && room < infinity; ++column) {
    const Interval reduced = bound.reduced[column], term = reduced * ranges[column];
    const Interval allowed(-infinity, add_up(term.lo, room));
    if (allowed.hi >= term.hi) continue;
    if (!tape.restrict(lifting_.step_of[column], mul_rev(reduced, allowed, ranges[column]))) return false;
  }
  if (!tape.backward()) return false;
  for (int variable = 0; variable < store.variable_count(); ++variable) {
    if (!store.narrow(variable, tape.values[variable])) return false;
  }
  contractor_.tell({Cause::Kind::Relaxation}, true);
  const Stopwatch stopwatch(propagation_seconds);
  return contractor_.propagate();
}

bool Relaxation::is_refuted_by(std::vector<double> ray) {
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (safe_bound(pool.rows(), {}, lifting_.ranges, ray, work_).over(lifting_.ranges) > 0) return true;
    for (double& entry : ray) entry = -entry;
  }
  return false;
}

DualCut Relaxation::dual_cut(const std::vector<double>& duals, bool with_cost, const std::vector<int>& variables) {
  DualBound bound = safe_bound(pool.rows(), with_cost ? cost_ : Affine{}, lifting_.ranges, duals, work_);
  DualCut cut{};
  for (int variable : variables) cut.weights.push_back(std::exchange(bound.reduced[variable], 0));
  cut.floor = bound.over(lifting_.ranges);
  return cut;
}

// A node's violation counts by what the duals say it is worth, and less where a tangent could mend it.
Advice Relaxation::advise(const double* point, bool with_violations) const {
  const int variables = contractor_.store.variable_count();
  Advice advice{cost_.at(point), false, {point, point + variables}, std::vector<double>(variables)};
  if (!with_violations) return advice;
  std::vector<double> worth(lifting_.column_count());
  for (const Entry& entry : cost_.entries) worth[entry.column] += entry.weight.mag();
  for (std::size_t k = 0; k < pool.rows().size(); ++k) {
    if (pool.origin(k).dual == 0) continue;
    for (const Entry& entry : pool.rows()[k].entries) {
      if (entry.column != pool.origin(k).column)
        worth[entry.column] += std::fabs(pool.origin(k).dual) * entry.weight.mag();
    }
  }
  std::vector<double> amounts(worth.size());
  double weighted = 0, plain = 0;
  for (int column = variables; column < lifting_.column_count(); ++column) {
    const double gap = lifting_.shortfall(column, point);
    if (gap == 0) continue;
    const auto plane = lifting_.plane_of(column, lifting_.values_of(column, point), gap > 0);
    amounts[column] = std::fabs(gap) * (plane && plane->is_tangent ? 0.01 : 1);
    weighted += amounts[column] * worth[column];
    plain += amounts[column] / (1 + std::fabs(point[column]));
  }
  // Degenerate duals hide violations, so each one also counts a little by its own relative size.
  for (int column = variables; column < lifting_.column_count(); ++column) {
    if (amounts[column] == 0) continue;
    const double by_size = 0.1 * amounts[column] / (1 + std::fabs(point[column])) / plain;
    amounts[column] = by_size + (weighted > 0 ? amounts[column] * worth[column] / weighted : 0);
  }
  advice.violation = lifting_.share_among_variables(amounts);
  return advice;
}

}  // namespace hybrid
