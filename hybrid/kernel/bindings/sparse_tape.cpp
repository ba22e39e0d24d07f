// Values and sparse derivatives, for the local solver.
#include "tape/sparse_tape.hpp"

#include "bindings/common.hpp"
#include "domain/system.hpp"

namespace hybrid {
namespace {

using namespace nb::literals;

std::pair<Array<int>, Array<int>> to_arrays(Pattern pattern) {
  return {to_array(std::move(pattern.rows)), to_array(std::move(pattern.columns))};
}

template <class Fill>
Array<double> at(SparseTape& tape, const InputVector& columns, std::size_t size, Fill fill) {
  const double* point = data_of(columns, tape.column_count());
  std::vector<double> out(size);
  with_rounding<RoundNearest>([&] {
    tape.move_to(point);
    fill(out.data());
  });
  return to_array(std::move(out));
}

}  // namespace

void bind_sparse_tape(nb::module_& module) {
  nb::class_<SparseTape>(module, "SparseTape", "Nodes as functions of the `free` variables, the others as in `point`.")
      .def(
          "__init__",
          [](SparseTape* tape, const System& system, const std::vector<int>& nodes, const InputVector& point,
             const std::vector<int>& free, double most_entries) {
            const double* values = data_of(point, system.variables.size());
            with_rounding<RoundNearest>(
                [&] { new (tape) SparseTape(system.graph, nodes, values, free, most_entries); });
          },
          "system"_a, "nodes"_a, "point"_a, "free"_a, "most_entries"_a)
      .def(
          "values",
          [](SparseTape& tape, const InputVector& columns) {
            return at(tape, columns, tape.root_count(), [&](double* out) { tape.values(out); });
          },
          "columns"_a)
      .def(
          "jacobian",
          [](SparseTape& tape, const InputVector& columns) {
            return at(tape, columns, tape.jacobian_size(), [&](double* out) { tape.jacobian(out); });
          },
          "columns"_a)
      .def(
          "hessian",
          [](SparseTape& tape, const InputVector& columns, const InputVector& weights) {
            const double* each = data_of(weights, tape.root_count());
            return at(tape, columns, tape.hessian_pattern().rows.size(), [&](double* out) { tape.hessian(each, out); });
          },
          "columns"_a, "weights"_a, "Of the weighted sum of the nodes.")
      .def(
          "jacobian_pattern", [](const SparseTape& tape) { return to_arrays(tape.jacobian_pattern()); },
          "The rows and the columns of its entries.")
      .def(
          "hessian_pattern", [](SparseTape& tape) { return to_arrays(tape.hessian_pattern()); },
          "Likewise, for the lower triangle.")
      .def("are_affine",
           [](const SparseTape& tape) {
             std::vector<std::uint8_t> flags;
             for (int root = 0; root < tape.root_count(); ++root) flags.push_back(tape.is_affine(root));
             return to_array(std::move(flags));
           })
      .def_ro("value_cost", &SparseTape::value_cost)
      .def_ro("jacobian_cost", &SparseTape::jacobian_cost)
      .def_ro("hessian_cost", &SparseTape::hessian_cost);
}

}  // namespace hybrid
