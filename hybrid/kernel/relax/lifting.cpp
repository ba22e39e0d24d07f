#include "relax/lifting.hpp"

#include <map>

#include "relax/advice.hpp"
#include "relax/shapes.hpp"
#include "relax/switches.hpp"
#include "tape/operations.hpp"
#include "tape/point_tape.hpp"

namespace hybrid {
namespace {

// A sum this long inside a curve gets a column and a row, so that each of the curve's planes has only two entries.
constexpr int long_argument = 12;

std::vector<Row> relaxed_rows(const System& system) {
  std::vector<Row> rows;
  for (Row row : system.rows) {
    const bool is_objective = row.defines >= 0 && row.defines == system.objective;
    if (is_objective && system.objective_estimate >= 0) row.node = system.objective_estimate;
    if (!row.is_unequal && row.is_relaxed) rows.push_back(row);
  }
  return rows;
}

// With every variable as a root, a variable's step is its own index.
std::vector<int> roots_of(const System& system, const std::vector<Implication>& implications) {
  std::vector<int> roots;
  for (const Row& row : relaxed_rows(system)) roots.push_back(row.node);
  for (const Implication& implication : implications) roots.push_back(implication.node);
  for (int variable = 0; variable < system.variable_count(); ++variable) roots.push_back(variable);
  return roots;
}

std::vector<Interval> declared_box(const System& system) {
  std::vector<Interval> box;
  for (const VariableInfo& info : system.variables) box.push_back(info.bounds);
  return box;
}

}  // namespace

// The tape takes each of its nodes to be defined at every solution, which a conditional one need not be.
std::vector<Implication> Lifting::total_implications(const System& system) {
  const std::vector<Interval> declared = declared_box(system);
  std::vector<Implication> total;
  for (const Implication& implication : system.implications) {
    Tape own(system.graph, {implication.node});
    if (own.forward(declared.data()) && own.is_defined_everywhere()) total.push_back(implication);
  }
  return total;
}

Lifting::Lifting(const System& system, std::vector<Implication> implications)
    : tape(system.graph, roots_of(system, implications)),
      implications_(std::move(implications)),
      objective_variable_(system.objective),
      column_of_(tape.size(), -1),
      name_of_(tape.size(), -1),
      forms_(tape.size()),
      shapes_(tape.size()) {
  for (int variable = 0; variable < system.variable_count(); ++variable) {
    const VariableInfo& info = system.variables[variable];
    if (info.is_integer && !info.is_derived) integers.push_back(variable);
  }
  for (Row row : relaxed_rows(system)) {
    if (system.names_direction(row)) name_of_[tape.roots[sources_.size()]] = row.defines;
    row.node = tape.roots[sources_.size()];
    sources_.push_back(row);
  }
  for (std::size_t k = 0; k < implications_.size(); ++k) implications_[k].node = tape.roots[sources_.size() + k];
  const bool has_ranges = measure(declared_box(system).data());
  choose_columns(has_ranges);
  if (system.objective >= 0) objective = {{{system.objective, 1}}, 0};  // unless a row below defines it
  for (const Row& row : sources_) {
    Affine form = expand(row.node);
    if (row.defines >= 0 && row.defines == system.objective) {
      objective = form;
    } else if (row.node >= tape.variable_count || row.defines >= 0) {
      if (row.defines >= 0) form.entries.push_back({row.defines, -1});
      rows.push_back(form);
      sides.push_back(row.defines >= 0 ? Interval(0) : row.outer);
    }
  }
  for (int column = tape.variable_count; column < column_count(); ++column) {
    const Node& node = node_of(column);
    if (node.op != Op::Linear) continue;
    Affine form{{{column, -1}}, node.offset};
    for (int k = node.a; k < node.b; ++k) form.add(tape.terms[k].weight, expand(tape.terms[k].node));
    form.merge();
    rows.push_back(std::move(form));
    sides.emplace_back(0);
  }
  const auto expand_arguments = [this] {
    for (int term = tape.variable_count; term < term_count(); ++term) {
      const auto [a, b] = arguments_of(term);
      for (int argument : {a, b}) {
        if (forms_[argument].entries.empty()) forms_[argument] = expand(argument);
      }
    }
  };
  expand_arguments();
  if (has_ranges) add_switches(*this, forms_, shapes_);
  expand_arguments();
  ranges.resize(step_of.size(), Interval::entire());
  tends_down.resize(step_of.size(), true);
  tends_up = tends_down;
  reference_.resize(tape.size(), Interval::entire());
}

// Over the ranges that hold every solution, so that a shape is one in any box.
void Lifting::choose_columns(bool has_ranges) {
  std::vector<char> is_used(tape.size()), is_named(tape.size());
  for (int root : tape.roots) is_used[root] = true;
  for (int step = tape.size() - 1; step >= tape.variable_count; --step) {
    if (!is_used[step]) continue;
    const Node& node = tape.nodes[step];
    if (node.is_unary()) {
      const Node& inner = tape.nodes[node.a];
      is_named[node.a] = inner.op == Op::Linear && inner.b - inner.a >= long_argument;
    }
    if (has_ranges) shapes_[step] = find_shape(tape, step);
    if (const auto& shape = shapes_[step]) {
      is_used[shape->a] = is_used[shape->b] = true;
    } else {
      tape.for_arguments(node, [&](int argument) { is_used[argument] = true; });
    }
  }
  for (int step = 0; step < tape.size(); ++step) {
    if (!is_used[step] || (tape.nodes[step].op == Op::Linear && !is_named[step])) continue;
    column_of_[step] = column_count();
    step_of.push_back(step);
  }
}

// Takes the steps from the last one down, so that a shared sum is expanded once.
Affine Lifting::expand(int step) const {
  Affine form;
  std::map<int, Interval> weights{{step, 1}};
  while (!weights.empty()) {
    const auto [last, weight] = *weights.rbegin();
    weights.erase(last);
    const Node& node = tape.nodes[last];
    if (column_of_[last] >= 0) {
      form.entries.push_back({column_of_[last], weight});
      continue;
    }
    form.offset += weight * node.offset;
    for (int k = node.a; k < node.b; ++k) weights[tape.terms[k].node] += weight * tape.terms[k].weight;
  }
  return form;
}

bool Lifting::measure(const Interval* box) {
  if (!tape.forward(box)) return false;
  for (const Row& row : sources_) {
    Interval range = row.defines >= 0 ? box[row.defines] : row.outer;
    if (row.defines >= 0 && row.defines == objective_variable_) range.lo = -infinity;  // the node may be an estimate
    if (!tape.restrict(row.node, range)) return false;
  }
  return tape.backward();
}

bool Lifting::measure(const Store& store) {
  if (!measure(store.box.bounds.data())) return false;
  for (int column = 0; column < column_count(); ++column) ranges[column] = tape.values[step_of[column]];
  return true;
}

std::pair<int, int> Lifting::arguments_of(int term) const {
  if (const Shape* shape = shape_of(term)) return {shape->a, shape->b};
  if (term < column_count() && !node_of(term).is_nonlinear()) return {step_of[term], step_of[term]};
  if (term < column_count()) return {node_of(term).a, node_of(term).b};
  const Implication& implication = implications_[term - column_count()];
  return {implication.node, implication.variable};
}

std::pair<const Affine*, const Affine*> Lifting::argument_forms(int term) const {
  const auto [a, b] = arguments_of(term);
  return {&forms_[a], &forms_[b]};
}

Triple<Interval> Lifting::ranges_of(int term) const {
  if (const Shape* shape = shape_of(term)) return shape->ranges(ranges[term], tape.values);
  const auto [a, b] = arguments_of(term);
  return {term < column_count() ? ranges[term] : Interval(), tape.values[a], tape.values[b]};
}

Triple<double> Lifting::values_of(int term, const double* point) const {
  const auto [a, b] = arguments_of(term);
  const Triple<double> values{term < column_count() ? point[term] : 0, forms_[a].at(point), forms_[b].at(point)};
  const Shape* shape = shape_of(term);
  return shape ? shape->coordinates(values) : values;
}

std::optional<Plane> Lifting::plane_of(int term, Triple<double> point, bool below) const {
  if (const Shape* shape = shape_of(term)) return shape->plane(ranges_of(term), point, below);
  if (term < column_count() && !node_of(term).is_nonlinear()) return std::nullopt;
  if (term < column_count()) return bounding_plane(node_of(term), ranges_of(term), point, below);
  const Implication& implication = implications_[term - column_count()];
  return implied_plane(ranges_of(term), implication.value, implication.range, below);
}

Affine Lifting::form_of(int term, const Plane& plane) const {
  const auto [a, b] = arguments_of(term);
  Affine form{{}, plane.offset};
  if (term < column_count()) form.entries.push_back({term, plane.slope.w});
  form.add(plane.slope.a, forms_[a]);
  form.add(plane.slope.b, forms_[b]);
  form.merge();
  return form;
}

void Lifting::fix_reference() {
  reference_ = tape.values;
  std::vector<char> down(tape.size()), up(tape.size());
  for (const Row& row : sources_) {
    const bool is_objective = row.defines >= 0 && row.defines == objective_variable_;
    if (row.defines >= 0 || row.outer.hi < infinity) down[row.node] = true;
    if (row.defines >= 0 ? !is_objective : row.outer.lo > -infinity) up[row.node] = true;
  }
  for (const Implication& implication : implications_) {
    down[implication.node] |= implication.range.hi < infinity;
    up[implication.node] |= implication.range.lo > -infinity;
  }
  for (int step = tape.size() - 1; step >= tape.variable_count; --step) {
    const auto pass_on = [&](int argument, Interval slope) {
      down[argument] |= (down[step] && slope.hi > 0) || (up[step] && slope.lo < 0);
      up[argument] |= (up[step] && slope.hi > 0) || (down[step] && slope.lo < 0);
    };
    const Node& node = tape.nodes[step];
    if (node.op == Op::Linear) {
      for (int k = node.a; k < node.b; ++k) pass_on(tape.terms[k].node, tape.terms[k].weight);
      continue;
    }
    if (const auto& shape = shapes_[step]) {
      const IntervalPair slopes = shape->slopes(shape->ranges(tape.values[step], tape.values));
      pass_on(shape->a, slopes.first);
      pass_on(shape->b, slopes.second);
      continue;
    }
    // Near the edge of its domain, a node holds its arguments from both sides.
    const Interval a = tape.values[node.a], b = tape.values[node.b];
    const IntervalPair slopes =
        is_defined(node, a, b) ? partials(node, a, b) : IntervalPair{Interval::entire(), Interval::entire()};
    pass_on(node.a, slopes.first);
    if (!node.is_unary()) pass_on(node.b, slopes.second);
  }
  for (int column = 0; column < column_count(); ++column) {
    tends_down[column] = down[step_of[column]];
    tends_up[column] = up[step_of[column]];
  }
}

// How much of its reference range a step still has. An unbounded step counts for more than any other.
double Lifting::relative_width(int step) const {
  const Interval now = tape.values[step];
  if (!now.is_bounded()) return 10 + 10 / (1 + now.mig());
  const double whole = std::min(reference_[step].width(), 1e3 * (1 + now.mag()));
  return whole > 0 ? std::min(1.0, now.width() / whole) : 0;
}

std::vector<double> Lifting::share_among_variables(const std::vector<double>& amounts) const {
  std::vector<double> share(tape.size());
  for (int step = tape.size() - 1; step >= tape.variable_count; --step) {
    const Node& node = tape.nodes[step];
    if (column_of_[step] >= 0) share[step] += amounts[column_of_[step]];
    if (share[step] == 0) continue;
    std::vector<std::pair<int, double>> claims;
    if (name_of_[step] >= 0) {
      claims.emplace_back(name_of_[step], 1);
    } else if (node.op == Op::Linear) {
      for (int k = node.a; k < node.b; ++k) {
        const Term& term = tape.terms[k];
        const double width = (term.weight * tape.values[term.node]).width();
        claims.emplace_back(term.node, width < 1e100 ? width : 1e100 * relative_width(term.node));
      }
    } else {
      tape.for_arguments(node, [&](int argument) {
        if (!tape.nodes[argument].is_constant()) claims.emplace_back(argument, relative_width(argument));
      });
    }
    double total = 0;
    for (const auto& claim : claims) total += claim.second;
    for (const auto& [argument, claim] : claims) {
      if (claim > 0) share[argument] += share[step] * (claim / total);
    }
  }
  share.resize(tape.variable_count);
  return share;
}

double Lifting::shortfall(int column, const double* point) const {
  if (!node_of(column).is_nonlinear()) return 0;
  const auto [a, b] = arguments_of(column);
  const auto within_range = [&](int step) {
    return std::clamp(forms_[step].at(point), tape.values[step].lo, tape.values[step].hi);
  };
  const Triple<double> at{point[column], within_range(a), within_range(b)};
  const Shape* shape = shape_of(column);
  const double truth = shape ? shape->value(at, ranges_of(column)) : value_at(node_of(column), at.a, at.b);
  const double gap = std::isnan(truth) ? (tends_down[column] ? 1 : -1) : std::clamp(truth - at.w, -1e30, 1e30);
  const bool helps = (gap > 0 ? tends_down : tends_up)[column];
  return helps && std::fabs(gap) > 1e-9 * std::max(1.0, std::fabs(at.w)) ? gap : 0;
}

std::vector<double> Lifting::lifted(const double* variables) const {
  std::vector<double> values(variables, variables + tape.variable_count), point;
  for (int step = tape.variable_count; step < tape.size(); ++step) {
    const Node& node = tape.nodes[step];
    double value = node.op == Op::Linear ? node.offset.mid() : value_at(node, values[node.a], values[node.b]);
    for (int k = node.a; node.op == Op::Linear && k < node.b; ++k) {
      value += tape.terms[k].weight.mid() * values[tape.terms[k].node];
    }
    values.push_back(value);
  }
  for (int step : step_of) point.push_back(values[step]);
  return point;
}

std::vector<Triple<double>> Lifting::first_points(int column) const {
  const Shape* shape = shape_of(column);
  return shape ? shape->first_points(tape.values[shape->a], tape.values[shape->b]) : std::vector<Triple<double>>{};
}

bool Lifting::is_integral(const double* point) const {
  return std::all_of(integers.begin(), integers.end(), [point](int variable) {
    return std::fabs(point[variable] - std::floor(point[variable] + 0.5)) <= integrality_tolerance;
  });
}

}  // namespace hybrid
