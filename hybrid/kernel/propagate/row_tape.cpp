#include "propagate/row_tape.hpp"

namespace hybrid {

bool RowTape::is_hole(Interval value, const Store& store) const {
  const Node& root = nodes[root_];
  if (root.op != Op::Variable || !root.is_integer || !value.is_point()) return false;
  return value.lo != std::floor(value.lo) || !store.contains(variables[root_], value.lo);
}

bool RowTape::may_satisfy(const Row& row, const Store& store) const {
  const Interval now = value();
  if (row.is_unequal) return !now.is_point() || now != row.outer;
  if ((row.excludes_lo && now.hi <= row.outer.lo) || (row.excludes_hi && now.lo >= row.outer.hi)) return false;
  return !(now & row.outer).is_empty() && !is_hole(row.outer, store);
}

bool RowTape::satisfies(const Row& row, const Store& store) const {
  if (row.is_unequal) return (value() & row.outer).is_empty() || is_hole(row.outer, store);
  return value().is_subset_of(row.inner);
}

bool RowTape::impose(Interval range, Store& store) {
  if (!restrict(root_, range) || !backward()) return false;
  for (int step = 0; step < variable_count; ++step) {
    if (!store.narrow(variables[step], values[step])) return false;
  }
  return true;
}

bool RowTape::impose(const Row& row, Store& store) {
  if (!may_satisfy(row, store)) return false;
  if (!row.is_unequal) return impose(row.outer, store);
  Interval allowed = value();
  const double banned = row.outer.lo;
  if (row.outer.is_point() && allowed.contains(banned) && nodes[root_].is_integer && banned == std::floor(banned)) {
    if (is_linear_in_variables() && !remove_from_last_variable(store, banned)) return false;
    if (allowed.lo == banned) allowed.lo = add_down(banned, 1);
    if (allowed.hi == banned) allowed.hi = sub_up(banned, 1);
  }
  return impose(allowed, store);
}

// With all other variables fixed, the banned value is a hole in the last one.
bool RowTape::remove_from_last_variable(Store& store, double banned) {
  const Node& root = nodes[root_];
  if (root.op == Op::Variable) return store.remove(variables[root_], banned);
  const Term* open = nullptr;
  Interval rest = banned - root.offset;
  for (int k = root.a; k < root.b; ++k) {
    const Term& term = terms[k];
    if (values[term.node].is_point()) {
      rest -= term.weight * values[term.node];
    } else if (open) {
      return true;
    } else {
      open = &term;
    }
  }
  if (!open || !nodes[open->node].is_integer) return true;
  const Interval hole = rest / open->weight;
  return !hole.is_point() || hole.lo != std::floor(hole.lo) || store.remove(variables[open->node], hole.lo);
}

}  // namespace hybrid
