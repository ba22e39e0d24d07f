#include "improve/cover.hpp"

#include "tape/tape.hpp"

namespace hybrid {

std::vector<int> cover(const System& system, const Store& store, const std::vector<int>& order) {
  std::vector<int> roots;
  for (int variable = 0; variable < system.variable_count(); ++variable) roots.push_back(variable);
  for (const Row& row : system.rows) {
    if (row.defines >= 0 || row.inner != Interval::entire()) roots.push_back(row.node);
  }
  for (const Implication& implication : system.implications) roots.push_back(implication.node);
  const Subgraph graph(system.graph, roots);  // with every variable as a root, a variable's step is its own index

  std::vector<std::vector<int>> uses(graph.size());
  std::vector<char> has_two_values(graph.size()), varies(graph.size());
  for (int step = 0; step < graph.size(); ++step) {
    const Node& node = graph.nodes[step];
    graph.for_arguments(node, [&](int argument) { uses[argument].push_back(step); });
    if (node.op == Op::Variable) has_two_values[step] = node.is_integer && store[step].width() <= 1;
    if (node.op == Op::Linear && node.b == node.a + 1) has_two_values[step] = has_two_values[graph.terms[node.a].node];
    if (node.is_unary()) has_two_values[step] = has_two_values[node.a];
  }
  const auto is_linear = [&](const Node& node) {
    if (node.op == Op::Linear) return true;
    if (node.op == Op::Mul)
      return !varies[node.a] || !varies[node.b] || has_two_values[node.a] || has_two_values[node.b];
    if (node.op == Op::Div) return !varies[node.b];
    return node.is_unary() && has_two_values[node.a];
  };

  std::vector<int> fixed, reached;
  for (int variable : order) {
    if (store[variable].is_point()) continue;
    varies[variable] = true;
    reached.assign(1, variable);
    bool is_free = true;
    for (std::size_t k = 0; k < reached.size() && is_free; ++k) {
      for (int step : uses[reached[k]]) {
        if (!(is_free = is_linear(graph.nodes[step]))) break;
        if (!varies[step]) varies[step] = true, reached.push_back(step);
      }
    }
    if (is_free) continue;
    for (int step : reached) varies[step] = false;
    fixed.push_back(variable);
  }
  return fixed;
}

}  // namespace hybrid
