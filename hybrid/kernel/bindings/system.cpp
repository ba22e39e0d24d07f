// Building a system, and evaluating its nodes.
#include "domain/system.hpp"

#include "bindings/common.hpp"
#include "tape/point_tape.hpp"

namespace hybrid {
namespace {

using namespace nb::literals;

Interval nonempty(Bounds bounds) {
  const Interval x = to_interval(bounds);
  if (x.is_empty()) throw std::invalid_argument("the interval is empty");
  return x;
}

int add_variable(System& system, Bounds bounds, const std::vector<Bounds>& members, bool is_integer, bool is_derived,
                 bool is_constant, std::optional<Bounds> inner, std::optional<std::pair<double, double>> tolerance) {
  VariableInfo info{nonempty(bounds), {}, is_integer, is_derived, is_constant, to_interval(inner.value_or(bounds)),
                    tolerance};
  for (Bounds member : members) {
    const Interval range = nonempty(member);
    const bool follows = info.members.empty() || info.members.back().hi < range.lo;
    if (!follows || !range.is_subset_of(info.bounds)) throw std::invalid_argument("the values overlap or stray");
    info.members.push_back(range);
  }
  const int index = system.graph.add_variable(is_integer);
  system.variables.push_back(std::move(info));
  return index;
}

int add_linear(System& system, const std::vector<std::pair<int, Bounds>>& terms, Bounds offset, bool is_integer) {
  std::vector<Term> summands;
  for (const auto& [node, weight] : terms) summands.push_back({node, nonempty(weight)});
  return rounding_upward([&] { return system.graph.add_linear(summands, nonempty(offset), is_integer); });
}

Row on_node(const System& system, int node, Row row) {
  system.graph.require_node(node);
  row.node = node;
  return row;
}

void require_integer(const System& system, int variable) {
  require_index(variable, system.variables.size());
  if (!system.variables[variable].is_integer) throw std::invalid_argument("not an integer variable");
}

void imply(System& system, int variable, double value, int node, Bounds range) {
  require_integer(system, variable);
  system.graph.require_node(node);
  system.implications.push_back({variable, value, node, nonempty(range)});
}

void reify(System& system, int variable, int node, const Row& when_true, const Row& when_false) {
  require_integer(system, variable);
  if (!system.variables[variable].bounds.is_subset_of({0, 1})) throw std::invalid_argument("not a 0/1 variable");
  system.reified.push_back({variable, on_node(system, node, when_true), on_node(system, node, when_false)});
  for (const Row* row : {&when_false, &when_true}) {
    if (!row->is_unequal && !row->outer.is_empty())
      imply(system, variable, row == &when_true, node, to_bounds(row->outer));
  }
}

void select(System& system, int variable, int index, const std::vector<int>& options) {
  require_index(variable, system.variables.size());
  require_integer(system, index);
  for (int node : options) system.graph.require_node(node);
  system.selections.push_back({variable, index, options});
}

std::pair<Bounds, std::vector<Bounds>> enclose(const System& system, int node, const std::vector<Bounds>& box) {
  if (box.size() != system.variables.size()) throw std::invalid_argument("the box has the wrong length");
  std::vector<Interval> ranges;
  for (Bounds bounds : box) ranges.push_back(nonempty(bounds));
  return rounding_upward([&]() -> std::pair<Bounds, std::vector<Bounds>> {
    Tape tape(system.graph, {node});
    if (!tape.forward(ranges.data())) return {to_bounds(Interval::empty()), {}};
    std::vector<Interval> slopes;
    tape.gradient(tape.roots[0], slopes);
    std::vector<Bounds> gradient(box.size());
    for (int k = 0; k < tape.variable_count; ++k) gradient[tape.variables[k]] = to_bounds(slopes[k]);
    return {to_bounds(tape.values[tape.roots[0]]), gradient};
  });
}

// Several nodes at a point, with their gradients in compressed rows.
class PointFunctions {
 public:
  PointFunctions(const System& system, const std::vector<int>& nodes) : size_(system.variables.size()), starts{0} {
    for (int node : nodes) {
      const PointTape& tape = tapes_.emplace_back(system.graph, node);
      columns.insert(columns.end(), tape.variables.begin(), tape.variables.end());
      starts.push_back(static_cast<int>(columns.size()));
      cost += tape.size() + static_cast<int>(tape.terms.size());
    }
  }

  std::pair<Array<double>, Array<double>> evaluate(const InputVector& input) {
    const double* point = data_of(input, size_);
    std::vector<double> values(tapes_.size()), slopes(columns.size());
    with_rounding<RoundNearest>([&] {
      for (std::size_t k = 0; k < tapes_.size(); ++k) {
        values[k] = tapes_[k].value(point);
        tapes_[k].gradient(slopes.data() + starts[k]);
      }
    });
    return {to_array(std::move(values)), to_array(std::move(slopes))};
  }

