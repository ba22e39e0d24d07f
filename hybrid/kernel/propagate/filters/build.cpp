#include "propagate/filters/build.hpp"

#include "base/deadline.hpp"
#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"

namespace hybrid {
namespace {

// Gives this cause to the propagators at the end that have none yet.
void label(Propagators& propagators, int index, const char* method) {
  for (auto last = propagators.rbegin(); last != propagators.rend(); ++last) {
    if ((*last)->cause.kind != Cause::Kind::Filter || (*last)->cause.index >= 0) break;
    (*last)->cause = {Cause::Kind::Filter, index, method};
  }
}

void add_all_different(const AllDifferent& constraint, int index, const Store& store, Propagators& propagators) {
  bool wants_bounds = constraint.strength == Strength::Intervals;
  if (constraint.strength == Strength::Matching) {
    Filter matching = make_matching(constraint, store);
    // Hall intervals see what the matching cannot: values that only large domains hold.
    wants_bounds = !matching || !matching->is_idempotent;
    if (matching) propagators.push_back(std::move(matching));
    label(propagators, index, "matching");
  }
  if (!constraint.exceptions.empty()) return;
  if (wants_bounds) propagators.push_back(make_hall_intervals(constraint.terms));
  label(propagators, index, "Hall intervals");
  if (constraint.strength == Strength::UnionCount) propagators.push_back(make_union_count(constraint.terms));
  label(propagators, index, "counting values");
}

}  // namespace

std::vector<int> Filters::variables() const {
  std::vector<int> found;
  const auto add = [&](const Terms& terms) {
    for (Shifted term : terms) found.push_back(term.variable);
  };
  for (const AllDifferent& constraint : all_different) add(constraint.terms);
  for (const Cardinality& constraint : cardinalities)
    add(constraint.terms), add(constraint.least), add(constraint.most);
  for (const Table& table : tables) found.insert(found.end(), table.variables.begin(), table.variables.end());
  return found;
}

void add_filters(const System& system, const Store& store, Propagators& propagators) {
  const Filters& filters = system.filters;
  const bool is_forward_checking = filters.is_forward_checking;
  const Deadline deadline;
  int index = 0;
  for (const AllDifferent& constraint : filters.all_different) {
    deadline.give_up_if_passed();
    add_value_elimination(constraint, propagators);
    label(propagators, index, "value elimination");
    if (!is_forward_checking && constraint.terms.size() > 2) add_all_different(constraint, index, store, propagators);
    ++index;
  }
  for (const Cardinality& constraint : filters.cardinalities) {
    deadline.give_up_if_passed();
    propagators.push_back(make_cardinality(constraint, store, is_forward_checking));
    label(propagators, index++, "flow");
  }
  for (const Table& table : filters.tables) {
    deadline.give_up_if_passed();
    Filter filter = table.variables.size() == 2 ? make_binary_table(table, store, is_forward_checking) : nullptr;
    propagators.push_back(filter ? std::move(filter) : make_compact_table(table, store, is_forward_checking));
    label(propagators, index++, "table");
  }
  if (is_forward_checking) return;
  for (const Hull& hull : filters.hulls) {
    propagators.push_back(make_hull(hull));
    label(propagators, index++, "convex hull");
  }
  add_linear_filters(system, store, propagators);
}

}  // namespace hybrid
