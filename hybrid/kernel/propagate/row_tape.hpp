// HC4-revise (Benhamou, Goualard, Granvilliers and Puget, 1999): a forward and a backward pass over one expression.
#pragma once

#include "domain/store.hpp"
#include "tape/tape.hpp"

namespace hybrid {

class RowTape : public Tape {
 public:
  RowTape(const Graph& graph, int node) : Tape(graph, {node}), root_(roots[0]) {}

  // The forward pass, on which all the rest builds. False if the expression is undefined all over the box.
  bool evaluate(const Store& store) { return forward(store.box.bounds.data()); }
  bool evaluate_everywhere(const Store& store) { return evaluate(store) && is_defined_everywhere(); }
  Interval value() const { return values[root_]; }

  // Whether some value may satisfy the row, and whether all certainly do.
  bool may_satisfy(const Row& row, const Store& store) const;
  bool satisfies(const Row& row, const Store& store) const;

  // The backward pass. False if no solution is left.
  bool impose(Interval range, Store& store);
  bool impose(const Row& row, Store& store);

  bool is_linear_in_variables() const { return size() <= variable_count + 1 && !nodes[root_].is_nonlinear(); }

 private:
  bool is_hole(Interval value, const Store& store) const;
  bool remove_from_last_variable(Store& store, double banned);

  int root_;
};

}  // namespace hybrid
