// Revisers of one row that are stronger than HC4 where a variable occurs in it more than once.
#pragma once

#include "propagate/propagator.hpp"
#include "propagate/row_tape.hpp"

namespace hybrid {

// They narrow real variables alone, and the row's HC4 answers for its entailment.
class Reviser : public Propagator {
 public:
  Reviser(const Graph& graph, const Row& row) : tape_(graph, row.node), row_(row) {
    variables = tape_.variables;
    priority = 2;
  }

  bool is_entailed(const Store&) override { return true; }

 protected:
  // The forward pass on `box_`. False if the expression is undefined all over it.
  bool evaluate() {
    cost += tape_.cost();
    return tape_.forward(box_.data());
  }

  // Copies the row's own domains to `box_`, and evaluates it.
  bool start(const Store& store) {
    cost = 2;
    box_.resize(store.variable_count());
    for (int variable : variables) box_[variable] = store[variable];
    return evaluate();
  }

  // After evaluate: false if the slopes do not bound the differences.
  bool differentiate() {
    cost += tape_.cost();
    if (!tape_.is_defined_everywhere()) return false;
    tape_.gradient(tape_.roots[0], slopes_);
    return true;
  }

  RowTape tape_;
  const Row row_;
  // Indexed like the store. One revision ends before the next starts, so all can share it.
  inline static thread_local std::vector<Interval> box_;
  std::vector<Interval> slopes_;
};

// With `only_repeated`, for the variables that occur more than once.
std::unique_ptr<Propagator> make_box_consistency(const Graph& graph, const Row& row, bool only_repeated);
std::unique_ptr<Propagator> make_monotonicity(const Graph& graph, const Row& row);
std::unique_ptr<Propagator> make_mean_value(const Graph& graph, const Row& row);

}  // namespace hybrid
