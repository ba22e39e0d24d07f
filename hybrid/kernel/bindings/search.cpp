#include "search/search.hpp"

#include <nanobind/stl/variant.h>

#include "bindings/common.hpp"

namespace hybrid {
namespace {

MemoryBudget budget_of(double bytes) {
  if (std::isnan(bytes)) throw std::invalid_argument("the number of bytes is NaN");
  return MemoryBudget(static_cast<std::int64_t>(std::clamp(bytes, 0.0, 1e18)));
}

}  // namespace

void bind_search(nb::module_& module) {
  using namespace nb::literals;

  nb::enum_<Stop>(module, "Stop", "Why the search loop came back.")
      .value("FINISHED", Stop::Finished)
      .value("PAUSED", Stop::Paused)
      .value("NODE", Stop::Node)
      .value("LEAVES", Stop::Leaves);

  nb::class_<MemoryBudget>(module, "MemoryBudget", "Bytes for open nodes, which searches on any thread share by need.")
      .def(
          "__init__", [](MemoryBudget* self, double bytes) { new (self) MemoryBudget(budget_of(bytes)); }, "limit"_a)
      .def_prop_ro("limit", &MemoryBudget::limit)
      .def_prop_ro("used", &MemoryBudget::used);

  nb::class_<Search::Experience>(module, "Experience", "What a search has learned about its splits.");

  nb::class_<Search>(module, "Search", "The search loop, from the contractor's current box.")
      .def(
          "__init__",
          [](Search* self, const System& system, Contractor& contractor, double precision,
             const std::variant<MemoryBudget, double>& memory_limit, std::size_t leaves_per_stop) {
            if (contractor.store.variable_count() != system.variable_count()) throw std::invalid_argument("mismatch");
            const double* bytes = std::get_if<double>(&memory_limit);
            const MemoryBudget budget = bytes ? budget_of(*bytes) : std::get<MemoryBudget>(memory_limit);
            const SearchOptions options{precision, budget, std::max<std::size_t>(1, leaves_per_stop)};
            rounding_upward([&] { new (self) Search(system, contractor, options); });
          },
          "system"_a, "contractor"_a, "precision"_a, "memory_limit"_a, "leaves_per_stop"_a, nb::keep_alive<1, 3>())
      .def(
          "run",
          [](Search& search, double work, double seconds, double ask_above) {
            return without_gil([&] { return search.run(work, seconds, ask_above); });
          },
          "work"_a, "seconds"_a, "ask_above"_a)
      .def("lead_by", &Search::lead_by, "lp"_a.none(), "shows_integral"_a, nb::keep_alive<1, 2>())
      .def_prop_ro("advice", [](const Search& search) { return search.advice(); })
      .def_ro("lp_nodes", &Search::lp_nodes)
      .def_ro("lp_helped", &Search::lp_helped)
      .def("discard", &Search::discard)
      .def("follow", &Search::follow, "advice"_a)
      .def(
          "donate",
          [](Search& search, std::size_t most, bool with_current) {
            const std::vector<Interval> boxes = search.donate(most, with_current);
            const auto variables = static_cast<std::size_t>(search.variable_count());
            return to_array(flattened(boxes), {variables == 0 ? 0 : boxes.size() / variables, variables, 2});
          },
          "most"_a, "with_current"_a)
      .def(
          "adopt",
          [](Search& search, const std::vector<Bounds>& box) {
            if (static_cast<int>(box.size()) != search.variable_count()) throw std::invalid_argument("wrong length");
            std::vector<Interval> bounds;
            for (Bounds ends : box) bounds.push_back(to_interval(ends));
            search.adopt(bounds);
          },
          "box"_a)
      .def(
          "learn_from",
          [](Search& search, const Search::Experience& other) {
            if (other.brancher.variable_count() != search.variable_count()) throw std::invalid_argument("mismatch");
            search.learn_from(other);
          },
          "other"_a)
      .def("experience", &Search::experience)
      .def("set_cutoff", &Search::set_cutoff, "cutoff"_a, "good_enough"_a)
      .def(
          "take_leaves",
          [](Search& search) {
            const std::size_t count = search.leaf_is_entailed.size();
            const std::size_t variables = count == 0 ? 0 : search.leaf_boxes.size() / count;
            auto boxes = to_array(flattened(std::exchange(search.leaf_boxes, {})), {count, variables, 2});
            return std::make_pair(boxes, to_array(std::exchange(search.leaf_is_entailed, {})));
          },
          "The boxes, and for each whether all its points are solutions.")
      .def_prop_ro("bound", &Search::bound)
      .def_prop_ro("subtree_work", &Search::subtree_work)
      .def_prop_ro("depth", &Search::depth)
      .def_prop_ro("open_nodes", &Search::open_nodes)
      .def_ro("nodes", &Search::nodes)
      .def_ro("splits", &Search::splits)
      .def_ro("discrete_splits", &Search::discrete_splits)
      .def_ro("refuted", &Search::refuted);
}

}  // namespace hybrid
