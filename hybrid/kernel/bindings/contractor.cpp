#include "propagate/contractor.hpp"

#include <nanobind/stl/map.h>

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

bool cut_down(Contractor& contractor, int variable, Bounds bounds, const std::vector<Bounds>& holes) {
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

bool narrow(Contractor& contractor, int variable, Bounds bounds, const std::vector<Bounds>& holes) {
  const bool is_alive = cut_down(contractor, variable, bounds, holes);
  contractor.take_as_given();
  return is_alive;
}

std::vector<std::pair<std::uint64_t, std::uint64_t>> counts_of(const Contractor& contractor) {
  std::vector<std::pair<std::uint64_t, std::uint64_t>> counts;
  for (const Contractor::Counts& count : contractor.counts) counts.emplace_back(count.narrowings, count.failures);
  return counts;
}

std::vector<std::tuple<int, Bounds, Cause::Kind, int>> bound_changes(const Contractor& contractor) {
  std::vector<std::tuple<int, Bounds, Cause::Kind, int>> changes;
  for (std::size_t k = 0; k < contractor.store.trail.size(); ++k) {
    const Trail::Entry& entry = contractor.store.trail[k];
    if (entry.old.word < 0)
      changes.emplace_back(entry.old.variable, to_bounds(entry.old.bounds), entry.reason, entry.reason_index);
  }
  return changes;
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
  module.def(
      "is_significant",
      [](Bounds before, Bounds after, bool is_integer) {
        return rounding_upward([&] { return is_significant(to_interval(before), to_interval(after), is_integer); });
      },
      "before"_a, "after"_a, "is_integer"_a,
      "Whether going from these bounds to those within them is worth propagating.");

  nb::enum_<Cause::Kind>(module, "Cause")
      .value("ROW", Cause::Kind::Row)
      .value("REIFIED", Cause::Kind::Reified)
      .value("SELECTION", Cause::Kind::Selection)
      .value("FILTER", Cause::Kind::Filter)
      .value("STAGE", Cause::Kind::Stage)
      .value("RELAXATION", Cause::Kind::Relaxation)
      .value("CUTOFF", Cause::Kind::Cutoff)
      .value("DECISION", Cause::Kind::Decision)
      .value("GIVEN", Cause::Kind::Given);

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
            contractor.take_as_given();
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
      .def("mark", &Contractor::mark, "A point on the trail to come back to. A search on this contractor voids it.")
      .def(
          "undo",
          [](Contractor& contractor, int mark) {
            require_index(mark, contractor.store.trail.marks());
            contractor.undo(mark);
            contractor.store.trail.start_epoch();
          },
          "mark"_a, "Goes back to a mark, and drops the later ones.")
      .def("trail", bound_changes, "Each change of bounds: the variable, its old bounds, and the cause with its index.")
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
      .def_prop_ro("counts", counts_of,
                   "By the value of each cause: the domains that it narrowed, and its failures, outside trials.")
      .def_ro("work", &Contractor::work)
      .def_prop_ro("narrowings", [](const Contractor& contractor) { return contractor.store.narrowings; });
}

}  // namespace hybrid
