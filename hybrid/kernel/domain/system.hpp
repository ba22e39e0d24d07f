// A problem as the kernel sees it: plain data, from which a contractor, a relaxation or a search is built.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "domain/filters.hpp"
#include "tape/graph.hpp"

namespace hybrid {

struct VariableInfo {
  Interval bounds;
  // Sorted, disjoint ranges that hold all its values; empty if it has no holes. For a real variable, each range
  // encloses exactly one listed value.
  std::vector<Interval> members;
  bool is_integer = false;
  bool is_derived = false;   // the other variables determine it, so it is never split
  bool is_constant = false;  // its two bounds are the same number
  Interval inner;            // the doubles that are certainly within its bounds
  // A relative and an absolute width, either of which is narrow enough. It stands in for the precision.
  std::optional<std::pair<double, double>> tolerance;

  bool is_discrete() const { return is_integer || !members.empty(); }
};

// A requirement on one node, which must also be defined.
struct Row {
  int node = 0;
  Interval outer = Interval::entire();            // every solution has its value in here
  Interval inner = Interval::entire();            // every value in here certainly satisfies the row, without slack
  bool excludes_lo = false, excludes_hi = false;  // the end of `outer` itself is not allowed
  bool is_unequal = false;                        // instead: the value differs from one number, which `outer` encloses
  bool is_relaxed = true;                         // false if other rows serve the linear relaxation better
  int defines = -1;                               // instead: the derived variable that equals the node
  Interval equals = Interval::empty();            // for an equation: encloses its one allowed value, without slack

  bool is_equation() const { return !equals.is_empty(); }
};

// A 0/1 variable that is 1 where `when_true` holds, and 0 where `when_false` does or their common node is undefined.
struct Reified {
  int variable;
  Row when_true, when_false;
};

// variable = options[index], where the options are nodes. Only the selected one must be defined.
struct Selection {
  int variable, index;
  std::vector<int> options;
};

// Where an integer variable has this value, the node lies in `range` or is undefined. It follows from a Reified or a
// Selection, and is stated apart for the linear relaxation.
struct Implication {
  int variable;
  double value;
  int node;
  Interval range;
};

// The contractors for arithmetic. The first five revise one row, and the others work on the whole system.
enum class Method : std::uint8_t { Hc4, Bc3, Bc4, Monotonicity, MeanValue, ThreeB, Cid, Acid, Newton, Lp };

// How the real variable to split is chosen.
enum class Branching : std::uint8_t {
  Auto,
  RoundRobin,
  LargestFirst,
  SmearMax,
  SmearSum,
  SmearMaxRelative,
  SmearSumRelative
};

struct System {
  Graph graph;
  std::vector<VariableInfo> variables;
  std::vector<Row> rows;
  std::vector<Reified> reified;
  std::vector<Selection> selections;
  std::vector<Implication> implications;
  Filters filters;
  int objective_estimate = -1;  // a node that is never above the objective, for the linear relaxation to use instead
  std::vector<Method> methods;  // none for the adaptive default
  Branching branching = Branching::Auto;
  bool keeps_all_holes = false;  // for constraints that it does not hold, and that may make some
  int objective = -1;            // the derived variable to minimise

  // Whether the row names a sum of reals. Splitting its variable narrows the sum wherever it occurs.
  bool names_direction(const Row& row) const {
    return row.defines >= 0 && row.defines != objective && !variables[row.defines].is_discrete() &&
           graph.nodes[row.node].op == Op::Linear;
  }

  int variable_count() const { return static_cast<int>(variables.size()); }
};

}  // namespace hybrid
