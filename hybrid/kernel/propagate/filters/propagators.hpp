// The finite-domain filters, one file each. A store given here holds the declared domains.
//
// The search copies boxes and keeps no trail. So what a filter remembers between calls is only ever a hint, which it
// checks against the box before use.
#pragma once

#include <memory>

#include "propagate/propagator.hpp"

namespace hybrid {

using Filter = std::unique_ptr<Propagator>;

// These answer for the entailment of the whole all-different. The next three only add to their pruning.
void add_value_elimination(const AllDifferent& constraint, Propagators& propagators);
Filter make_union_count(const Terms& terms);
Filter make_hall_intervals(const Terms& terms);
// Null if the domains are too large to list.
Filter make_matching(const AllDifferent& constraint, const Store& store);

Filter make_hull(const Hull& hull);
Filter make_cardinality(const Cardinality& constraint, const Store& store, bool is_forward_checking);

// Null if its bit matrix would be too large.
Filter make_binary_table(const Table& table, const Store& store, bool is_forward_checking);
Filter make_compact_table(const Table& table, const Store& store, bool is_forward_checking);

void add_linear_filters(const System& system, const Store& store, Propagators& propagators);

// For a filter that repeats what another one enforces.
class Redundant : public Propagator {
 public:
  bool is_entailed(const Store&) override { return true; }
};

}  // namespace hybrid
