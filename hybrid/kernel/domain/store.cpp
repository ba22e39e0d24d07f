#include "domain/store.hpp"

#include <algorithm>

namespace hybrid {
namespace {

constexpr double smallest_useful_width = 1e-14;  // relative; below it, a domain could creep through the subnormals

using Members = std::vector<Interval>;

Members::const_iterator first_reaching(const Members& members, double lo) {
  return std::partition_point(members.begin(), members.end(), [lo](Interval member) { return member.hi < lo; });
}

Members::const_iterator first_beyond(const Members& members, double hi) {
  return std::partition_point(members.begin(), members.end(), [hi](Interval member) { return member.lo <= hi; });
}

bool moved_far(double before, double after) {
  return before != after &&
         (std::isinf(before) || std::fabs(after - before) > fixpoint_ratio * (1 + std::fabs(before)));
}

}  // namespace

bool is_significant(Interval before, Interval after, bool is_integer, double ratio) {
  const double width = before.hi - before.lo;
  if (is_integer && width <= widest_bit_set) return before != after;
  if (width == infinity) return moved_far(before.lo, after.lo) || moved_far(before.hi, after.hi);
  return after.hi - after.lo < (1 - ratio) * width &&
         (after.is_point() || width > smallest_useful_width * std::max(1.0, after.mag()));
}

double share_lost(Interval before, Interval after) {
  if (!is_significant(before, after, false)) return 0;
  if (before.width() < infinity) return 1 - after.width() / before.width();
  return std::isinf(before.lo) != std::isinf(after.lo) || std::isinf(before.hi) != std::isinf(after.hi);
}

Store::Store(const System& system, const std::vector<bool>& keeps_holes)
    : info_(system.variables), sets_(info_.size()) {
  box.bounds.resize(info_.size());
  for (int variable = 0; variable < variable_count(); ++variable) {
    const VariableInfo& declared = info_[variable];
    const double width = declared.bounds.width();
    const bool has_holes = keeps_holes[variable] || !declared.members.empty();
    if (declared.is_integer && has_holes && width >= 2 && width < widest_bit_set && declared.bounds.mag() < 0x1p53) {
      sets_[variable] = {static_cast<int>(box.bits.size()), static_cast<int>(width) / 64 + 1, declared.bounds.lo};
      box.bits.resize(box.bits.size() + sets_[variable].words);
    }
    box.bounds[variable] = declared.bounds;
    reset(variable);
  }
  trail = Trail(box.bounds.size(), box.bits.size());
}

void Store::reset(int variable) {
  const VariableInfo& declared = info_[variable];
  if (box.bounds[variable] != declared.bounds) set_bounds(variable, declared.bounds.lo, declared.bounds.hi);
  const BitSet& set = sets_[variable];
  for (int word = 0; word < set.words; ++word) {
    const double first = set.base + 64 * word;
    const int last = static_cast<int>(std::min(declared.bounds.hi - first, 63.0));
    set_word(variable, set.word + word, bit_range(0, last) & members_in_window(variable, first));
  }
}

void Store::set(const Piece& piece) {
  if (piece.word >= 0) return set_word(piece.variable, piece.word, piece.bits);
  trail.push(piece.variable, box.bounds[piece.variable]);
  box.bounds[piece.variable] = piece.bounds;
}

void Store::set(const Box& other) {
  for_differences(other, [this](const Piece& piece) { set(piece); });
}

void Store::undo(int mark) {
  for (std::size_t k = trail.size(), first = trail.position(mark); k-- > first;) {
    const Piece& old = trail[k].old;
    if (old.word < 0) {
      box.bounds[old.variable] = old.bounds;
    } else {
      box.bits[old.word] = old.bits;
    }
  }
  trail.cut_back(mark);
}

Interval Store::snap_to_members(int variable, Interval range) const {
  const Members& members = info_[variable].members;
  if (members.empty()) return range;
  const auto first = first_reaching(members, range.lo), end = first_beyond(members, range.hi);
  if (first >= end) return Interval::empty();
  const Interval hull(first->lo, std::prev(end)->hi);
  // A listed real keeps its whole enclosure: only that is known to hold its value.
  return info_[variable].is_integer ? hull & range : hull;
}

bool Store::shrink(int variable, double lo, double hi) {
  const VariableInfo& declared = info_[variable];
  if (declared.is_integer) lo = std::ceil(lo), hi = std::floor(hi);
  if (lo > hi) return false;
  if (const BitSet& set = sets_[variable]; set.word >= 0) {
    return shrink_bit_set(variable, static_cast<std::int64_t>(lo - set.base), static_cast<std::int64_t>(hi - set.base));
  }
  if (!declared.members.empty()) {
    const Interval snapped = snap_to_members(variable, {lo, hi});
    if (snapped.is_empty()) return false;
    lo = snapped.lo, hi = snapped.hi;
  }
  const double old_lo = box.bounds[variable].lo, old_hi = box.bounds[variable].hi;
  if (lo == old_lo && hi == old_hi) return true;  // a listed real keeps its enclosure
  set_bounds(variable, lo, hi);
  if (is_significant({old_lo, old_hi}, {lo, hi}, declared.is_integer, ratio)) {
    ++narrowings;
    events.push_back({variable, lo == hi ? Change::Fixed : Change::Bounds});
  }
  return true;
}

// To the values left between two places of the set, which leave out at least one of the bounds.
bool Store::shrink_bit_set(int variable, std::int64_t first, std::int64_t last) {
  const BitSet& set = sets_[variable];
  while (first <= last && !has_bit(set, first)) ++first;
  if (first > last) return false;
  while (!has_bit(set, last)) --last;
  set_bounds(variable, set.base + static_cast<double>(first), set.base + static_cast<double>(last));
  ++narrowings;
  events.push_back({variable, first == last ? Change::Fixed : Change::Bounds});
  return true;
}

bool Store::remove(int variable, double value) {
  const double lo = box.bounds[variable].lo, hi = box.bounds[variable].hi;
  if (value < lo || value > hi) return true;
  if (lo == hi) return false;
  const BitSet& set = sets_[variable];
  if (set.word < 0) {
    // Beyond 2^53 the next integer is no double, and the outward rounding leaves the end where it is.
    if (value == lo) return narrow(variable, {add_down(value, 1), infinity});
    return value != hi || narrow(variable, {-infinity, sub_up(value, 1)});
  }
  const auto index = static_cast<std::int64_t>(value - set.base);
  if (value == lo) return shrink_bit_set(variable, index + 1, static_cast<std::int64_t>(hi - set.base));
  if (value == hi) return shrink_bit_set(variable, static_cast<std::int64_t>(lo - set.base), index - 1);
  if (has_bit(set, index)) {
    const std::int64_t word = set.word + (index >> 6);
    set_word(variable, word, box.bits[word] & ~bit(static_cast<int>(index & 63)));
    ++narrowings;
    events.push_back({variable, Change::Hole});
  }
  return true;
}

std::uint64_t Store::members_in_window(int variable, double first) const {
  const Members& members = info_[variable].members;
  if (members.empty()) return ~std::uint64_t{0};
  std::uint64_t values = 0;
  for (auto member = first_reaching(members, first); member != members.end() && member->lo <= first + 63; ++member) {
    values |= bit_range(static_cast<int>(std::max(member->lo - first, 0.0)),
                        static_cast<int>(std::min(member->hi - first, 63.0)));
  }
  return values;
}

void Store::flip(int variable, std::int64_t first, std::uint64_t values) {
  const BitSet& set = sets_[variable];
  const int skipped = lowest_bit(values);
  const std::int64_t index = first + skipped - static_cast<std::int64_t>(set.base);
  const int shift = static_cast<int>(index & 63);
  values >>= skipped;
  const std::int64_t word = set.word + (index >> 6);
  set_word(variable, word, box.bits[word] ^ (values << shift));
  if (shift + highest_bit(values) >= 64) set_word(variable, word + 1, box.bits[word + 1] ^ (values >> (64 - shift)));
}

bool Store::remove_window(int variable, std::int64_t first, std::uint64_t values) {
  const std::uint64_t present = window(variable, first), left = present & ~values;
  values &= present;
  if (!values) return true;
  const Interval now = box.bounds[variable];
  const auto from = static_cast<double>(first);
  Interval range = now;
  if (now.lo == from + lowest_bit(values)) range.lo = from + (left ? lowest_bit(left) : highest_bit(values) + 1);
  if (now.hi == from + highest_bit(values)) range.hi = from + (left ? highest_bit(left) : lowest_bit(values) - 1);
  if (!narrow(variable, range)) return false;
  if (sets_[variable].word < 0) return true;
  flip(variable, first, values);
  if (range == now) {
    ++narrowings;
    events.push_back({variable, Change::Hole});
  }
  return true;
}

bool Store::contains(int variable, double value) const {
  if (!box.bounds[variable].contains(value)) return false;
  const BitSet& set = sets_[variable];
  if (set.word >= 0) return has_bit(set, static_cast<std::int64_t>(value - set.base));
  return !snap_to_members(variable, value).is_empty();
}

double Store::count(int variable) const {
  const Interval now = box.bounds[variable];
  const BitSet& set = sets_[variable];
  if (set.word >= 0) {
    const auto lo = static_cast<std::int64_t>(now.lo - set.base), hi = static_cast<std::int64_t>(now.hi - set.base);
    int total = 0;
    for (std::int64_t word = lo >> 6; word <= hi >> 6; ++word) {
      std::uint64_t bits = box.bits[set.word + word];
      if (word == lo >> 6) bits &= ~std::uint64_t{0} << (lo & 63);
      if (word == hi >> 6) bits &= ~std::uint64_t{0} >> (63 - (hi & 63));
      total += count_ones(bits);
    }
    return total;
  }
  const VariableInfo& declared = info_[variable];
  if (declared.is_integer) return now.width() + 1;
  if (declared.members.empty()) return infinity;
  return static_cast<double>(first_beyond(declared.members, now.hi) - first_reaching(declared.members, now.lo));
}

bool Store::differs_from(const Box& other, int variable) const {
  if (box.bounds[variable] != other.bounds[variable]) return true;
  const int word = sets_[variable].word;
  if (word < 0) return false;
  const auto first = box.bits.begin() + word;
  return !std::equal(first, first + sets_[variable].words, other.bits.begin() + word);
}

void Store::copy_to(Box& other, int variable) const {
  other.bounds[variable] = box.bounds[variable];
  const BitSet& set = sets_[variable];
  if (set.word >= 0) std::copy_n(box.bits.begin() + set.word, set.words, other.bits.begin() + set.word);
}

std::vector<Interval> Store::holes(int variable) const {
  std::vector<Interval> missing;
  const Interval now = box.bounds[variable];
  if (!info_[variable].is_integer) return missing;
  if (sets_[variable].word >= 0) {
    for (double value = now.lo + 1; value < now.hi; ++value) {
      if (contains(variable, value)) continue;
      if (missing.empty() || missing.back().hi != value - 1) missing.push_back(value);
      missing.back().hi = value;
    }
    return missing;
  }
  const Members& members = info_[variable].members;
  for (std::size_t k = 1; k < members.size(); ++k) {
    const Interval gap(members[k - 1].hi + 1, members[k].lo - 1);
    if (!gap.is_empty() && gap.is_subset_of(now)) missing.push_back(gap);
  }
  return missing;
}

}  // namespace hybrid
