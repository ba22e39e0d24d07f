// Bounds on each variable of a small linear system whose variables all lie in [-1, 1]. A dense dual simplex finds the
// multipliers, and directed rounding verifies them (Neumaier and Shcherbina, 2004). Every variable is bounded, so any
// basis is dual feasible, and each solve starts from the last one's.
#pragma once

#include <vector>

#include "base/deadline.hpp"
#include "interval/interval.hpp"

namespace hybrid {

class Tableau {
 public:
  void reset(int columns, int most_rows);

  // The next row's weights, all 0 at first. Their sizes should add up to about 1.
  double* next_row();
  // Requires the sum of weight * variable to lie in `side`. False if it cannot.
  bool add_row(Interval side);

  // Narrows the first `count` variables. False if the system has no solution.
  bool narrow(int count, const Deadline& deadline);

  Interval range(int column) const { return ranges_[column]; }
  double operations = 0;

 private:
  enum class End { Optimal, Stopped, Infeasible };

  struct Candidate {
    int slot;
    double ratio, size;
  };

  double* slot_column(int slot) { return &table_[static_cast<std::size_t>(slot) * (rows_ + 1)]; }
  void start();
  void aim(int column, double sign);
  End minimise(double useless_below);
  int choose_entering(int row, double direction, double infeasibility);
  void pivot(int row, int slot);
  double verified_floor(int row, double factor, int column, double sign);
  void note_point(int count);

  int columns_ = 0, rows_ = 0;
  std::vector<double> weights_;   // row after row
  std::vector<Interval> ranges_;  // the variables: the columns, and then the sums of the rows

  // For each slot, how each basic variable and then the cost follow the nonbasic variable in it.
  std::vector<double> table_;
  std::vector<int> basic_, nonbasic_;
  std::vector<double> resting_, values_, above_, below_;
  std::vector<Candidate> candidates_;
  std::vector<char> is_reached_;  // for each end of each column: some point comes so close that a solve would not pay
  int ray_row_ = 0;
  double ray_direction_ = 0;
};

}  // namespace hybrid
