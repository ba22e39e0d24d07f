#include "tape/graph.hpp"

#include <stdexcept>

#include "tape/operations.hpp"

namespace hybrid {

void Graph::require_node(int node) const {
  if (node < 0 || node >= static_cast<int>(nodes.size())) throw std::invalid_argument("no such node");
}

int Graph::add_variable(bool is_integer) {
  if (variable_count != static_cast<int>(nodes.size())) throw std::invalid_argument("variables must come first");
  nodes.emplace_back().is_integer = is_integer;
  return variable_count++;
}

int Graph::add_linear(const std::vector<Term>& summands, Interval offset, bool is_integer) {
  for (const Term& term : summands) require_node(term.node);
  Node node;
  node.op = Op::Linear;
  node.is_integer = is_integer;
  node.a = static_cast<int>(terms.size());
  for (const Term& term : summands) {
    if (nodes[term.node].is_constant()) {
      offset += term.weight * nodes[term.node].offset;
    } else {
      terms.push_back(term);
    }
  }
  node.b = static_cast<int>(terms.size());
  node.offset = offset;
  nodes.push_back(node);
  return static_cast<int>(nodes.size()) - 1;
}

int Graph::add_power(int base, std::int64_t exponent) {
  require_node(base);
  Node node;
  node.op = Op::Power;
  node.a = node.b = base;
  node.exponent = exponent;
  node.is_integer = nodes[base].is_integer && exponent >= 0;
  return add_nonlinear(node);
}

int Graph::add_operation(const std::string& name, int a, int b, bool is_integer) {
  Node node;
  node.function = find_function(name);
  node.a = a;
  node.b = node.function ? a : b;
  node.is_integer = is_integer;
  require_node(node.a);
  require_node(node.b);
  if (node.function) {
    node.op = Op::Call;
  } else if (name == "*" || name == "/") {
    node.op = name == "*" ? Op::Mul : Op::Div;
  } else if (name == "min" || name == "max") {
    node.op = name == "min" ? Op::Min : Op::Max;
  } else if (name == "**" || name == "**whole") {
    node.op = name == "**" ? Op::Pow : Op::PowWhole;
  } else if (name == "//" || name == "%") {
    node.op = name == "//" ? Op::FloorDiv : Op::Mod;
  } else if (name == "atan2") {
    node.op = Op::Atan2;
  } else {
    throw std::invalid_argument("no operation is named " + name);
  }
  return add_nonlinear(node);
}

// Folds constants, so that pi * x is linear. What may be undefined stays a node, to fail where it is evaluated.
int Graph::add_nonlinear(Node node) {
  const Node a = nodes[node.a], b = nodes[node.b];
  node.a_is_integer = a.is_integer;
  node.b_is_integer = b.is_integer;
  if (a.is_constant() && b.is_constant() && is_defined(node, a.offset, b.offset)) {
    return add_linear({}, evaluate(node, a.offset, b.offset), node.is_integer);
  }
  if (node.op == Op::Mul && a.is_constant()) return add_linear({{node.b, a.offset}}, 0, node.is_integer);
  if (node.op == Op::Mul && b.is_constant()) return add_linear({{node.a, b.offset}}, 0, node.is_integer);
  if (node.op == Op::Div && b.is_constant() && !b.offset.contains(0)) {
    return add_linear({{node.a, 1 / b.offset}}, 0, node.is_integer);
  }
  nodes.push_back(node);
  return static_cast<int>(nodes.size()) - 1;
}

}  // namespace hybrid
