// What a contractor and its search tell whoever watches them. It must not change what they do.
#pragma once

#include <cstdint>

#include "domain/cause.hpp"
#include "interval/interval.hpp"

namespace hybrid {

class Store;

enum class Fate : std::uint8_t { Refuted, Closed, Leaf, Split };

class Observer {
 public:
  virtual ~Observer() = default;

  // The cause is behind the trail's unexplained entries; there may be none. If it left no solution, the domains mean
  // nothing. Trials that are taken back, as in shaving, are not told.
  virtual void ran(Cause cause, const Store& store, bool is_alive) = 0;

  // The trail's entries from `first` on were given from outside, or are about to be undone.
  virtual void moved(std::size_t first, const Store& store) = 0;

  // The search goes to a child of the node numbered `parent`, whose domains the store holds again, and is about to cut
  // `variable` down to `range`. Nodes are numbered from 1 in each search. A root or an adopted node has parent 0, no
  // variable, and its own domains.
  virtual void entered(std::uint64_t node, std::uint64_t parent, int variable, Interval range, const Store& store) = 0;

  // What became of the node that was last entered. A closed one is within the gap.
  virtual void left(Fate fate, const Store& store) = 0;
};

}  // namespace hybrid
