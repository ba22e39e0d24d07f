#include "relax/cut_pool.hpp"

#include <optional>
#include <utility>

namespace hybrid {
namespace {

constexpr int most_idle_solves = 12;
constexpr double least_violation = 1e-8;  // of a scaled row; the LP solver ignores less
constexpr int idle_solves_of_a_cut = 12;
constexpr int patience_of_an_offer = 4, patience_of_a_used_cut = 1000;
constexpr std::size_t cuts_at_a_root = 500, cuts_at_a_node = 20;
constexpr std::size_t room_at_a_root = 50, room_at_a_node = 5;  // in the store, as multiples of the model's size
constexpr double widest_scale = 1024;                           // of a row's largest weight, in either direction from 1

bool is_within(const Triple<Interval>& inner, const Triple<Interval>& outer) {
  return inner.w.is_subset_of(outer.w) && inner.a.is_subset_of(outer.a) && inner.b.is_subset_of(outer.b);
}

// Whether a range has moved away from an end that a plane was drawn from.
bool has_left(Interval range, Interval valid) {
  const double margin = range.is_bounded() ? 0.02 * range.width() : 0;
  return (std::isfinite(valid.lo) && range.lo - valid.lo > margin) ||
         (std::isfinite(valid.hi) && valid.hi - range.hi > margin);
}

// Leaving a row out is always safe, so one that the LP solver could not handle is.
std::optional<LinearRow> scaled_row(Affine form, Interval side) {
  const auto is_before = [](const Entry& a, const Entry& b) { return a.column < b.column; };
  const auto is_same = [](const Entry& a, const Entry& b) { return a.column == b.column; };
  std::sort(form.entries.begin(), form.entries.end(), is_before);
  // Cancelling a column between two rows rests on its having one entry in each.
  if (std::adjacent_find(form.entries.begin(), form.entries.end(), is_same) != form.entries.end()) form.merge();
  double largest = 0;
  for (const Entry& entry : form.entries) largest = std::max(largest, entry.weight.mag());
  side -= form.offset;
  if (!(largest > 1e-30 && largest < 1e30) || side.is_empty()) return std::nullopt;
  const double scale = std::ldexp(1.0, std::ilogb(std::clamp(largest, 1 / widest_scale, widest_scale) / largest));
  LinearRow row{std::move(form.entries), side * scale};
  if (row.side.mig() > 1e15) return std::nullopt;
  for (Entry& entry : row.entries) entry.weight = entry.weight * scale;
  return row;
}

bool cuts_off(const Affine& form, const double* point) {
  double square = 0;
  for (const Entry& entry : form.entries) square += entry.weight.mid() * entry.weight.mid();
  return -form.at(point) > least_efficacy * std::sqrt(square);
}

}  // namespace

CutPool::CutPool(const Lifting& lifting, const Store& store) : lifting_(lifting), store_(store) {
  for (std::size_t k = 0; k < lifting.rows.size(); ++k) add_row(lifting.rows[k], lifting.sides[k], {});
  model_rows_ = rows_.size();
  for (const LinearRow& row : rows_) model_entries_ += row.entries.size();
}

bool CutPool::add_row(const Affine& form, Interval side, const Origin& origin) {
  std::optional<LinearRow> row = scaled_row(form, side);
  if (!row) return false;
  rows_.push_back(std::move(*row));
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

std::size_t CutPool::present_depth() {
  if (!is_box_entered_) {
    leave_boxes();
    boxes_.enter(store_.box.bounds);
    is_box_entered_ = true;
    work += 0.2 * store_.variable_count();
  }
  return boxes_.depth();
}

bool CutPool::add_cut(const Affine& form, const double* point) {
  return cuts_off(form, point) && add_row(form, Interval::nonnegative(), {Kind::Cut, -1, false, {}, present_depth()});
}

bool CutPool::offer(const Affine& form, const double* point) {
  std::optional<LinearRow> row = cuts_off(form, point) ? scaled_row(form, Interval::nonnegative()) : std::nullopt;
  work += 20 + 3 * static_cast<double>(form.entries.size());
  if (row)
    stored_.put({std::move(*row), is_below_root() ? root_depth_ : present_depth(), patience_of_an_offer, is_on_trial_});
  has_new_offers_ |= row.has_value();
  return row.has_value();
}

int CutPool::choose(const std::vector<double>& point) {
  has_new_offers_ = false;
  if (stored_.is_empty()) return 0;
  const std::size_t most = is_below_root() ? cuts_at_a_node : cuts_at_a_root;
  const std::size_t room = (is_below_root() ? room_at_a_node : room_at_a_root) * (1000 + model_entries_ + point.size());
  std::vector<CutStore::Cut> chosen = stored_.choose(point, lifting_.ranges, most, room, work);
  for (CutStore::Cut& cut : chosen) {
    rows_.push_back(std::move(cut.row));
    origins_.push_back({cut.is_on_trial ? Kind::Trial : Kind::Cut, -1, false, {}, cut.depth});
  }
  return static_cast<int>(chosen.size());
}

void CutPool::settle_root() {
  root_depth_ = present_depth();
  ++root_version_;
  root_ranges_ = lifting_.ranges;
  root_term_ranges_.resize(lifting_.term_count());
  for (int term = store_.variable_count(); term < lifting_.term_count(); ++term) {
    root_term_ranges_[term] = lifting_.ranges_of(term);
  }
}

bool CutPool::holds_in_widest(std::size_t row) const {
  if (!is_below_root() || row < model_rows_) return true;
  const Origin& origin = origins_[row];
  if (origin.kind == Kind::Plane) return is_within(root_term_ranges_[origin.column], origin.plane.valid);
  return origin.kind != Kind::Cutoff && origin.depth <= root_depth_;
}

void CutPool::add_cutoff(double cutoff) {
  const auto is_cutoff = [](const Origin& origin) { return origin.kind == Kind::Cutoff; };
  if (cutoff < infinity && std::none_of(origins_.begin(), origins_.end(), is_cutoff)) {
    add_row(lifting_.objective, {-infinity, cutoff}, {Kind::Cutoff});
  }
}

template <class Predicate>
void CutPool::remove_rows_if(Predicate should_go) {
  std::size_t kept = model_rows_;
  for (std::size_t k = model_rows_; k < rows_.size(); ++k) {
    if (should_go(origins_[k], rows_[k])) {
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
  for (std::size_t k = model_rows_; k < rows_.size(); ++k)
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

void CutPool::drop(Kind kind) {
  remove_rows_if([kind](const Origin& origin, LinearRow&) { return origin.kind == kind; });
}

void CutPool::end_trial(bool has_passed) {
  is_on_trial_ = false;
  if (!has_passed) drop(Kind::Trial);
  for (Origin& origin : origins_) origin.kind = origin.kind == Kind::Trial ? Kind::Cut : origin.kind;
  stored_.end_trial(has_passed);
  retire(1);
}

void CutPool::retire(int idle) {
  remove_rows_if([&](const Origin& origin, LinearRow& row) {
    if (origin.depth == 0 || origin.idle < idle) return false;
    stored_.put({std::move(row), origin.depth, patience_of_a_used_cut, origin.kind == Kind::Trial});
    return true;
  });
}

void CutPool::leave_boxes() {
  const std::size_t before = boxes_.depth();
  boxes_.leave_for(store_.box.bounds);
  begin_batch();
  const std::size_t depth = boxes_.depth();
  if (depth == before) return;
  remove_rows_if([depth](const Origin& origin, LinearRow&) { return origin.depth > depth; });
  stored_.drop_deeper_than(depth);
  if (root_depth_ > depth) unsettle_root();
}

void CutPool::follow_box() {
  leave_boxes();
  if (boxes_.depth() > 0) retire(idle_solves_of_a_cut);
  std::vector<Origin> to_redraw;
  remove_rows_if([&](const Origin& origin, LinearRow&) {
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
