// The changes that led to the current domains, oldest first, each with what it replaced and why.
#pragma once

#include <cstdint>
#include <vector>

#include "domain/cause.hpp"
#include "interval/interval.hpp"

namespace hybrid {

// One piece of a box: the bounds of a variable, or one word of its bit set.
struct Piece {
  Piece(int of, const Interval& range) : variable(of), word(-1), bounds(range) {}
  Piece(int of, int index, std::uint64_t values) : variable(of), word(index), bits(values) {}

  int variable, word;
  union {
    Interval bounds;
    std::uint64_t bits;
  };
};

class Trail {
 public:
  struct Entry {
    template <class... Parts>
    explicit Entry(const Parts&... parts) : old(parts...) {}

    Piece old;
    Cause::Kind reason = Cause::Kind::Given;
    int reason_index = -1;
  };

  Trail(std::size_t variables, std::size_t words);

  std::size_t size() const { return entries_.size(); }
  const Entry& operator[](std::size_t position) const { return entries_[position]; }

  // Takes the parts of the piece that is about to be overwritten.
  template <class... Parts>
  void push(const Parts&... parts) {
    entries_.emplace_back(parts...);
  }

  // The entries from here on await their reason.
  std::size_t explained() const { return explained_; }
  // Gives it to them, and returns how many variables they changed.
  int explain(Cause cause);
  void leave_unexplained() {
    if (size() > sum_up_at_) sum_up();
    explained_ = size();
  }

  // A mark is a point to come back to. They are numbered from 0, oldest first.
  int marks() const { return static_cast<int>(marks_.size()); }
  std::size_t position(int mark) const { return marks_[mark]; }
  int mark();
  // Drops this mark and the later ones. Their entries stay.
  void release(int mark);
  // Drops the entries after this mark, and the later marks.
  void cut_back(int mark);
  // Drops everything, and starts a new epoch.
  void clear();
  // Tells whoever holds marks from an earlier epoch that they are void.
  void start_epoch() { ++epoch_; }
  std::uint64_t epoch() const { return epoch_; }

  // Visits the oldest entry of each piece that has changed since a position.
  template <class Visit>
  void for_changed(std::size_t first, Visit visit) {
    ++visit_;
    for (std::size_t k = first; k < size(); ++k) {
      const Piece& old = entries_[k].old;
      if (is_new(old.word < 0 ? old.variable : variables_ + old.word)) visit(entries_[k]);
    }
  }

 private:
  bool is_new(std::size_t piece) { return visited_[piece] != visit_ && (visited_[piece] = visit_, true); }
  std::size_t last_position() const { return marks_.empty() ? 0 : marks_.back(); }
  void sum_up();

  std::vector<Entry> entries_;
  std::vector<std::size_t> marks_;
  std::vector<std::uint64_t> visited_;  // for each piece, the last visit that met it
  std::size_t variables_, most_per_mark_, sum_up_at_, explained_ = 0;
  std::uint64_t visit_ = 0, epoch_ = 0;
};

}  // namespace hybrid
