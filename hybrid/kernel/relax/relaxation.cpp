#include "relax/relaxation.hpp"

#include <utility>

#include "base/stopwatch.hpp"
#include "interval/reverse.hpp"
#include "relax/rounding_cut.hpp"
#include "relax/safe_bound.hpp"
#include "tape/point_tape.hpp"

namespace hybrid {
namespace {

constexpr int most_idle_solves = 12;
constexpr double least_violation = 1e-8;  // of a scaled row; the LP solver ignores less
constexpr double widest_scale = 1024;     // of a row's largest weight, in either direction from 1

bool is_within(const Triple<Interval>& inner, const Triple<Interval>& outer) {
  return inner.w.is_subset_of(outer.w) && inner.a.is_subset_of(outer.a) && inner.b.is_subset_of(outer.b);
}

// Whether a range has moved away from an end that a plane was drawn from.
bool has_left(Interval range, Interval valid) {
  const double margin = range.is_bounded() ? 0.02 * range.width() : 0;
  return (std::isfinite(valid.lo) && range.lo - valid.lo > margin) ||
         (std::isfinite(valid.hi) && valid.hi - range.hi > margin);
}

}  // namespace

Relaxation::Relaxation(const System& system, Contractor& contractor)
    : contractor_(contractor),
      lifting_(system),
      objective_(system.objective),
      target_(system.objective),
      cost_(lifting_.objective) {
  for (std::size_t k = 0; k < lifting_.rows.size(); ++k) add_row(lifting_.rows[k], lifting_.sides[k], {});
}

// Leaving a row out is always safe, so one that the LP solver could not handle is.
bool Relaxation::add_row(const Affine& form, Interval side, const Origin& origin) {
  double largest = 0;
  for (const Entry& entry : form.entries) largest = std::max(largest, entry.weight.mag());
  side -= form.offset;
  if (!(largest > 1e-30 && largest < 1e30) || side.is_empty()) return false;
  const double scale = std::ldexp(1.0, std::ilogb(std::clamp(largest, 1 / widest_scale, widest_scale) / largest));
  LinearRow row{form.entries, side * scale};
  if (row.side.mig() > 1e15) return false;
  std::sort(row.entries.begin(), row.entries.end(), [](const Entry& a, const Entry& b) { return a.column < b.column; });
  for (Entry& entry : row.entries) entry.weight = entry.weight * scale;
  rows_.push_back(std::move(row));
  origins_.push_back(origin);
  return true;
}

bool Relaxation::add_cut(int column, Triple<double> at, bool below, const double* to_cut_off) {
  work += 30;
  const auto plane = lifting_.plane_of(column, at, below);
  if (!plane) return false;
  const Affine form = lifting_.form_of(column, *plane);
  if (to_cut_off) {
    double largest = 0, size = 0;
    for (const Entry& entry : form.entries) {
      largest = std::max(largest, entry.weight.mag());
      size += entry.weight.mag() * std::fabs(to_cut_off[entry.column]);
    }
    if (!(-form.at(to_cut_off) > least_violation * std::max(1.0, largest / widest_scale) + 1e-10 * size)) return false;
  }
  return add_row(form, Interval::nonnegative(), {Kind::Cut, column, below, *plane});
}

template <class Predicate>
void Relaxation::remove_rows_if(Predicate should_go) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    if (should_go(origins_[k])) {
      if (origins_[k].mirror_row >= 0) removed.push_back(origins_[k].mirror_row), --mirrored;
    } else if (kept++ != k) {
      rows_[kept - 1] = std::move(rows_[k]);
      origins_[kept - 1] = origins_[k];
    }
  }
  rows_.resize(kept);
  origins_.resize(kept);
  std::sort(removed.begin(), removed.end());
}

void Relaxation::mark_mirrored() {
  removed.clear();
  mirrored = rows_.size();
  for (std::size_t k = 0; k < rows_.size(); ++k)
    origins_[k].mirror_row = static_cast<int>(k), origins_[k].replaces = -1;
}

