#include "relax/relaxation.hpp"

#include <nanobind/stl/shared_ptr.h>

#include "bindings/common.hpp"
#include "search/node_lp.hpp"
#include "separate/aggregation.hpp"
#include "separate/gomory.hpp"
#include "separate/planes.hpp"
#include "separate/rounds.hpp"
#include "separate/stored.hpp"

namespace hybrid {
namespace {

using namespace nb::literals;

using RowChanges = std::tuple<Array<int>, Array<double>, Array<int>, Array<int>, Array<double>>;

RowChanges take_row_changes(Relaxation& relaxation) {
  CutPool& pool = relaxation.pool;
  std::vector<Interval> sides;
  std::vector<int> starts, columns;
  std::vector<double> weights;
  for (std::size_t k = pool.mirrored; k < pool.rows().size(); ++k) {
    const LinearRow& row = pool.rows()[k];
    sides.push_back(row.side);
    starts.push_back(static_cast<int>(columns.size()));
    for (const Entry& entry : row.entries) {
      columns.push_back(entry.column);
      weights.push_back(entry.weight.mid());
    }
  }
  RowChanges changes{to_array(pool.removed), to_box_array(sides), to_array(std::move(starts)),
                     to_array(std::move(columns)), to_array(std::move(weights))};
  pool.mark_mirrored();
  return changes;
}

const std::vector<double>& one_for_each_row(const std::vector<double>& duals, const Relaxation& relaxation) {
  if (duals.size() != relaxation.pool.rows().size()) throw std::invalid_argument("there must be one dual for each row");
  return duals;
}

const double* finite_point(const std::vector<double>& point, const Lifting& lifting) {
  const bool is_finite = std::all_of(point.begin(), point.end(), [](double x) { return std::isfinite(x); });
  if (static_cast<int>(point.size()) != lifting.column_count() || !is_finite) {
    throw std::invalid_argument("there must be one finite value for each column");
  }
  return point.data();
}

bool add_cut(CutPool& pool, const std::vector<std::pair<int, Bounds>>& weights, Bounds offset,
             const std::vector<double>& point) {
  const auto bounded = [](Bounds bounds) {
    const Interval x = to_interval(bounds);
    if (x.is_empty() || !x.is_bounded()) throw std::invalid_argument("a cut's numbers must be finite ranges");
    return x;
  };
  Affine form{{}, bounded(offset)};
  for (const auto& [column, weight] : weights) {
    require_index(column, pool.lifting().ranges.size());
    form.entries.push_back({column, bounded(weight)});
  }
  const double* checked = finite_point(point, pool.lifting());
  return rounding_upward([&] {
    pool.begin_batch();
    return pool.add_cut(form, checked);
  });
}

auto rows_of(const CutPool& pool) {
  std::vector<std::pair<std::vector<std::pair<int, Bounds>>, Bounds>> rows;
  for (const LinearRow& row : pool.rows()) {
    rows.push_back({{}, to_bounds(row.side)});
    for (const Entry& entry : row.entries) rows.back().first.emplace_back(entry.column, to_bounds(entry.weight));
  }
  return rows;
}

void bind_separators(nb::module_& module) {
  nb::class_<CutPool>(module, "CutPool", "The rows of a relaxation, which all separators share.")
      .def("add_cut", add_cut, "weights"_a, "offset"_a, "point"_a,
           "Takes `offset + sum of weight * column >= 0`, given ranges that hold its numbers, if it cuts off the "
           "point.\n\n"
           "It must hold at each solution within the present bounds, and goes when the search leaves them.")
      .def("rows", rows_of, "Each row's weights by column, and the range of its sum.");

  nb::enum_<When>(module, "When", "In which rounds a separator runs.")
      .value("ALWAYS", When::Always)
      .value("ROOT", When::Root)
      .value("TABLEAU", When::Tableau);

  nb::class_<Separator>(module, "Separator")
      .def_ro("when", &Separator::when)
      .def_ro("name", &Separator::name)
      .def_prop_ro(
          "calls", [](const Separator& self) { return self.counts.calls; }, "Since the counts were last taken.")
      .def(
          "take_counts",
          [](Separator& self) {
            const Separator::Counts counts = std::exchange(self.counts, {});
            return std::make_tuple(counts.calls, counts.cuts, counts.work, counts.seconds);
          },
          "Its calls, cuts, work and seconds since the last time.")
      .def(
          "separate",
          [](Separator& self, const std::vector<double>& point, CutPool& pool) {
            finite_point(point, pool.lifting());
            return without_gil([&] { return self.run(point, nullptr, pool); });
          },
          "point"_a, "pool"_a);
  nb::class_<PlaneSeparator, Separator>(module, "PlaneSeparator").def(nb::init<>());
  nb::class_<AggregationSeparator, Separator>(module, "AggregationSeparator").def(nb::init<>());
  nb::class_<GomorySeparator, Separator>(module, "GomorySeparator").def(nb::init<>());
  nb::class_<StoreSeparator, Separator>(module, "StoreSeparator").def(nb::init<>());
}

}  // namespace

void bind_relaxation(nb::module_& module) {
  bind_separators(module);

  nb::class_<Advice>(module, "Advice", "Where the relaxation's optimum lies, and which variables it strains.")
      .def_ro("value", &Advice::value)
      .def_prop_ro(
          "point", [](const Advice& advice) { return to_array(advice.point); }, nb::rv_policy::move)
      .def_prop_ro("violation", [](const Advice& advice) { return to_array(advice.violation); }, nb::rv_policy::move);

  nb::class_<DualCut>(module, "DualCut", "A lower bound that is linear in some variables, with interval weights.")
      .def_ro("floor", &DualCut::floor)
      .def_prop_ro("weights", [](const DualCut& cut) {
        std::vector<Bounds> weights;
        for (Interval weight : cut.weights) weights.push_back(to_bounds(weight));
        return weights;
      });

  nb::class_<Relaxation>(module, "Relaxation", "The linear relaxation of a contractor's box.")
      .def(
          "__init__",
          [](Relaxation* self, const System& system, Contractor& contractor) {
            if (contractor.store.variable_count() != system.variable_count()) throw std::invalid_argument("mismatch");
            rounding_upward([&] { new (self) Relaxation(system, contractor); });
          },
          "system"_a, "contractor"_a, nb::keep_alive<1, 3>())
      .def("load", [](Relaxation& self) { return without_gil([&] { return self.load(); }); })
      .def("start", [](Relaxation& self) { without_gil([&] { self.start(); }); })
      .def(
          "aim",
          [](Relaxation& self, int variable, double sign) {
            if (variable != -1) require_index(variable, self.lifting().tape.variable_count);
            rounding_upward([&] { self.aim(variable, sign < 0 ? -1 : 1); });
          },
          "variable"_a, "sign"_a)
      .def(
          "conclude",
          [](Relaxation& self, const std::vector<double>& duals) {
            return without_gil([&] { return self.conclude(one_for_each_row(duals, self)); });
          },
          "duals"_a)
      .def(
          "is_refuted_by",
          [](Relaxation& self, const std::vector<double>& ray) {
            return without_gil([&] { return self.is_refuted_by(one_for_each_row(ray, self)); });
          },
          "ray"_a)
      .def(
          "dual_cut",
          [](Relaxation& self, const std::vector<double>& duals, bool with_cost, const std::vector<int>& variables) {
            for (int variable : variables) require_index(variable, self.lifting().tape.variable_count);
            return without_gil([&] { return self.dual_cut(one_for_each_row(duals, self), with_cost, variables); });
          },
          "duals"_a, "with_cost"_a, "variables"_a)
      .def(
          "advise",
          [](const Relaxation& self, const std::vector<double>& point) {
            return without_gil([&] { return self.advise(finite_point(point, self.lifting()), true); });
          },
          "point"_a)
      .def("take_row_changes", take_row_changes,
           "The rows to remove; then the sides, starts, columns and weights of the rows to append.")
      .def("column_bounds", [](const Relaxation& self) { return to_box_array(self.lifting().ranges); })
      .def("costs",
           [](const Relaxation& self) {
             std::vector<double> costs(self.lifting().column_count());
             for (const Entry& entry : self.cost().entries) costs[entry.column] = entry.weight.mid();
             return to_array(std::move(costs));
           })
      .def("nonlinear_variables",
           [](const Relaxation& self) {
             const Lifting& lifting = self.lifting();
             const std::vector<int> nonlinear(lifting.step_of.begin() + lifting.tape.variable_count,
                                              lifting.step_of.end());
             return Subgraph(lifting.tape, nonlinear).variables;
           })
      .def_prop_ro("column_count", [](const Relaxation& self) { return self.lifting().column_count(); })
      .def_ro("cost_version", &Relaxation::cost_version)
      .def_prop_ro("pool", [](Relaxation& self) -> CutPool& { return self.pool; })
      .def_prop_ro("work", &Relaxation::work);

  nb::class_<Rounds>(module, "Rounds", "The rule that ends the rounds of cuts at one box.")
      .def(nb::init<const Relaxation&, When, double>(), "relaxation"_a, "when"_a, "good_enough"_a,
           nb::keep_alive<1, 2>())
      .def(
          "goes_on",
          [](Rounds& self, double value, const std::vector<double>& point) {
            const double* checked = finite_point(point, self.lifting());
            return rounding_upward([&] { return self.goes_on(value, checked); });
          },
          "value"_a, "point"_a);

  nb::enum_<LpStatus>(module, "LpStatus")
      .value("OPTIMAL", LpStatus::Optimal)
      .value("INFEASIBLE", LpStatus::Infeasible)
      .value("STOPPED", LpStatus::Stopped)
      .value("FAILED", LpStatus::Failed);

  nb::class_<NodeLp>(module, "NodeLp", "A loaded relaxation, mirrored by the kernel's own simplex.")
      .def(
          "__init__",
          [](NodeLp* self, Relaxation& relaxation, Contractor& contractor) {
            rounding_upward([&] { new (self) NodeLp(relaxation, contractor); });
          },
          "relaxation"_a, "contractor"_a, nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def(
          "solve",
          [](NodeLp& self, const nb::ndarray<const double, nb::shape<-1, 2>, nb::c_contig>& bounds, double seconds) {
            std::vector<Interval> ranges;
            for (std::size_t k = 0; k < bounds.shape(0); ++k)
              ranges.push_back(to_interval({bounds(k, 0), bounds(k, 1)}));
            if (ranges.size() != self.column_count())
              throw std::invalid_argument("there must be bounds for each column");
            self.set_deadline(seconds);
            return without_gil([&] { return self.solve(ranges); });
          },
          "bounds"_a, "seconds"_a)
      .def(
          "cut_fractions",
          [](NodeLp& self, double seconds) {
            self.set_deadline(seconds);
            return without_gil([&] { return self.cut_fractions(); });
          },
          "seconds"_a)
      .def_rw("separators", &NodeLp::separators)
      .def_ro("point", &NodeLp::point)
      .def_ro("duals", &NodeLp::duals)
      .def_ro("solves", &NodeLp::solves)
      .def_prop_ro("seconds", &NodeLp::seconds, "Spent at the search loop's nodes, less the propagation there.")
      .def_prop_ro("work", &NodeLp::work, "Of the simplex and the relaxation, whoever ran them.")
      .def_prop_ro("iterations", &NodeLp::iterations)
      .def_prop_ro("simplex_work", &NodeLp::simplex_work);
}

}  // namespace hybrid
