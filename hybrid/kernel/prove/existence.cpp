// The proof that a solution exists near a point (after Hansen, 1992, and Kearfott, 1998). The inequalities in the way
// become equations, the variables on their bounds stay there, and of the others as many move as there are equations.
#include <algorithm>

#include "prove/prover.hpp"

namespace hybrid {
namespace {

constexpr double reach = 1e-7;            // relative; of the box in which the logic is decided
constexpr double rank_tolerance = 1e-11;  // below it, an equation is taken to follow from the earlier ones
constexpr double margin = 1e-13;          // relative; how far inside its limit an inequality is put
constexpr int most_rounds = 8, most_steps = 5, most_parameters = 4;

}  // namespace

// The value; or if it is not strictly within the bounds, an enclosure of the nearer one.
Interval Prover::pinned(int variable, double value) const {
  const VariableInfo& info = contractor_.store.info(variable);
  if (info.inner.is_empty()) return info.bounds;
  if (value <= info.inner.lo) return {info.bounds.lo, info.inner.lo};
  return value >= info.inner.hi ? Interval(info.inner.hi, info.bounds.hi) : Interval(value);
}

// Moves the unknowns toward a solution in doubles, and returns a square part of the system that seems regular there.
Prover::Square Prover::approach(RowSet& rows, const Square& wanted, Ranges& box) {
  std::vector<double> scales;
  for (int column : wanted.unknowns) {
    const int variable = rows.variables[column];
    const Interval inner = contractor_.store.info(variable).inner;
    const double value = box[variable].mid();
    box[variable] = value;
    scales.push_back(std::clamp(std::min(value - inner.lo, inner.hi - value), 1e-6, 1 + std::fabs(value)));
  }
  for (int round = 0, is_moving = true; round < most_steps && is_moving; ++round) {
    step_.linearise(rows, box, wanted.equations, wanted.unknowns);
    step_.precondition(scales, rank_tolerance);
    Ranges next = box;
    if (step_.sweep(next, false) == NewtonStep::Outcome::Empty) break;
    is_moving = false;
    for (const NewtonStep::Pivot& pivot : step_.pivots()) {
      const double before = box[pivot.variable].lo, after = next[pivot.variable].mid();
      if (next[pivot.variable].contains(before) || !(std::fabs(after) < 1e100)) continue;
      is_moving |= std::fabs(after - before) > 1e-12 * (1 + std::fabs(after));
      box[pivot.variable] = after;
    }
  }
  Square square;
  for (const NewtonStep::Pivot& pivot : step_.pivots()) {
    square.equations.push_back(*std::find_if(wanted.equations.begin(), wanted.equations.end(),
                                             [&](const auto& equation) { return equation.line == pivot.line; }));
    const auto column = std::lower_bound(rows.variables.begin(), rows.variables.end(), pivot.variable);
    square.unknowns.push_back(static_cast<int>(column - rows.variables.begin()));
  }
  return square;
}

// The store must hold the discrete values of the box, which is a point but for enclosures of single numbers.
bool Prover::prove_from(Ranges& box, std::vector<char> is_pinned, Square& solved) {
  RowSet& rows = constraints_.in(contractor_.store);
  const int lines = static_cast<int>(rows.lines.size());
  Square wanted;
  std::vector<char> is_wanted(lines);
  const auto want = [&](int line, Interval side) { wanted.equations.push_back({line, side}), is_wanted[line] = true; };
  for (int line = 0; line < lines; ++line) {
    if (rows.lines[line].row.is_equation()) want(line, rows.lines[line].row.equals);
  }
  Ranges point = box, unique_in;
  for (int round = 0; round < most_rounds && !contractor_.deadline.has_passed(); ++round) {
    wanted.unknowns.clear();
    for (int column = 0; column < rows.variable_count; ++column) {
      if (is_free(rows.variables[column]) && !is_pinned[rows.variables[column]]) wanted.unknowns.push_back(column);
    }
    if (wanted.equations.size() * (wanted.equations.size() + wanted.unknowns.size()) >
        2 * most_newton_unknowns * most_newton_unknowns)
      return false;
    solved = approach(rows, wanted, point);
    box = point;
    if (!enclose(rows, solved, box, unique_in) || !rows.forward(box.data())) return false;
    bool is_in_the_way = false;
    for (int line = 0; line < lines; ++line) {
      const Interval value = rows.values[rows.lines[line].row.node], inner = rows.lines[line].row.inner;
      if (is_wanted[line] || value.is_subset_of(inner) || inner.is_empty()) continue;
      const double limit = value.hi > inner.hi ? inner.hi : inner.lo, step = margin * std::max(1.0, std::fabs(limit));
      want(line, std::clamp(limit == inner.hi ? limit - step : limit + step, inner.lo, inner.hi));
      is_in_the_way = true;
    }
    for (int column : wanted.unknowns) {
      const int variable = rows.variables[column];
      const Interval range = box[variable], inner = contractor_.store.info(variable).inner;
      if (range.is_subset_of(inner)) continue;
      point[variable] = pinned(variable, range.lo < inner.lo ? range.lo : range.hi);
      is_pinned[variable] = is_in_the_way = true;
    }
    if (!is_in_the_way) return satisfies(constraints_, solved, box);
  }
  return false;
}

// Leaves the store on a small box around the point, with values for the variables that presolve made.
bool Prover::settle_around(const std::vector<double>& point) {
  Store& store = contractor_.store;
  Ranges around;
  for (double value : point) {
    const double radius =
        store.info(static_cast<int>(around.size())).is_discrete() ? 0 : reach * std::max(1.0, std::fabs(value));
    around.push_back(value + Interval(-radius, radius));
  }
  if (!load(around)) return false;
  contractor_.wake_all();
  if (!contractor_.settle()) return false;
  for (int variable = 0; variable < store.variable_count(); ++variable) {
    if (!store.info(variable).is_discrete() || store.is_fixed(variable)) continue;
    const Interval open = store[variable];
    if (!open.is_bounded()) return false;
    const int mark = contractor_.mark();
    if (contractor_.attempt(variable, open.hi)) continue;
    contractor_.undo(mark);
    if (!contractor_.attempt(variable, open.lo)) return false;
  }
  return true;
}

// Whether the proof still holds when a variable that it left alone runs over a range.
bool Prover::has_room(const Square& solved, const Ranges& box) {
  const Store& store = contractor_.store;
  RowSet& rows = constraints_.in(store);
  std::vector<char> is_solved(box.size());
  for (int column : solved.unknowns) is_solved[rows.variables[column]] = true;
  int tried = 0;
  for (int variable = 0; variable < store.variable_count() && tried < most_parameters; ++variable) {
    if (is_solved[variable] || !is_free(variable) || store.info(variable).is_derived) continue;
    ++tried;
    const double step = 1e-15 * std::max(1e-3, box[variable].mag());
    Ranges wider = box, unique_in;
    wider[variable] = (box[variable] + Interval(-step, step)) & store.info(variable).inner;
    if (wider[variable].width() > 0 && enclose(rows, solved, wider, unique_in) &&
        satisfies(constraints_, solved, wider))
      return true;
    if (!load(box)) return false;
  }
  return false;
}

Verdict Prover::prove_near(const std::vector<double>& point, bool wants_continuum, Ranges& box) {
  const Store& store = contractor_.store;
  if (!settle_around(point)) return Verdict::Unknown;
  const Ranges around = store.box.bounds;
  // A variable on its bound usually belongs there; but it may be the only one that can absorb an error.
  for (bool pins_bounds : {true, false}) {
    box = around;
    std::vector<char> is_pinned(box.size());
    for (int variable = 0; variable < store.variable_count(); ++variable) {
      const VariableInfo& info = store.info(variable);
      if (info.is_discrete()) continue;
      if (!is_free(variable)) {
        box[variable] = info.bounds;
        continue;
      }
      const double value = variable < static_cast<int>(point.size()) ? point[variable] : around[variable].mid();
      box[variable] = pinned(variable, value);
      is_pinned[variable] =
          (pins_bounds && (value <= info.inner.lo || value >= info.inner.hi)) || info.inner.is_empty();
    }
    Square solved;
    if (!load(around) || !prove_from(box, is_pinned, solved)) continue;
    return wants_continuum && has_room(solved, box) ? Verdict::Continuum : Verdict::Exists;
  }
  return Verdict::Unknown;
}

}  // namespace hybrid
