// A small dual simplex, with bound flipping and Devex pricing (see Koberstein, 2005). It only advises: what it
// answers goes through safe_bound, so its errors can cost time but never a solution.
#pragma once

#include <cstdint>
#include <vector>

#include "base/deadline.hpp"
#include "lp/basis.hpp"
#include "lp/linear_row.hpp"

namespace hybrid {

enum class LpStatus {
  Optimal,
  Infeasible,  // the duals are a Farkas ray
  Stopped,     // at the cutoff or a limit; the duals still give a bound
  Failed,
};

class Simplex {
 public:
  // The ranges set the columns' scales.
  explicit Simplex(const std::vector<Interval>& ranges);

  void set_costs(const Affine& cost);
  void set_bounds(const std::vector<Interval>& ranges);
  void set_bounds(int column, Interval range);

  // Appends a row. If it stands in for an active one that is about to be removed, it takes its place in the basis.
  void add_row(const LinearRow& row, int replaces = -1);
  void remove_rows(const std::vector<int>& sorted);

  // Minimises from the last basis, and stops early once the value has risen to `cutoff`.
  LpStatus solve(double cutoff, int most_iterations, const Deadline& deadline);

  double value() const;
  void read_point(std::vector<double>& point) const;
  void read_duals(std::vector<double>& duals, LpStatus status) const;

  // The multiples of the rows that add up to a basic column, but for nonbasic ones. False if it is not basic.
  bool read_tableau_row(int column, std::vector<double>& multipliers);

  // For trying a bound change and taking it back. The rows must not change in between.
  void save() { saved_ = state_; }
  void restore();

  double work() const { return (operations_ + state_.basis.operations) / 8; }
  std::uint64_t iterations = 0;

 private:
  // Where a nonbasic variable rests. One with no bound on that side rests at a far stand-in.
  enum class Rest : std::int8_t { Lower = 1, Free = 0, Upper = -1 };

  // Each vector has an entry for each column, then for each row. All are in scaled units.
  struct State {
    Basis basis;
    std::vector<double> lo, hi, value, reduced, weight;
    std::vector<Rest> rest;
  };

  struct Candidate {
    int variable;
    double size;   // of its pivot
    double slack;  // its reduced cost, signed so that it is not negative
  };

  int variable_count() const { return static_cast<int>(state_.lo.size()); }
  double pivot_of(int variable) const;
  void express(int variable);
  bool swap_roles(int leaving, int entering);
  void rebuild(const Deadline& deadline);
  void compute_duals();
  void place_nonbasic(int variable);
  double stand_in(int variable, double direction) const;
  double compute_values();
  int choose_leaving() const;
  int choose_entering(double direction, double infeasibility);
  void flip();
  void step(int leaving, int entering, double target, double direction);
  bool could_reach_further(double direction) const;

  const int columns_;
  std::vector<double> column_scale_, row_scale_;
  std::vector<SparseRow> rows_;
  SparseRow cost_;
  double cost_scale_ = 1, cost_offset_ = 0;
  double reach_;  // how far out the stand-ins are
  State state_, saved_;

  int ray_variable_ = -1;
  double ray_sign_ = 0;
  double operations_ = 0;
  SparseRow unit_{{0}, {1}};
  std::vector<double> by_row_, by_column_, moves_, dense_;
  std::vector<Candidate> candidates_;
  std::vector<int> flipped_;
};

}  // namespace hybrid
