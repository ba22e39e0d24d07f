#include "search/disjunctions.hpp"

namespace hybrid {
namespace {

constexpr double tolerance = 1e-7;

// What must be added to the value to bring it into the range.
double miss_of(double value, Interval range) {
  const double miss = std::clamp(value, range.lo, std::max(range.lo, range.hi)) - value;
  return std::fabs(miss) <= tolerance * (1 + std::fabs(value)) ? 0 : miss;
}

}  // namespace

Disjunctions::Disjunctions(const System& system)
    : flip_costs_(system.variables.size(), infinity), is_at_peace_(system.variables.size()) {
  std::vector<char> is_truth(system.variables.size());
  for (const Reified& reified : system.reified) is_truth[reified.variable] = true;
  const auto truths_in = [&](int root) {
    std::vector<Term> truths;
    const Node& node = system.graph.nodes[root];
    for (int k = node.a; node.op == Op::Linear && k < node.b; ++k) {
      const Term& term = system.graph.terms[k];
      if (term.node < system.variable_count() && is_truth[term.node]) truths.push_back(term);
    }
    return truths;
  };
  for (const Row& row : system.rows) {
    if (system.reified.empty() || row.defines >= 0 || row.is_unequal) continue;
    if (std::vector<Term> truths = truths_in(row.node); !truths.empty()) {
      rows_.push_back({row.outer, PointTape(system.graph, row.node), std::move(truths)});
    }
  }
  if (rows_.empty()) return;
  for (const Reified& reified : system.reified) {
    const int node = reified.when_true.node;
    comparisons_.push_back({reified, PointTape(system.graph, node), truths_in(node)});
  }
}

Disjunctions::Flip Disjunctions::cheapest_flip(const std::vector<Term>& truths, double miss,
                                               const std::vector<double>& point) const {
  Flip best;
  for (const Term& term : truths) {
    const bool is_true = point[term.node] > 0.5, helps = (term.weight.lo * miss > 0) != is_true;
    const double cost = flip_costs_[term.node] * std::max(1.0, std::fabs(miss / term.weight.lo));
    if (helps && cost < best.cost) best = {term.node, !is_true, cost};
  }
  return best;
}

Disjunctions::Flip Disjunctions::examine(const Store& store, const std::vector<double>& values, std::uint64_t& work) {
  if (rows_.empty()) return {};
  std::vector<double> point = values;
  // Presolve names a connective after its parts.
  for (Comparison& comparison : comparisons_) {
    const auto& [variable, when_true, when_false] = comparison.reified;
    is_at_peace_[variable] = true, flip_costs_[variable] = infinity;
    if (store.is_fixed(variable)) {
      point[variable] = store[variable].lo;
      continue;
    }
    const double value = comparison.tape.value(point.data());
    work += 2 + comparison.tape.size() / 2;
    const auto holds = [&](const Row& row) { return (miss_of(value, row.outer) == 0) != row.is_unequal; };
    const bool is_tied = holds(when_true) && holds(when_false);
    const bool is_true = !std::isnan(value) && (is_tied ? point[variable] > 0.5 : holds(when_true));
    point[variable] = is_true;
    const Row& other = is_true ? when_false : when_true;
    const double miss = std::isnan(value) ? 1 : other.is_unequal ? 0 : miss_of(value, other.outer);
    flip_costs_[variable] =
        comparison.truths.empty() ? std::fabs(miss) : cheapest_flip(comparison.truths, miss, point).cost;
  }
  Flip worst{-1, false, -1};
  for (LogicalRow& row : rows_) {
    const double miss = miss_of(row.tape.value(point.data()), row.range);
    work += 2 + row.tape.size() / 2;
    if (miss == 0) continue;
    for (const Term& term : row.truths) is_at_peace_[term.node] = false;
    const Flip flip = cheapest_flip(row.truths, miss, point);
    if (flip.variable >= 0 && flip.cost > worst.cost && !store.info(flip.variable).is_derived) worst = flip;
  }
  return worst;
}

}  // namespace hybrid
