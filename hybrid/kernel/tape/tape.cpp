#include "tape/tape.hpp"

#include <algorithm>

#include "interval/reverse.hpp"
#include "tape/operations.hpp"

namespace hybrid {
namespace {

constexpr int cost_of_libm_call = 12;

}  // namespace

Subgraph::Subgraph(const Graph& whole, const std::vector<int>& whole_roots) {
  // A system has a tape for each row, so none may cost time in proportion to the whole graph. An entry counts only if
  // `reached` confirms it, and so the table is never cleared.
  static thread_local std::vector<int> table;
  if (table.size() < whole.nodes.size()) table.resize(whole.nodes.size());
  int* const step_of = table.data();
  std::vector<int> reached;
  reached.reserve(16);
  std::size_t term_count = 0, variable_total = 0;
  const auto reach = [&](int node) {
    if (step_of[node] < static_cast<int>(reached.size()) && reached[step_of[node]] == node) return;
    step_of[node] = static_cast<int>(reached.size());
    reached.push_back(node);
    const Node& own = whole.nodes[node];
    term_count += own.op == Op::Linear ? own.b - own.a : 0;
    variable_total += own.op == Op::Variable;
  };
  for (int root : whole_roots) {
    whole.require_node(root);
    reach(root);
  }
  for (std::size_t next = 0; next < reached.size(); ++next) whole.for_arguments(whole.nodes[reached[next]], reach);
  std::sort(reached.begin(), reached.end());
  nodes.reserve(reached.size()), terms.reserve(term_count), variables.reserve(variable_total);

  for (int index : reached) {
    step_of[index] = size();
    Node node = whole.nodes[index];
    if (node.op == Op::Variable) {
      variables.push_back(index);
    } else if (node.op == Op::Linear) {
      const int first = static_cast<int>(terms.size());
      for (int k = node.a; k < node.b; ++k) terms.push_back({step_of[whole.terms[k].node], whole.terms[k].weight});
      node.a = first;
      node.b = static_cast<int>(terms.size());
    } else {
      node.a = step_of[node.a];
      node.b = step_of[node.b];
    }
    nodes.push_back(node);
  }
  variable_count = static_cast<int>(variables.size());
  for (int root : whole_roots) roots.push_back(step_of[root]);
}

Tape::Tape(const Graph& whole, const std::vector<int>& whole_roots)
    : Subgraph(whole, whole_roots),
      values(nodes.size()),
      pending_(nodes.size()),
      product_(terms.size()),
      before_(terms.size()),
      cost_(static_cast<int>(terms.size())) {
  is_partial_.reserve(nodes.size());
  for (const Node& node : nodes) {
    is_partial_.push_back(is_partial(node));
    if (node.op == Op::Variable) continue;
    const bool calls_libm =
        node.op == Op::Call || node.op == Op::Pow || node.op == Op::PowWhole || node.op == Op::Atan2;
    cost_ += calls_libm ? cost_of_libm_call : node.op == Op::FloorDiv || node.op == Op::Mod ? 6 : 2;
  }
}

bool Tape::forward(const Interval* box) {
  for (int step = 0; step < variable_count; ++step) values[step] = box[variables[step]];
  for (int step = variable_count, end = size(); step < end; ++step) {
    const Node& node = nodes[step];
    Interval value = node.offset;
    if (node.op == Op::Linear) {
      for (int k = node.a; k < node.b; ++k) {
        before_[k] = value;
        product_[k] = scaled(terms[k].weight, values[terms[k].node]);
        value = plus(value, product_[k]);
      }
    } else {
      value = evaluate(node, values[node.a], values[node.b]);
      // Sums and products of whole doubles are whole doubles, however they round.
      if (node.is_integer && node.op != Op::Mul) value = integer_hull(value);
      if (value.is_empty()) return false;
    }
    values[step] = value;
    pending_[step] = is_partial_[step];
  }
  return true;
}

bool Tape::backward() {
  for (int step = size() - 1; step >= variable_count; --step) {
    if (!pending_[step]) continue;
    pending_[step] = false;
    const Node& node = nodes[step];
    if (node.op == Op::Linear) {
      if (!backward_linear(node, values[step])) return false;
      continue;
    }
    Interval a = values[node.a], b = values[node.b];
    project(node, values[step], a, b);
    if (!restrict(node.a, a) || (!node.is_unary() && !restrict(node.b, b))) return false;
  }
  return true;
}

// Each term lies in the target less the other terms. Summing those from both ends avoids subtracting the term
// from the total, which would cancel badly beside one huge bound and fail beside an infinite one.
bool Tape::backward_linear(const Node& node, Interval target) {
  Interval rest = target;
  for (int k = node.b - 1; k >= node.a; --k) {
    const Interval allowed = plus(rest, -before_[k]);
    if (allowed.lo > product_[k].lo || allowed.hi < product_[k].hi) {
      const Term& term = terms[k];
      const bool is_unit = term.weight.is_point() && std::fabs(term.weight.lo) == 1;
      const Interval range =
          is_unit ? (term.weight.lo > 0 ? allowed : -allowed) : mul_rev(term.weight, allowed, values[term.node]);
      if (!restrict(term.node, range)) return false;
    }
    rest = plus(rest, -product_[k]);
  }
  return true;
}

bool Tape::is_defined_everywhere() const {
  for (int step = variable_count; step < size(); ++step) {
    if (!is_defined_at(step)) return false;
  }
  return true;
}

bool Tape::is_defined_at(int step) const {
  const Node& node = nodes[step];
  return !is_partial_[step] || is_defined(node, values[node.a], values[node.b]);
}

void Tape::gradient(int step, std::vector<Interval>& adjoint) const {
  adjoint.assign(nodes.size(), 0);
  adjoint[step] = 1;
  for (; step >= variable_count; --step) {
    const Node& node = nodes[step];
    if (node.op == Op::Linear) {
      for (int k = node.a; k < node.b; ++k) adjoint[terms[k].node] += scaled(terms[k].weight, adjoint[step]);
    } else {
      const IntervalPair slopes = partials(node, values[node.a], values[node.b]);
      adjoint[node.a] += adjoint[step] * slopes.first;
      adjoint[node.b] += adjoint[step] * slopes.second;
    }
  }
  adjoint.resize(variable_count);
}

}  // namespace hybrid
