#include "propagate/hc4.hpp"

#include <algorithm>

#include "propagate/long_row.hpp"
#include "propagate/revisers.hpp"

namespace hybrid {
namespace {

class Comparison : public Propagator {
 public:
  Comparison(const Graph& graph, const Row& row) : tape_(graph, row.node), row_(row) {
    variables = tape_.variables;
    cost = 2 + tape_.cost();
    // A linear inequality reads one end of each domain and narrows the other.
    is_idempotent = tape_.is_linear_in_variables() && !row.outer.is_bounded();
  }

  bool propagate(Store& store) override { return tape_.evaluate(store) && tape_.impose(row_, store); }

  bool is_entailed(const Store& store) override {
    return tape_.evaluate_everywhere(store) && tape_.satisfies(row_, store);
  }

 protected:
  RowTape tape_;
  const Row row_;
};

// Only refutes, by the forward pass.
class Test : public Comparison {
 public:
  using Comparison::Comparison;

  bool propagate(Store& store) override { return tape_.evaluate(store) && tape_.may_satisfy(row_, store); }
};

class Definition : public Propagator {
 public:
  Definition(const Graph& graph, const Row& row) : tape_(graph, row.node), defined_(row.defines) {
    variables = tape_.variables;
    variables.push_back(defined_);
    cost = 2 + tape_.cost();
  }

  bool propagate(Store& store) override {
    return tape_.evaluate(store) && store.narrow(defined_, tape_.value()) && tape_.impose(store[defined_], store);
  }

  // Others may then read the derived domain as covering every point of the box.
  bool is_entailed(const Store& store) override {
    return tape_.evaluate_everywhere(store) && tape_.value().is_subset_of(store[defined_]) &&
           store.holes(defined_).empty();
  }

 protected:
  RowTape tape_;
  const int defined_;
};

class LongComparison : public Comparison {
 public:
  using Comparison::Comparison;

  bool propagate(Store& store) override {
    cost = Activity::cost_on(tape_);
    if (Activity(tape_, store).is_idle_in(row_.outer)) return true;
    cost += tape_.cost();
    return Comparison::propagate(store);
  }
};

class LongDefinition : public Definition {
 public:
  using Definition::Definition;

  bool propagate(Store& store) override {
    cost = Activity::cost_on(tape_);
    const Activity activity(tape_, store);
    if (activity.is_idle_in(store[defined_])) return store.narrow(defined_, activity.value);
    cost += tape_.cost();
    return Definition::propagate(store);
  }
};

std::unique_ptr<Propagator> make_hc4(const Graph& graph, const Row& row) {
  if (Activity::pays_on(graph, row)) {
    if (row.defines >= 0) return std::make_unique<LongDefinition>(graph, row);
    return std::make_unique<LongComparison>(graph, row);
  }
  if (row.defines >= 0) return std::make_unique<Definition>(graph, row);
  return std::make_unique<Comparison>(graph, row);
}

}  // namespace

Propagators make_revisers(const System& system, const Row& row) {
  const Graph& graph = system.graph;
  Propagators revisers;
  const auto add = [&](const char* method, std::unique_ptr<Propagator> reviser) {
    revisers.emplace_back(std::move(reviser))->cause.method = method;
  };
  add("HC4", make_hc4(graph, row));
  if (system.methods.empty() || row.defines >= 0 || row.is_unequal) return revisers;
  const auto has = [&](Method method) { return std::count(system.methods.begin(), system.methods.end(), method) > 0; };
  const std::vector<int> variables = revisers[0]->variables;
  const auto reals = static_cast<std::size_t>(std::count_if(
      variables.begin(), variables.end(), [&](int variable) { return !system.variables[variable].is_discrete(); }));
  if (reals == 0) return revisers;
  if (has(Method::Bc3) || has(Method::Bc4))
    add(has(Method::Bc3) ? "BC3" : "BC4", make_box_consistency(graph, row, !has(Method::Bc3)));
  if (has(Method::Monotonicity)) add("monotonicity", make_monotonicity(graph, row));
  if (has(Method::MeanValue)) add("mean value", make_mean_value(graph, row));
  const bool needs_hc4 = revisers.size() == 1 || reals < variables.size() || has(Method::Hc4) || has(Method::Bc4);
  if (needs_hc4) return revisers;
  revisers[0] = std::make_unique<Test>(graph, row);
  revisers[0]->cause.method = "evaluation";
  return revisers;
}

}  // namespace hybrid