// Still valid, but a plane over the current ranges would be clearly tighter.
bool Relaxation::is_outdated(const Origin& origin) const {
  if (origin.plane.is_tangent) return false;
  const Triple<Interval> range = lifting_.ranges_of(origin.column);
  const Triple<Interval>& valid = origin.plane.valid;
  const bool is_product = lifting_.is_product(origin.column);
  const auto is_exact_at = [](Interval x, Interval was) { return x.is_point() && (x.lo == was.lo || x.lo == was.hi); };
  if (is_exact_at(range.a, valid.a) && (range.b == range.a || is_product)) return false;
  if (is_exact_at(range.b, valid.b) && is_product) return false;
  return has_left(range.w, valid.w) || has_left(range.a, valid.a) || has_left(range.b, valid.b);
}

bool Relaxation::load() {
  work += 2 * lifting_.tape.cost() + 4 * static_cast<double>(rows_.size());
  if (!lifting_.measure(contractor_.store)) return false;
  const std::vector<Interval>& box = contractor_.store.box.bounds;
  const auto is_inside = [](Interval outer, Interval inner) { return inner.is_subset_of(outer); };
  if (!std::equal(rounding_box_.begin(), rounding_box_.end(), box.begin(), is_inside)) drop_rounding_cuts(true);
  std::vector<Origin> to_redraw;
  remove_rows_if([&](const Origin& origin) {
    if (origin.kind != Kind::Cut) return false;
    if (origin.idle > most_idle_solves) return true;
    const bool is_used = origin.idle <= 1;
    if (is_within(lifting_.ranges_of(origin.column), origin.plane.valid) && !(is_used && is_outdated(origin))) {
      return false;
    }
    if (is_used) to_redraw.push_back(origin);
    return true;
  });
  for (const Origin& origin : to_redraw) {
    if (add_cut(origin.column, origin.plane.anchor, origin.below)) {
      origins_.back().replaces = origin.mirror_row >= 0 ? origin.mirror_row : origin.replaces;
    }
  }
  return true;
}

void Relaxation::start() {
  lifting_.fix_reference();
  for (int column = contractor_.store.variable_count(); column < lifting_.column_count(); ++column) {
    const Triple<Interval> range = lifting_.ranges_of(column);
    if (range.w.is_bounded()) continue;
    // Separation needs a point to cut off, which an unbounded LP does not give.
    for (const bool below : {true, false}) {
      if (!(below ? lifting_.tends_down : lifting_.tends_up)[column]) continue;
      for (double at : {-100.0, -1.0, 1.0, 100.0}) add_cut(column, {at, at, at}, below);
    }
  }
}

void Relaxation::aim(int variable, double sign) {
  ++cost_version;
  target_ = variable < 0 ? objective_ : variable;
  target_sign_ = variable < 0 ? 1 : sign;
  cost_ = variable < 0 ? lifting_.objective : Affine{{{variable, sign}}, 0};
  const auto is_cutoff = [](const Origin& origin) { return origin.kind == Kind::Cutoff; };
  if (variable < 0) return remove_rows_if(is_cutoff);
  const double cutoff = objective_ >= 0 ? contractor_.store[objective_].hi : infinity;
  if (cutoff < infinity && std::none_of(origins_.begin(), origins_.end(), is_cutoff)) {
    add_row(lifting_.objective, {-infinity, cutoff}, {Kind::Cutoff});
  }
}

bool Relaxation::conclude(const std::vector<double>& duals, double& propagation_seconds) {
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    origins_[k].dual = duals[k];
    origins_[k].idle = duals[k] == 0 ? origins_[k].idle + 1 : 0;
  }
  if (target_ < 0) return true;
  Store& store = contractor_.store;
  const std::vector<Interval>& ranges = lifting_.ranges;
  const DualBound bound = safe_bound(rows_, cost_, ranges, duals, work);
  const double least = bound.over(ranges);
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
    if (safe_bound(rows_, {}, lifting_.ranges, ray, work).over(lifting_.ranges) > 0) return true;
    for (double& entry : ray) entry = -entry;
  }
  return false;
}

