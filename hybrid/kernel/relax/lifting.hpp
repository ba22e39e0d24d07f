// A problem made linear by giving each nonlinear node a column of its own. The variables are the first columns.
// The nodes inside a convex shape need none.
#pragma once

#include <memory>
#include <vector>

#include "domain/store.hpp"
#include "lp/linear_row.hpp"
#include "relax/envelopes.hpp"
#include "tape/tape.hpp"

namespace hybrid {

class Shape;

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
  bool is_product(int term) const { return term < column_count() && node_of(term).op == Op::Mul && !shape_of(term); }

  // By how much the column is below its node's true value (negative: above), where that helps the LP; else 0.
  double shortfall(int column, const double* point) const;
  // The value of each column where the variables have these values; NaN where it is undefined.
  std::vector<double> lifted(const double* variables) const;
  // For a shape: points at which to draw its first tangents. Without any, the LP would meet the shapes one by one.
  std::vector<Triple<double>> first_points(int column) const;
  // The columns of a term's two arguments, as linear forms.
  std::pair<const Affine*, const Affine*> argument_forms(int term) const;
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
  const Shape* shape_of(int term) const { return term < column_count() ? shapes_[step_of[term]].get() : nullptr; }
  bool measure(const Interval* box);
  void choose_columns(bool has_ranges);
  Affine expand(int step) const;
  double relative_width(int step) const;

  std::vector<Row> sources_;               // the problem's rows, with `node` as a step
  std::vector<Implication> implications_;  // likewise
  int objective_variable_;
  std::vector<int> column_of_;  // for each step; -1 for most linear ones, and one that only a shape uses
  std::vector<int> name_of_;    // for each step, the variable that stands for it, or -1
  std::vector<Affine> forms_;   // for each step that is an argument
  std::vector<std::shared_ptr<const Shape>> shapes_;  // for each step; mostly null
  std::vector<Interval> reference_;
};

}  // namespace hybrid
