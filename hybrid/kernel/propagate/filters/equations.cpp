#include "propagate/filters/equations.hpp"

#include <algorithm>
#include <optional>

namespace hybrid {
namespace {

constexpr int most_summands = 5;

bool is_whole(Interval x) { return x.is_point() && x.lo == std::floor(x.lo) && x.mag() < 0x1p50; }

std::optional<Equation> as_equation(const System& system, const Row& row) {
  const Node& node = system.graph.nodes[row.node];
  if (row.is_unequal || node.is_nonlinear() || (row.defines < 0 && !is_whole(row.outer))) return std::nullopt;
  const bool is_sum = node.op == Op::Linear;
  if (is_sum && (!is_whole(node.offset) || node.b - node.a + (row.defines >= 0) > most_summands)) return std::nullopt;
  std::vector<Term> terms{{row.node, 1}};
  if (is_sum) terms.assign(system.graph.terms.begin() + node.a, system.graph.terms.begin() + node.b);
  if (row.defines >= 0) terms.push_back({row.defines, -1});

  Equation equation{{},
                    static_cast<std::int64_t>((row.defines < 0 ? row.outer.lo : 0) - (is_sum ? node.offset.lo : 0))};
  for (Term term : terms) {
    if (term.node >= system.variable_count() || !is_whole(term.weight) || term.weight.lo == 0) return std::nullopt;
    const VariableInfo& info = system.variables[term.node];
    const auto is_same = [&](Summand summand) { return summand.variable == term.node; };
    if (!info.is_integer || info.bounds.mag() * term.weight.mag() > 0x1p49) return std::nullopt;
    if (std::any_of(equation.summands.begin(), equation.summands.end(), is_same)) return std::nullopt;
    equation.summands.push_back({term.node, static_cast<std::int64_t>(term.weight.lo)});
  }
  return equation;
}

}  // namespace

std::vector<Equation> short_equations(const System& system) {
  std::vector<Equation> equations;
  for (const Row& row : system.rows) {
    auto equation = as_equation(system, row);
    if (!equation || equation->summands.size() < 2) continue;
    equation->row = static_cast<int>(&row - system.rows.data());
    equations.push_back(std::move(*equation));
  }
  return equations;
}

}  // namespace hybrid