DualCut Relaxation::dual_cut(const std::vector<double>& duals, bool with_cost, const std::vector<int>& variables) {
  DualBound bound = safe_bound(rows_, with_cost ? cost_ : Affine{}, lifting_.ranges, duals, work);
  DualCut cut{};
  for (int variable : variables) cut.weights.push_back(std::exchange(bound.reduced[variable], 0));
  cut.floor = bound.over(lifting_.ranges);
  return cut;
}

// By how much the column is below its node's true value (negative: above), where that helps the LP; else 0.
double Relaxation::shortfall(int column, const double* point) const {
  const Triple<double> at = lifting_.values_of(column, point);
  const Triple<Interval> range = lifting_.ranges_of(column);
  const double truth = value_at(lifting_.node_of(column), std::clamp(at.a, range.a.lo, range.a.hi),
                                std::clamp(at.b, range.b.lo, range.b.hi));
  const double gap = std::isnan(truth) ? (lifting_.tends_down[column] ? 1 : -1) : std::clamp(truth - at.w, -1e30, 1e30);
  const bool helps = (gap > 0 ? lifting_.tends_down : lifting_.tends_up)[column];
  return helps && std::fabs(gap) > 1e-9 * std::max(1.0, std::fabs(at.w)) ? gap : 0;
}

int Relaxation::separate(const double* point) {
  int added = 0;
  for (int column = contractor_.store.variable_count(); column < lifting_.column_count(); ++column) {
    const double gap = shortfall(column, point);
    if (gap != 0) added += add_cut(column, lifting_.values_of(column, point), gap > 0, point);
  }
  for (int term = lifting_.column_count(); term < lifting_.term_count(); ++term) {
    for (const bool below : {true, false}) added += add_cut(term, {}, below, point);
  }
  work += lifting_.tape.cost();
  return added;
}

bool Relaxation::add_rounding_cut(const std::vector<double>& multipliers, const std::vector<double>& point) {
  std::vector<char> is_integer;
  for (int column = 0; column < lifting_.column_count(); ++column)
    is_integer.push_back(lifting_.node_of(column).is_integer);
  std::vector<double> padded = multipliers;
  padded.resize(rows_.size());
  const auto form = rounding_cut(rows_, padded, lifting_.ranges, is_integer, point);
  work += 4 * static_cast<double>(rows_.size() + point.size());
  if (!form || form->entries.size() > 20 + point.size() / 4) return false;
  double norm = 0;
  for (const Entry& entry : form->entries) norm += entry.weight.mid() * entry.weight.mid();
  if (!(-form->at(point.data()) > 1e-4 * std::sqrt(norm))) return false;
  rounding_box_ = contractor_.store.box.bounds;
  return add_row(*form, Interval::nonnegative(), {Kind::Rounding});
}

void Relaxation::drop_rounding_cuts(bool all) {
  remove_rows_if([all](const Origin& origin) { return origin.kind == Kind::Rounding && (all || origin.idle > 0); });
  if (all) rounding_box_.clear();
}

// A node's violation counts by what the duals say it is worth, and less where a tangent could mend it.
Advice Relaxation::advise(const double* point, bool with_violations) const {
  const int variables = contractor_.store.variable_count();
  Advice advice{cost_.at(point), false, {point, point + variables}, std::vector<double>(variables)};
  if (!with_violations) return advice;
  std::vector<double> worth(lifting_.column_count());
  for (const Entry& entry : cost_.entries) worth[entry.column] += entry.weight.mag();
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    if (origins_[k].dual == 0) continue;
    for (const Entry& entry : rows_[k].entries) {
      if (entry.column != origins_[k].column) worth[entry.column] += std::fabs(origins_[k].dual) * entry.weight.mag();
    }
  }
  std::vector<double> amounts(worth.size());
  double weighted = 0, plain = 0;
  for (int column = variables; column < lifting_.column_count(); ++column) {
    const double gap = shortfall(column, point);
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
