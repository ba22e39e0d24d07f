#include "propagate/contractor.hpp"

#include "bindings/common.hpp"

namespace hybrid {
namespace {

using namespace nb::literals;

// The hole must lie within the exact integers. A large domain keeps it only while it covers an end.
bool cut_hole(Store& store, int variable, Interval hole) {
  const Interval now = store[variable];
  hole &= now;
  if (hole.is_empty()) return true;
  if (hole.lo == now.lo) return store.narrow(variable, {add_down(hole.hi, 1), infinity});
  if (hole.hi == now.hi) return store.narrow(variable, {-infinity, sub_up(hole.lo, 1)});
  for (double value = hole.lo; value <= hole.hi && value < hole.lo + 4096; ++value) store.remove(variable, value);
  return true;
}

bool narrow(Contractor& contractor, int variable, Bounds bounds, const std::vector<Bounds>& holes) {
  Store& store = contractor.store;
  require_index(variable, store.variable_count());
  const Interval range = to_interval(bounds);
  return rounding_upward([&] {
    if (!store.narrow(variable, range)) return false;
    for (Bounds hole : holes) {
      const Interval whole = integer_hull(to_interval(hole) & Interval(1 - 0x1p53, 0x1p53 - 1));
      if (store.info(variable).is_integer && !cut_hole(store, variable, whole)) return false;
    }
    contractor.wake(variable);
    return true;
  });
}

std::vector<int> changed_since(const Contractor& contractor, const Box& earlier) {
  const Store& store = contractor.store;
  std::vector<int> changed;
  for (int variable = 0; variable < store.variable_count(); ++variable) {
    if (store.differs_from(earlier, variable)) changed.push_back(variable);
  }
  return changed;
}

const Box& fitting(const Box& box, const Contractor& contractor) {
  const Box& own = contractor.store.box;
  if (box.bounds.size() != own.bounds.size() || box.bits.size() != own.bits.size()) {
    throw std::invalid_argument("the box comes from another system");
  }
  return box;
}

}  // namespace

void bind_contractor(nb::module_& module) {
  module.attr("FIXPOINT_RATIO") = fixpoint_ratio;

  nb::class_<Box>(module, "Box", "A copy of a contractor's domains.");

  nb::class_<Contractor>(module, "Contractor", "HC4 and the finite-domain filters, on one box.")
      .def(
          "__init__",
          [](Contractor* self, const System& system) { rounding_upward([&] { new (self) Contractor(system); }); },
          "system"_a)
      .def("narrow", narrow, "variable"_a, "bounds"_a, "holes"_a = std::vector<Bounds>(),
           "Intersects a domain and wakes its constraints. False if nothing is left.")
      .def(
          "reset",
          [](Contractor& contractor, int variable) {
            require_index(variable, contractor.store.variable_count());
            contractor.store.reset(variable);
          },
          "variable"_a, "Puts a declared domain back.")
      .def(
          "wake",
          [](Contractor& contractor, int variable) {
            require_index(variable, contractor.store.variable_count());
            contractor.wake(variable);
          },
          "variable"_a)
      .def("wake_all", &Contractor::wake_all)
      .def(
          "propagate",
          [](Contractor& contractor, double seconds) {
            contractor.deadline = Deadline(seconds);
            return without_gil([&] { return contractor.propagate(); });
          },
          "seconds"_a = infinity, "False if no solution is left.")
      .def("is_entailed", [](Contractor& contractor) { return without_gil([&] { return contractor.is_entailed(); }); })
      .def("save", [](const Contractor& contractor) { return contractor.store.box; })
      .def(
          "restore", [](Contractor& contractor, const Box& box) { contractor.restore(fitting(box, contractor)); },
          "box"_a)
      .def(
          "changed_since",
          [](const Contractor& contractor, const Box& box) {
            return changed_since(contractor, fitting(box, contractor));
          },
          "box"_a)
      .def(
          "bounds",
          [](const Contractor& contractor, int variable) {
            require_index(variable, contractor.store.variable_count());
            return to_bounds(contractor.store[variable]);
          },
          "variable"_a)
      .def(
          "holes",
          [](const Contractor& contractor, int variable) {
            require_index(variable, contractor.store.variable_count());
            std::vector<std::pair<std::int64_t, std::int64_t>> holes;
            for (Interval hole : contractor.store.holes(variable))
              holes.emplace_back(static_cast<std::int64_t>(hole.lo), static_cast<std::int64_t>(hole.hi));
            return holes;
          },
          "variable"_a)
      .def(
          "box", [](const Contractor& contractor) { return to_box_array(contractor.store.box.bounds); },
          "A row of (lo, hi) for each variable.")
      .def_ro("work", &Contractor::work)
      .def_prop_ro("narrowings", [](const Contractor& contractor) { return contractor.store.narrowings; });
}

}  // namespace hybrid
