#include "improve/cover.hpp"
// After those that name a `Bounds` of their own.
#include "bindings/common.hpp"
#include "improve/flips.hpp"
#include "improve/links.hpp"
#include "improve/outline.hpp"

namespace hybrid {
namespace {

using namespace nb::literals;

using Rows = std::tuple<Array<double>, Array<int>, Array<int>, Array<double>>;

std::vector<double> finite_point(const InputVector& point, std::size_t size) {
  const double* values = data_of(point, size);
  if (!std::all_of(values, values + size, [](double x) { return std::isfinite(x); })) {
    throw std::invalid_argument("a point must be finite");
  }
  return {values, values + size};
}

Rows rows_of(const Relaxation& relaxation, bool only_cuts) {
  const CutPool& pool = relaxation.pool;
  std::vector<Interval> sides;
  std::vector<int> starts, columns;
  std::vector<double> weights;
  for (std::size_t k = 0; k < pool.rows().size(); ++k) {
    const CutPool::Origin& origin = pool.origin(k);
    const bool is_outlined = origin.kind == CutPool::Kind::Plane && !origin.plane.is_tangent;
    if (only_cuts && (origin.kind == CutPool::Kind::Model || is_outlined || origin.idle > 0)) continue;
    sides.push_back(pool.rows()[k].side);
    starts.push_back(static_cast<int>(columns.size()));
    for (const Entry& entry : pool.rows()[k].entries) {
      columns.push_back(entry.column);
      weights.push_back(entry.weight.mid());
    }
  }
  return {to_box_array(sides), to_array(std::move(starts)), to_array(std::move(columns)), to_array(std::move(weights))};
}

}  // namespace

void bind_improve(nb::module_& module) {
  nb::class_<Flips>(module, "Flips", "Local search on integers, by flips, swaps and longer chains.")
      .def(nb::init<const System&, std::uint64_t>(), "system"_a, "seed"_a)
      .def_static("applies_to", &Flips::applies_to, "system"_a)
      .def(
          "search",
          [](Flips& self, const InputVector& start, const Contractor& within, double heat, double effort,
             double seconds) -> std::optional<Array<double>> {
            const std::vector<Interval>& box = within.store.box.bounds;
            std::optional<std::vector<double>> found = finite_point(start, box.size());
            {
              const nb::gil_scoped_release release;
              found = self.search(*found, box, heat, effort, Deadline(seconds));
            }
            return found ? std::optional(to_array(*found)) : std::nullopt;
          },
          "start"_a, "within"_a, "heat"_a, "effort"_a, "seconds"_a,
          "The best point that it met within a contractor's box, of those that satisfy every row.")
      .def_prop_ro("work", &Flips::work);

  module.def(
      "cover",
      [](const System& system, const Contractor& within, const std::vector<int>& order) {
        if (within.store.variable_count() != system.variable_count()) throw std::invalid_argument("mismatch");
        for (int variable : order) require_index(variable, system.variables.size());
        return without_gil([&] { return cover(system, within.store, order); });
      },
      "system"_a, "within"_a, "order"_a, "Variables whose fixing leaves the rest linear. The early ones stay free.");

  module.def(
      "draw_outline",
      [](Relaxation& relaxation, const std::vector<InputVector>& points, bool with_corners) {
        std::vector<std::vector<double>> own;
        for (const auto& point : points) own.push_back(finite_point(point, relaxation.lifting().tape.variable_count));
        without_gil([&] { draw_outline(relaxation, own, with_corners); });
      },
      "relaxation"_a, "points"_a, "with_corners"_a, "Draws the planes of every term at these points.");

  nb::class_<Links>(module, "Links", "Which variables share a constraint.")
      .def(nb::init<const System&>(), "system"_a)
      .def(
          "distances",
          [](const Links& self, int source, std::uint32_t seed) {
            require_index(source, self.variable_count());
            return to_array(self.distances(source, seed));
          },
          "source"_a, "seed"_a)
      .def_ro("size", &Links::size);

  module.def(
      "is_all_relaxed",
      [](const System& system) {
        return system.filters.variables().empty() && system.selections.empty() &&
               std::none_of(system.rows.begin(), system.rows.end(), [](const Row& row) { return row.is_unequal; });
      },
      "system"_a, "Whether it has no filter, selection or `!=`, which the relaxation sees in part at most.");

  module.def(
      "size_of", [](const System& system) { return system.graph.nodes.size(); }, "system"_a,
      "Its variables, sums and nonlinear terms.");

  module.def("rows_of", rows_of, "relaxation"_a, "only_cuts"_a,
             "The sides, starts, columns and weights of the rows; or of the cuts and tangents that are in use.");
}

}  // namespace hybrid
