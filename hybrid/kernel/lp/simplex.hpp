// A sparse simplex, dual and primal (see Koberstein, 2005). It only advises: what it answers goes through safe_bound,
// so its errors can cost time but never a solution.
//
// The basis is held by rows (Wunderling, 1996): for n columns, it is the n bounds and rows that are tight. So a row
// that is slack comes and goes without touching the factors, and a plane that is drawn again costs one update.
#pragma once

#include <cstdint>
#include <vector>

#include "base/deadline.hpp"
#include "lp/factor.hpp"
#include "lp/linear_row.hpp"
#include "lp/shortlist.hpp"

namespace hybrid {

enum class LpStatus {
  Optimal,     // or unbounded, and then the point lies far out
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
  void read_duals(std::vector<double>& duals, LpStatus status);

  // The multiples of the rows that add up to a basic column, but for nonbasic ones. False if it is not basic.
  bool read_tableau_row(int column, std::vector<double>& multipliers);

  // For trying a change of single bounds and taking it back. The rows must not change in between.
  void save();
  void restore();

  // A basis to come back to, after any changes. Rows that have gone since are left out of it.
  struct Basis {
    std::vector<std::uint32_t> tight;  // twice the serial number of each variable, plus 1 if it is at its upper side
  };
  Basis basis() const;
  void set_basis(const Basis& basis);

  double work() const;
  std::uint64_t iterations = 0;

 private:
  // Where a tight variable rests. A free one rests between its bounds, which are far away.
  enum class Rest : std::int8_t { Upper = -1, Free = 0, Lower = 1, Fixed = 2 };

  // The variables are the columns, and then the rows' sums. Each tight one has a slot. All are in scaled units.
  struct State {
    std::vector<double> lo, hi, value, weight;  // by variable; the weights are for the dual pricing
    std::vector<int> slot;                      // by variable; -1 for a basic one
    std::vector<int> tight;                     // by slot; -1 for one whose row was removed
    std::vector<double> dual;                   // by slot
    std::vector<Rest> rest;                     // by slot
    std::vector<double> cost;                   // by column, with the shifts that keep the duals feasible
    double largest_shift = 0;
  };

  struct Candidate {
    int index;
    double size;   // of its pivot
    double slack;  // how far it is from its limit; not negative
  };

  struct Limits {
    double cutoff;
    std::uint64_t last_iteration;
    const Deadline& deadline;
  };

  static constexpr double primal_tolerance = 1e-9, dual_tolerance = 1e-9, least_pivot = 1e-9;
  static constexpr double most_strain = 1e4;

  int variable_count() const { return static_cast<int>(state_.lo.size()); }
  int new_variable();
  void spread_over_rows(const SparseVector& by_slot, double factor, double least, std::vector<double>& by_row);
  bool is_fixed(int variable) const;
  double excess(int variable) const;
  double wrong_part(int slot) const;
  bool is_out_of_time(const Limits& limits);

  // simplex.cpp
  void build_factor(const Deadline& deadline);
  void update_factor(const Deadline& deadline);
  void put_unit(int slot, int column);
  void clear_basis();
  void compute_duals();
  double compute_values();
  bool refresh(const Deadline& deadline, bool checks_values = true);
  void place(int slot, bool may_flip);
  void place_all();
  void shift_dual(int slot, double to);
  void shift_wrong_duals();
  void find_moves(const SparseVector& by_slot, bool for_update);
  void move_by(double length);
  bool is_stable(int leaving, double pivot) const;
  void exchange(int leaving, int slot, double pivot, bool to_upper);

  // dual_simplex.cpp
  LpStatus run_dual(const Limits& limits);
  void rate(int variable);
  void rate_all();
  int choose_entering(double direction, double infeasibility);
  bool is_clear_ray(double direction, double infeasibility) const;
  void perturb();
  void flip();
  void update_steepest_edge(int leaving, int slot, double pivot);
  void update_devex(int leaving, int slot, double pivot);

  // primal_simplex.cpp
  LpStatus run_primal(const Limits& limits);
  int choose_blocking(double direction, double& length);

  const int columns_;
  std::vector<double> scale_;             // by variable: a column is divided by it, and a row multiplied
  std::vector<SparseVector> normals_;     // by variable: its weights on the columns
  std::vector<SparseVector> in_rows_;     // by column: its weights in the rows' variables
  std::vector<std::int64_t> serial_;      // by variable; never used twice
  std::vector<int> variable_of_, spare_;  // for each row; those of rows that were removed
  std::int64_t next_serial_ = 0;
  std::size_t entries_ = 0;
  SparseVector cost_;
  double cost_scale_ = 1, cost_offset_ = 0;

  State state_, saved_;
  Factor factor_;
  std::vector<int> changed_slots_;  // since the factors were updated
  bool needs_build_ = true, has_new_costs_ = false;
  bool is_fresh_ = false;  // the values and duals are those of the basis
  bool is_trial_ = false, prices_by_devex_ = false;
  double usual_iterations_;  // of the recent solves
  std::uint64_t saved_builds_ = 0;
  int saved_updates_ = 0, failures_ = 0;
  double strain_ = 0;  // the sum of the moves since the values were computed, which bounds their error

  int ray_variable_ = -1;
  double ray_sign_ = 0;
  double operations_ = 0, next_clock_reading_ = 0;
  std::uint32_t random_ = 1;
  Shortlist shortlist_;
  SparseVector pivot_row_;  // the leaving variable in terms of the slots
  SparseVector moves_;      // of the variables
  SparseVector right_, result_, found_;
  std::vector<double> dense_;  // by variable; all 0 between uses
  std::vector<double> primal_weights_;
  std::vector<Candidate> candidates_;
  std::vector<int> flipped_, group_ends_, touched_;
};

inline bool Simplex::is_fixed(int variable) const {
  const double lo = state_.lo[variable];
  return lo > -infinity && state_.hi[variable] - lo <= 0.5 * primal_tolerance * (1 + std::fabs(lo));
}

// How far a variable is outside its bounds; 0 within the tolerance.
inline double Simplex::excess(int variable) const {
  const double value = state_.value[variable];
  const double beyond = std::max(state_.lo[variable] - value, value - state_.hi[variable]);
  return beyond > primal_tolerance * (1 + std::fabs(value)) ? beyond : 0;
}

// By how much a dual has the wrong sign for where its variable rests.
inline double Simplex::wrong_part(int slot) const {
  const Rest rest = state_.rest[slot];
  const double dual = state_.dual[slot];
  return rest == Rest::Fixed ? 0 : rest == Rest::Free ? std::fabs(dual) : -static_cast<int>(rest) * dual;
}

}  // namespace hybrid
