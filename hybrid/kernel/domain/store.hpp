// The current domains, the trail that led to them, and a log of those that shrank enough to wake their constraints.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/bits.hpp"
#include "domain/system.hpp"
#include "domain/trail.hpp"

namespace hybrid {

// A copy of all the domains.
struct Box {
  std::vector<Interval> bounds;
  std::vector<std::uint64_t> bits;  // the values left to small integer domains; those outside the bounds mean nothing
};

// In increasing order of importance: a propagator wakes for its own kind and above.
enum class Change : std::uint8_t { Hole, Bounds, Fixed };

struct Event {
  int variable;
  Change change;
};

// An integer domain that is declared this wide or wider keeps only its bounds.
inline constexpr double widest_bit_set = 4096;

// Propagation stops when no domain loses more than this share of its width.
inline constexpr double fixpoint_ratio = 0.01;

// Whether going from `before` to the subset `after` is worth propagating.
bool is_significant(Interval before, Interval after, bool is_integer, double ratio = fixpoint_ratio);

// How much of its width a domain lost, from 0 to 1. It is 0 for a change that is not significant.
double share_lost(Interval before, Interval after);

class Store {
 public:
  // `keeps_holes` marks the integer variables from which single values will be removed.
  Store(const System& system, const std::vector<bool>& keeps_holes);

  int variable_count() const { return static_cast<int>(info_.size()); }
  const VariableInfo& info(int variable) const { return info_[variable]; }
  Interval operator[](int variable) const { return box.bounds[variable]; }

  // Both return false, and leave the domain as it was, if nothing would be left.
  bool narrow(int variable, Interval range) {
    const Interval& now = box.bounds[variable];
    return (range.lo <= now.lo && now.hi <= range.hi) ||
           shrink(variable, std::max(now.lo, range.lo), std::min(now.hi, range.hi));
  }
  // For an integer variable and a whole value. A large domain can only lose its ends.
  bool remove(int variable, double value);

  // Sixty-four values of an integer variable at once: bit k stands for first + k, which must be below 2^53 in size.
  std::uint64_t window(int variable, std::int64_t first) const;
  bool remove_window(int variable, std::int64_t first, std::uint64_t values);
  // Whether every removal takes effect, and not only one at an end.
  bool keeps_holes(int variable) const { return sets_[variable].word >= 0 || info_[variable].bounds.width() < 2; }

  // Puts the declared domain back.
  void reset(int variable);

  // These may widen domains, and wake nothing. The first two go on the trail like any other change.
  void set(const Piece& piece);
  void set(const Box& other);
  void undo(int mark);

  // The same piece, as it is now.
  Piece current(const Piece& piece) const {
    return piece.word < 0 ? Piece(piece.variable, box.bounds[piece.variable])
                          : Piece(piece.variable, piece.word, box.bits[piece.word]);
  }
  // Visits the pieces of `other` that are not as they are now.
  template <class Visit>
  void for_differences(const Box& other, Visit visit) const;

  bool contains(int variable, double value) const;
  // For a discrete variable: whether one value is left, and how many are (a large domain's holes may be counted).
  bool is_fixed(int variable) const {
    return box.bounds[variable].is_point() || (!info_[variable].is_integer && count(variable) == 1);
  }
  double count(int variable) const;
  // The closed ranges missing between the bounds of an integer variable.
  std::vector<Interval> holes(int variable) const;

  bool differs_from(const Box& other, int variable) const;
  void copy_to(Box& other, int variable) const;

  Box box;  // to read only: every change must go on the trail
  Trail trail{0, 0};
  std::vector<Event> events;
  std::uint64_t narrowings = 0;
  double ratio = fixpoint_ratio;

 private:
  struct BitSet {
    int word = -1;  // where it starts in the box, if the variable has one
    int words = 0;
    double base = 0;
  };

  // The ends come apart: packing them through the stack stalls the processor.
  void set_bounds(int variable, double lo, double hi) {
    Interval& bounds = box.bounds[variable];
    trail.push(variable, bounds);
    bounds.lo = lo, bounds.hi = hi;
  }
  void set_word(int variable, std::int64_t word, std::uint64_t bits) {
    if (bits == box.bits[word]) return;
    trail.push(variable, static_cast<int>(word), box.bits[word]);
    box.bits[word] = bits;
  }
  bool shrink(int variable, double lo, double hi);
  bool shrink_bit_set(int variable, std::int64_t first, std::int64_t last);
  Interval snap_to_members(int variable, Interval range) const;
  std::uint64_t members_in_window(int variable, double first) const;
  void flip(int variable, std::int64_t first, std::uint64_t values);
  bool has_bit(const BitSet& set, std::int64_t index) const {
    return (box.bits[set.word + (index >> 6)] >> (index & 63)) & 1;
  }

  std::vector<VariableInfo> info_;
  std::vector<BitSet> sets_;
};

template <class Visit>
void Store::for_differences(const Box& other, Visit visit) const {
  for (int variable = 0; variable < variable_count(); ++variable) {
    if (box.bounds[variable] != other.bounds[variable]) visit(Piece(variable, other.bounds[variable]));
    const BitSet& values = sets_[variable];
    for (int word = values.word; word < values.word + values.words; ++word) {
      if (box.bits[word] != other.bits[word]) visit(Piece(variable, word, other.bits[word]));
    }
  }
}

inline std::uint64_t Store::window(int variable, std::int64_t first) const {
  const Interval now = box.bounds[variable];
  const auto from = static_cast<double>(first);
  if (now.hi < from || now.lo > from + 63) return 0;
  const int lo = static_cast<int>(std::max(now.lo - from, 0.0)), hi = static_cast<int>(std::min(now.hi - from, 63.0));
  const BitSet& set = sets_[variable];
  if (set.word < 0) return bit_range(lo, hi) & members_in_window(variable, from);
  const std::int64_t index = first + lo - static_cast<std::int64_t>(set.base);
  const std::uint64_t* word = &box.bits[set.word + (index >> 6)];
  const int shift = static_cast<int>(index & 63);
  const std::uint64_t values = (word[0] >> shift) | (shift + hi - lo < 64 ? 0 : word[1] << (64 - shift));
  return (values << lo) & bit_range(lo, hi);
}

}  // namespace hybrid
