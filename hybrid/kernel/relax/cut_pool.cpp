#include "relax/cut_pool.hpp"

#include <utility>

namespace hybrid {
namespace {

constexpr int most_idle_solves = 12;
constexpr double least_violation = 1e-8;  // of a scaled row; the LP solver ignores less
constexpr double least_efficacy = 1e-4;   // how far a cut must be from the point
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

CutPool::CutPool(const Lifting& lifting, const Store& store) : lifting_(lifting), store_(store) {
  for (std::size_t k = 0; k < lifting.rows.size(); ++k) add_row(lifting.rows[k], lifting.sides[k], {});
}

// Leaving a row out is always safe, so one that the LP solver could not handle is.
bool CutPool::add_row(const Affine& form, Interval side, const Origin& origin) {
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

bool CutPool::add_plane(int column, Triple<double> at, bool below, const double* to_cut_off) {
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
  return add_row(form, Interval::nonnegative(), {Kind::Plane, column, below, *plane});
}

bool CutPool::add_cut(const Affine& form, const double* point, Kind kind) {
  double norm = 0;
  for (const Entry& entry : form.entries) norm += entry.weight.mid() * entry.weight.mid();
  if (!(-form.at(point) > least_efficacy * std::sqrt(norm))) return false;
  if (boxes_.empty() || boxes_.back() != store_.box.bounds) {
    leave_boxes();
    boxes_.push_back(store_.box.bounds);
  }
  return add_row(form, Interval::nonnegative(), {kind, -1, false, {}, boxes_.size()});
}

void CutPool::add_cutoff(double cutoff) {
  const auto is_cutoff = [](const Origin& origin) { return origin.kind == Kind::Cutoff; };
  if (cutoff < infinity && std::none_of(origins_.begin(), origins_.end(), is_cutoff)) {
    add_row(lifting_.objective, {-infinity, cutoff}, {Kind::Cutoff});
  }
}

template <class Predicate>
void CutPool::remove_rows_if(Predicate should_go) {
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

void CutPool::mark_mirrored() {
  removed.clear();
  mirrored = rows_.size();
  for (std::size_t k = 0; k < rows_.size(); ++k)
    origins_[k].mirror_row = static_cast<int>(k), origins_[k].replaces = -1;
}

// Still valid, but a plane over the current ranges would be clearly tighter.
bool CutPool::is_outdated(const Origin& origin) const {
  if (origin.plane.is_tangent) return false;
  const Triple<Interval> range = lifting_.ranges_of(origin.column);
  const Triple<Interval>& valid = origin.plane.valid;
  const bool is_product = lifting_.is_product(origin.column);
  const auto is_exact_at = [](Interval x, Interval was) { return x.is_point() && (x.lo == was.lo || x.lo == was.hi); };
  if (is_exact_at(range.a, valid.a) && (range.b == range.a || is_product)) return false;
  if (is_exact_at(range.b, valid.b) && is_product) return false;
  return has_left(range.w, valid.w) || has_left(range.a, valid.a) || has_left(range.b, valid.b);
}

void CutPool::drop(Kind kind, bool only_idle) {
  remove_rows_if([&](const Origin& origin) { return origin.kind == kind && (!only_idle || origin.idle > 0); });
  if (std::none_of(origins_.begin(), origins_.end(), [](const Origin& origin) { return origin.depth > 0; }))
    boxes_.clear();
}

void CutPool::leave_boxes() {
  const std::size_t before = boxes_.size();
  const auto holds = [](Interval outer, Interval inner) { return inner.is_subset_of(outer); };
  while (!boxes_.empty() && !std::equal(boxes_.back().begin(), boxes_.back().end(), store_.box.bounds.begin(), holds)) {
    boxes_.pop_back();
  }
  if (boxes_.size() < before) remove_rows_if([this](const Origin& origin) { return origin.depth > boxes_.size(); });
}

void CutPool::follow_box() {
  leave_boxes();
  std::vector<Origin> to_redraw;
  remove_rows_if([&](const Origin& origin) {
    if (origin.kind != Kind::Plane) return false;
    if (origin.idle > most_idle_solves) return true;
    const bool is_used = origin.idle <= 1;
    if (is_within(lifting_.ranges_of(origin.column), origin.plane.valid) && !(is_used && is_outdated(origin))) {
      return false;
    }
    if (is_used) to_redraw.push_back(origin);
    return true;
  });
  for (const Origin& origin : to_redraw) {
    if (add_plane(origin.column, origin.plane.anchor, origin.below)) {
      origins_.back().replaces = origin.mirror_row >= 0 ? origin.mirror_row : origin.replaces;
    }
  }
}

void CutPool::note_duals(const std::vector<double>& duals) {
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    origins_[k].dual = duals[k];
    origins_[k].idle = duals[k] == 0 ? origins_[k].idle + 1 : 0;
  }
}

}  // namespace hybrid
