// The relaxation's own copy of a system, and the separators that know about convexity and products.
#include "relax/lifting.hpp"

#include <nanobind/stl/shared_ptr.h>

#include <unordered_set>

#include "bindings/common.hpp"
#include "separate/products.hpp"

namespace hybrid {
namespace {

using namespace nb::literals;

std::vector<std::tuple<int, Bounds, int>> nonlinear_rows(const System& system) {
  const Graph& graph = system.graph;
  std::vector<std::tuple<int, Bounds, int>> found;
  for (const Row& row : system.rows) {
    const bool is_objective = row.defines >= 0 && row.defines == system.objective;
    const int node = is_objective && system.objective_estimate >= 0 ? system.objective_estimate : row.node;
    bool is_nonlinear = graph.nodes[node].is_nonlinear();
    graph.for_arguments(graph.nodes[node], [&](int argument) { is_nonlinear |= argument >= graph.variable_count; });
    if (is_nonlinear && row.is_relaxed && !row.is_unequal) found.emplace_back(node, to_bounds(row.outer), row.defines);
  }
  return found;
}

void leave_out(System& system, const std::vector<int>& nodes) {
  const std::unordered_set<int> replaced(nodes.begin(), nodes.end());
  for (Row& row : system.rows) {
    if (row.defines < 0 && replaced.count(row.node)) row.is_relaxed = false;
  }
}

void draw_tangent(CutPool& pool, int column, Triple<double> at) {
  const Lifting& lifting = pool.lifting();
  for (const bool below : {true, false}) {
    if (!(below ? lifting.tends_down : lifting.tends_up)[column]) continue;
    const auto plane = lifting.plane_of(column, at, below);
    if (plane && plane->is_tangent) pool.add_plane(column, at, below);
  }
}

void draw_tangents(CutPool& pool, const InputVector& variables) {
  const Lifting& lifting = pool.lifting();
  const double* values = data_of(variables, lifting.tape.variable_count);
  without_gil([&] {
    const std::vector<double> point = lifting.lifted(values);
    for (int column = lifting.tape.variable_count; column < lifting.column_count(); ++column) {
      const Triple<double> at = lifting.values_of(column, point.data());
      if (std::isfinite(at.w + at.a + at.b)) draw_tangent(pool, column, at);
    }
  });
}

void draw_first_tangents(CutPool& pool) {
  without_gil([&] {
    for (int column = 0; column < pool.lifting().column_count(); ++column) {
      for (const Triple<double>& at : pool.lifting().first_points(column)) draw_tangent(pool, column, at);
    }
  });
}

}  // namespace

void bind_lifting(nb::module_& module) {
  module.def("copy_system", [](const System& system) { return System(system); }, "system"_a);
  module.def("nonlinear_rows", nonlinear_rows, "system"_a,
             "The node, the range and the defined variable (or -1) of each nonlinear row that the relaxation takes.");
  module.def("leave_out", leave_out, "system"_a, "nodes"_a, "Keeps the comparisons on these out of the relaxation.");
  module.def("draw_tangents", draw_tangents, "pool"_a, "variables"_a,
             "Draws the tangent of each convex term where the variables have these values.");
  module.def("rlt_separator", rlt_separator);
  module.def("cycle_separator", cycle_separator);
  module.def("minor_separator", minor_separator);
  module.def("phasor_separator", phasor_separator);
  module.def("square_separator", square_separator);
  module.def("draw_first_tangents", draw_first_tangents, "pool"_a, "Outlines each convex shape.");
}

}  // namespace hybrid
