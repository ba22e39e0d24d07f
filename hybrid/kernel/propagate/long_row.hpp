// One quick pass over a long sum of variables, which most often shows that its row can narrow nothing.
#pragma once

#include <algorithm>

#include "propagate/row_tape.hpp"

namespace hybrid {

class Activity {
 public:
  static bool pays_on(const Graph& graph, const Row& row) {
    const Node& node = graph.nodes[row.node];
    if (node.op != Op::Linear || node.b - node.a < shortest || row.is_unequal || row.outer.is_empty()) return false;
    return std::all_of(graph.terms.begin() + node.a, graph.terms.begin() + node.b,
                       [&](const Term& term) { return term.node < graph.variable_count; });
  }

  static int cost_on(const RowTape& tape) { return 2 + tape.variable_count / 4; }

  Activity(const RowTape& tape, const Store& store) {
    const Interval* box = store.box.bounds.data();
    Interval sum = tape.nodes.back().offset;
    double widest = 0;
    for (const Term& term : tape.terms) {
      const Interval product = scaled(term.weight, box[tape.variables[term.node]]);
      sum = plus(sum, product);
      widest = std::max(widest, product.hi - product.lo);
      open_below_ += product.lo == -infinity, open_above_ += product.hi == infinity;
    }
    value = sum, widest_ = widest;
  }

  // Whether every term can take each of its values with the sum in `range`. A wrong yes would lose no solution, so the
  // rounding here does not matter. A sum with nothing left open is never idle: it may have to be refuted.
  bool is_idle_in(Interval range) const {
    return widest_ > 0 && has_room(value.hi <= range.hi, range.hi - value.lo, open_below_) &&
           has_room(value.lo >= range.lo, value.hi - range.lo, open_above_);
  }

  Interval value;

 private:
  static constexpr int shortest = 8;

  bool has_room(bool always_holds, double room, int open_ends) const {
    return always_holds || (open_ends == 0 ? room >= widest_ : open_ends > 1);
  }

  double widest_ = 0;
  int open_below_ = 0, open_above_ = 0;  // the terms without a bound on that side
};

}  // namespace hybrid
