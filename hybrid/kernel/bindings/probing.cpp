#include "presolve/probing.hpp"

#include <nanobind/stl/shared_ptr.h>

#include "bindings/common.hpp"
#include "separate/implied.hpp"

namespace hybrid {
namespace {

using namespace nb::literals;

template <class Kind>
void bind_separator(nb::module_& module, const char* name) {
  nb::class_<Kind, Separator>(module, name).def(nb::init<std::shared_ptr<SharedImplications>>(), "implications"_a);
}

}  // namespace

void bind_probing(nb::module_& module) {
  nb::class_<SharedImplications>(module, "Implications",
                                 "What probing has found to follow from each value of a 0/1 variable.")
      .def(nb::init<>())
      .def_prop_ro("are_known", [](const SharedImplications& self) { return !self.get()->box.empty(); });

  module.def(
      "probe",
      [](const System& system, Contractor& contractor, double work, double seconds, SharedImplications& found) {
        if (contractor.store.variable_count() != system.variable_count()) throw std::invalid_argument("mismatch");
        contractor.deadline = Deadline(seconds);
        return without_gil([&] { return probe(system, contractor, work, found); });
      },
      "system"_a, "contractor"_a, "work"_a, "seconds"_a, "found"_a,
      "Narrows the contractor's box, and replaces what was found. False if the box holds no solution.");

  bind_separator<BigMSeparator>(module, "BigMSeparator");
  bind_separator<ImpliedBoundSeparator>(module, "ImpliedBoundSeparator");
  bind_separator<CliqueSeparator>(module, "CliqueSeparator");
}

}  // namespace hybrid