 private:
  std::size_t size_;
  std::vector<PointTape> tapes_;

 public:
  std::vector<int> starts, columns;
  int cost = 0;
};

}  // namespace

void bind_system(nb::module_& module) {
  nb::class_<Row>(module, "Row", "What a comparison asks of a node's value.")
      .def_static(
          "within",
          [](Bounds outer, Bounds inner, bool excludes_lo, bool excludes_hi, std::optional<Bounds> equals) {
            Row row{0, to_interval(outer), to_interval(inner), excludes_lo, excludes_hi};
            if (equals) row.equals = nonempty(*equals);
            return row;
          },
          "outer"_a, "inner"_a, "excludes_lo"_a, "excludes_hi"_a, "equals"_a = nb::none())
      .def_static(
          "unequal", [](Bounds value) { return Row{0, nonempty(value), Interval::entire(), false, false, true}; },
          "value"_a);

  nb::enum_<Method>(module, "Method", "A contractor for arithmetic.")
      .value("HC4", Method::Hc4)
      .value("BC3", Method::Bc3)
      .value("BC4", Method::Bc4)
      .value("MONOTONICITY", Method::Monotonicity)
      .value("MEAN_VALUE", Method::MeanValue)
      .value("THREE_B", Method::ThreeB)
      .value("CID", Method::Cid)
      .value("ACID", Method::Acid)
      .value("NEWTON", Method::Newton)
      .value("LP", Method::Lp);

  nb::enum_<Branching>(module, "Branching", "How the real variable to split is chosen.")
      .value("AUTO", Branching::Auto)
      .value("ROUND_ROBIN", Branching::RoundRobin)
      .value("LARGEST_FIRST", Branching::LargestFirst)
      .value("SMEAR_MAX", Branching::SmearMax)
      .value("SMEAR_SUM", Branching::SmearSum)
      .value("SMEAR_MAX_RELATIVE", Branching::SmearMaxRelative)
      .value("SMEAR_SUM_RELATIVE", Branching::SmearSumRelative);

  nb::class_<System>(module, "System", "A problem as plain data. The add methods for nodes return the node's index.")
      .def(nb::init<>())
      .def_rw("methods", &System::methods)
      .def_rw("branching", &System::branching)
      .def_rw("keeps_all_holes", &System::keeps_all_holes)
      .def("add_variable", add_variable, "bounds"_a, "members"_a, "is_integer"_a, "is_derived"_a,
           "is_constant"_a = false, "inner"_a = nb::none(), "tolerance"_a = nb::none())
      .def("add_linear", add_linear, "terms"_a, "offset"_a, "is_integer"_a)
      .def(
          "add_power",
          [](System& system, int base, std::int64_t exponent) {
            if (exponent < -(std::int64_t{1} << 62)) throw std::invalid_argument("the exponent is too large");
            return rounding_upward([&] { return system.graph.add_power(base, exponent); });
          },
          "base"_a, "exponent"_a)
      .def(
          "add_operation",
          [](System& system, const std::string& name, int a, int b, bool is_integer) {
            return rounding_upward([&] { return system.graph.add_operation(name, a, b, is_integer); });
          },
          "name"_a, "a"_a, "b"_a, "is_integer"_a)
      .def(
          "require",
          [](System& system, int node, const Row& row, bool is_relaxed) {
            system.rows.push_back(on_node(system, node, row));
            system.rows.back().is_relaxed = is_relaxed;
          },
          "node"_a, "row"_a, "is_relaxed"_a = true)
      .def("reify", reify, "variable"_a, "node"_a, "when_true"_a, "when_false"_a)
      .def("select", select, "variable"_a, "index"_a, "options"_a)
      .def("imply", imply, "variable"_a, "value"_a, "node"_a, "range"_a)
      .def(
          "define",
          [](System& system, int variable, int node) {
            require_index(variable, system.variables.size());
            system.rows.push_back(on_node(system, node, {}));
            system.rows.back().defines = variable;
          },
          "variable"_a, "node"_a)
      .def(
          "minimize",
          [](System& system, int variable, int estimate) {
            require_index(variable, system.variables.size());
            if (estimate != -1) system.graph.require_node(estimate);
            system.objective = variable;
            system.objective_estimate = estimate;
          },
          "variable"_a, "estimate"_a = -1)
      .def("enclose", enclose, "node"_a, "box"_a, "Enclosures of a node's value and of its gradient over a box.");

  nb::class_<PointFunctions>(module, "PointFunctions")
      .def(nb::init<const System&, const std::vector<int>&>(), "system"_a, "nodes"_a)
      .def("evaluate", &PointFunctions::evaluate, "point"_a, "The values, and the slopes in the order of `columns`.")
      .def_ro("starts", &PointFunctions::starts)
      .def_ro("columns", &PointFunctions::columns)
      .def_ro("cost", &PointFunctions::cost);
}

}  // namespace hybrid
