// The search's branching rules, for a tree that is grown in Python.
#include "search/branching.hpp"
// After it, since Bounds would shadow one of its enumerators.
#include "bindings/common.hpp"

namespace hybrid {

void bind_brancher(nb::module_& module) {
  using namespace nb::literals;

  nb::class_<Decision>(module, "Decision", "One side of a split.")
      .def_ro("variable", &Decision::variable)
      .def_ro("is_far", &Decision::is_far)
      .def_prop_ro("range", [](const Decision& decision) { return to_bounds(decision.range); });

  nb::class_<Brancher>(module, "Brancher", "Chooses the variable to split, and where.")
      .def(
          "__init__",
          [](Brancher* self, System system, Contractor& contractor, double precision, const std::vector<int>& unsplit) {
            if (contractor.store.variable_count() != system.variable_count()) throw std::invalid_argument("mismatch");
            for (int variable : unsplit) {
              require_index(variable, system.variables.size());
              system.variables[variable].is_derived = true;
            }
            rounding_upward([&] { new (self) Brancher(system, contractor.store.box, precision); });
          },
          "system"_a, "contractor"_a, "precision"_a, "unsplit"_a, "The contractor's box is the root.")
      .def(
          "choose",
          [](Brancher& brancher, Contractor& contractor, const Decision* previous,
             const Advice* advice) -> std::optional<std::pair<Decision, Decision>> {
            const int count = brancher.variable_count();
            if (contractor.store.variable_count() != count ||
                (advice && static_cast<int>(advice->point.size()) != count))
              throw std::invalid_argument("mismatch");
            const int last = previous ? previous->variable : -1;
            const auto split = rounding_upward([&] { return brancher.choose(contractor, last, advice); });
            if (!split) return std::nullopt;
            return {{split->first, split->second}};
          },
          "contractor"_a, "previous"_a.none(), "advice"_a.none(),
          "The side to take first and the other; None at a leaf.")
      .def(
          "learn",
          [](Brancher& brancher, const Decision& decision, double value, double cutoff) {
            require_index(decision.variable, static_cast<std::size_t>(brancher.variable_count()));
            brancher.learn_outcome(decision, value, cutoff);
          },
          "decision"_a, "value"_a, "cutoff"_a, "The relaxation's value after a decision; infinite if the node failed.");
}

}  // namespace hybrid
