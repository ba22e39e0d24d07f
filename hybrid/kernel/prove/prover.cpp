// What both kinds of proof rest on, and the proof of uniqueness.
#include "prove/prover.hpp"

#include <algorithm>

namespace hybrid {
namespace {

constexpr int most_inflations = 8, most_refinements = 6;
constexpr double widest_inflation = 0.1;  // relative

Interval inflated(Interval x) {
  const double margin = 0.25 * x.width() + 1e-15 * x.mag() + 1e-90;
  return x + Interval(-margin, margin);
}

}  // namespace

Prover::Prover(const System& system)
    : contractor_(system),
      declared_(contractor_.mark()),
      objective_(system.objective),
      equations_(system, ActiveRows::Scope::Equations),
      constraints_(system, ActiveRows::Scope::Constraints) {
  step_.deadline = &contractor_.deadline;
}

// False if a range misses its declared domain.
bool Prover::load(const Ranges& box) {
  contractor_.undo(declared_);
  for (int variable = 0; variable < static_cast<int>(box.size()); ++variable) {
    if (!contractor_.store.narrow(variable, box[variable])) return false;
  }
  return true;
}

// Whether it is a real variable with more than one value.
bool Prover::is_free(int variable) const {
  const VariableInfo& info = contractor_.store.info(variable);
  return !info.is_discrete() && variable != objective_ && !info.is_constant;
}

// On success the square system has exactly one solution in `unique_in`, which holds the given box, and `box` is a
// narrow enclosure of it.
bool Prover::enclose(RowSet& rows, const Square& square, Ranges& box, Ranges& unique_in) {
  const auto step = [&](bool intersects) {
    step_.linearise(rows, box, square.equations, square.unknowns);
    std::vector<double> scales;
    for (int column : square.unknowns) scales.push_back(1e-3 + box[rows.variables[column]].mag());
    step_.precondition(scales, 0);
    return step_.pivots().size() == square.unknowns.size() &&
           step_.sweep(box, intersects) == NewtonStep::Outcome::Interior;
  };
  const Ranges given = unique_in = box;
  if (square.unknowns.empty()) return true;
  for (int round = 0;; ++round) {
    for (int column : square.unknowns) {
      const int variable = rows.variables[column];
      box[variable] = inflated(box[variable] | given[variable]);
      if (!(box[variable].width() <= widest_inflation * std::max(1.0, box[variable].mig()))) return false;
    }
    unique_in = box;
    if (step(false)) break;
    if (round == most_inflations || contractor_.deadline.has_passed()) return false;
  }
  for (int round = 0; round < most_refinements; ++round) {
    const Ranges before = box;
    const auto is_coarse = [&](int column) {
      const int variable = rows.variables[column];
      return box[variable].width() > 1e-13 * std::max(1.0, box[variable].mag());
    };
    if (round > 0 && std::none_of(square.unknowns.begin(), square.unknowns.end(), is_coarse)) break;
    step(true);
    if (box == before || contractor_.deadline.has_passed()) break;
  }
  return true;
}

// Whether, given that the square system's equations hold at a point of the box, that point is a solution.
bool Prover::satisfies(ActiveRows& active, const Square& solved, const Ranges& box) {
  Store& store = contractor_.store;
  RowSet& rows = active.in(store);
  for (int column : solved.unknowns) {
    if (!box[rows.variables[column]].is_subset_of(store.info(rows.variables[column]).inner)) return false;
  }
  if (!load(box) || !rows.forward(box.data())) return false;
  for (int variable = 0; variable < store.variable_count(); ++variable) {
    if (store[variable] != box[variable]) return false;
  }
  std::vector<char> is_solved(rows.lines.size());
  for (const NewtonStep::Equation& equation : solved.equations) is_solved[equation.line] = true;
  std::vector<Cause> settled;
  for (int k = 0; k < static_cast<int>(rows.lines.size()); ++k) {
    const RowSet::Line& line = rows.lines[k];
    const bool is_entailed =
        rows.is_defined_everywhere(line) && rows.values[line.row.node].is_subset_of(line.row.inner);
    if (!is_solved[k] && !is_entailed) return false;
    settled.push_back(active.cause(k));
  }
  return rows.is_whole && contractor_.is_entailed(settled);
}

Verdict Prover::isolate(Ranges& box) {
  const Store& store = contractor_.store;
  if (!load(box)) return Verdict::Refuted;
  const Ranges leaf = box = store.box.bounds;
  RowSet& rows = equations_.in(store);
  Square square;
  std::vector<char> is_unknown(leaf.size());
  for (int column = 0; column < rows.variable_count; ++column) {
    if (!is_free(rows.variables[column])) continue;
    square.unknowns.push_back(column);
    is_unknown[rows.variables[column]] = true;
  }
  for (int variable = 0; variable < store.variable_count(); ++variable) {
    const VariableInfo& info = store.info(variable);
    const bool is_single = info.is_discrete() ? store.is_fixed(variable)
                                              : leaf[variable].is_point() && leaf[variable].is_subset_of(info.inner);
    if (!is_unknown[variable] && !is_single && !(info.is_constant && leaf[variable] == info.bounds))
      return Verdict::Unknown;
  }
  if (rows.lines.size() < square.unknowns.size() || rows.lines.size() > most_newton_unknowns) return Verdict::Unknown;
  for (const RowSet::Line& line : rows.lines)
    square.equations.push_back({static_cast<int>(square.equations.size()), line.row.equals});
  if (square.equations.size() > square.unknowns.size()) {
    Ranges centre = leaf;
    const std::size_t unknowns = square.unknowns.size();
    square = approach(rows, square, centre);
    if (square.unknowns.size() < unknowns) return Verdict::Unknown;
  }

  Ranges root = leaf, unique_in;
  if (!enclose(rows, square, root, unique_in)) return Verdict::Unknown;
  for (std::size_t k = 0; k < box.size(); ++k) {
    if ((box[k] &= root[k]).is_empty()) return Verdict::Refuted;
  }
  if (satisfies(equations_, square, root)) return box = root, Verdict::Unique;
  if (!load(box)) return Verdict::Refuted;
  contractor_.wake_all();
  if (!contractor_.settle()) return Verdict::Refuted;

  // The root may be exactly on a bound, or have whole coordinates that make the other equations hold.
  for (bool snaps_to_whole : {false, true}) {
    Ranges found = root;
    std::vector<char> is_pinned(leaf.size());
    for (int variable = 0; variable < store.variable_count(); ++variable) {
      if (!is_unknown[variable]) continue;
      const Interval range = root[variable], inner = store.info(variable).inner, whole = integer_hull(range & inner);
      const bool is_whole = snaps_to_whole && whole.is_point();
      is_pinned[variable] = is_whole || !range.is_subset_of(inner);
      found[variable] = is_whole ? whole
                                 : pinned(variable, range.lo < inner.lo   ? range.lo
                                                    : range.hi > inner.hi ? range.hi
                                                                          : range.mid());
    }
    if (!load(leaf) || !prove_from(found, is_pinned, square)) continue;
    // It solves the first square system too, whose only solution there it therefore is.
    if (std::equal(found.begin(), found.end(), unique_in.begin(),
                   [](Interval a, Interval b) { return a.is_subset_of(b); })) {
      return box = found, Verdict::Unique;
    }
  }
  return Verdict::AtMostOne;
}

}  // namespace hybrid
