// A problem made linear by giving each nonlinear node a column of its own. The variables are the first columns.
#pragma once

#include <vector>

#include "domain/store.hpp"
#include "lp/linear_row.hpp"
#include "relax/envelopes.hpp"
#include "tape/tape.hpp"

namespace hybrid {

class Lifting {
 public:
  explicit Lifting(const System& system) : Lifting(system, total_implications(system)) {}

  int column_count() const { return static_cast<int>(step_of.size()); }
  const Node& node_of(int column) const { return tape.nodes[step_of[column]]; }

  // Finds the range of every step over the store's box. False if the box holds no solution.
  bool measure(const Store& store);

  // A term is what planes are drawn for: the nonlinear node of a column or, numbered after the columns, an
  // implication, whose `a` is its node and whose `b` is its variable.
  int term_count() const { return column_count() + static_cast<int>(implications_.size()); }
  Triple<Interval> ranges_of(int term) const;
  Triple<double> values_of(int term, const double* point) const;
  std::optional<Plane> plane_of(int term, Triple<double> point, bool below) const;
  Affine form_of(int term, const Plane& plane) const;
  bool is_product(int term) const { return term < column_count() && node_of(term).op == Op::Mul; }

  // By how much the column is below its node's true value (negative: above), where that helps the LP; else 0.
  double shortfall(int column, const double* point) const;
  bool is_integral(const double* point) const;

  // Shares out an amount for each column among the variables below it, favouring those that are still wide.
  std::vector<double> share_among_variables(const std::vector<double>& amounts) const;

  // Takes the current ranges as the ones to compare with, and finds which way each column must be held.
  void fix_reference();

  Tape tape;
  std::vector<int> step_of;      // for each column
  std::vector<Interval> ranges;  // for each column, from the last measure
  std::vector<Affine> rows;      // each lies in the side of the same index
  std::vector<Interval> sides;
  Affine objective;
  std::vector<int> integers;  // the integer variables that a search splits
  // For each column: whether the LP would gain by putting it below, or above, the node's true value.
  std::vector<char> tends_down, tends_up;

 private:
  Lifting(const System& system, std::vector<Implication> implications);
  static std::vector<Implication> total_implications(const System& system);
  std::pair<int, int> arguments_of(int term) const;
  Affine expand(int step) const;
  double relative_width(int step) const;

  std::vector<Row> sources_;               // the problem's rows, with `node` as a step
  std::vector<Implication> implications_;  // likewise
  int objective_variable_;
  std::vector<int> column_of_;  // for each step; -1 for a linear one
  std::vector<int> name_of_;    // for each step, the variable that stands for it, or -1
  std::vector<Affine> forms_;   // for each step that is an argument
  std::vector<Interval> reference_;
};

}  // namespace hybrid
