// The linear relaxation of a contractor's box. It keeps the rows that an outside LP solver mirrors, and draws rigorous
// conclusions from whatever that solver answers.
#pragma once

#include <vector>

#include "propagate/contractor.hpp"
#include "relax/advice.hpp"
#include "relax/lifting.hpp"

namespace hybrid {

// At each solution in the box: the objective, or else 0, is at least floor + the sum of weights[k] * variable k, for
// some members of the weights.
struct DualCut {
  double floor;
  std::vector<Interval> weights;
};

class Relaxation {
 public:
  Relaxation(const System& system, Contractor& contractor);

  // Follows the contractor's box: the cuts that no longer hold are drawn again or dropped. False if it holds no
  // solution.
  bool load();

  // After load, at the root: draws the first planes.
  void start();

  // Makes the cost `sign` times a variable, over the points within the objective's upper bound; -1 is the objective.
  void aim(int variable, double sign);

  // From a dual for each row: bounds the cost, and narrows by reduced costs. False if no solution is left.
  bool conclude(const std::vector<double>& duals, double& propagation_seconds);
  bool conclude(const std::vector<double>& duals) {
    double unused = 0;
    return conclude(duals, unused);
  }

  // Whether this combination of the rows, or its opposite, proves that the box holds no solution.
  bool is_refuted_by(std::vector<double> ray);

  // What the duals, or a Farkas ray if not `with_cost`, say about these variables, whatever the other columns are.
  DualCut dual_cut(const std::vector<double>& duals, bool with_cost, const std::vector<int>& variables);

  // Adds the planes that cut off `point`, which has a value for each column, and returns how many.
  int separate(const double* point);

  // Adds the rounding cut of this combination of the rows, if it is sparse and cuts off `point`. Such cuts hold within
  // the present box, and go when the search leaves it.
  bool add_rounding_cut(const std::vector<double>& multipliers, const std::vector<double>& point);
  // Drops those that the last solve did not use, or all of them.
  void drop_rounding_cuts(bool all);

  Advice advise(const double* point, bool with_violations) const;

  Interval objective_range() const { return objective_ < 0 ? Interval::entire() : contractor_.store[objective_]; }

  const Affine& cost() const { return cost_; }
  const Lifting& lifting() const { return lifting_; }
  const std::vector<LinearRow>& rows() const { return rows_; }

  // What the mirror must do, in this order: remove these of its rows, and append ours from `mirrored` on.
  std::vector<int> removed;
  std::size_t mirrored = 0;
  void mark_mirrored();
  // For a row to append: the mirror's row that it was drawn again from, or -1.
  int replaces(std::size_t row) const { return origins_[row].replaces; }
  std::uint64_t cost_version = 1;

  double work = 0;

 private:
  enum class Kind { Model, Cut, Cutoff, Rounding };

  struct Origin {
    Kind kind = Kind::Model;
    int column = -1;
    bool below = false;
    Plane plane{};
    double dual = 0;
    int idle = 0;         // how many solves in a row have not used it
    int mirror_row = -1;  // its index in the mirror, if it is there
    int replaces = -1;
  };

  bool add_row(const Affine& form, Interval side, const Origin& origin);
  bool add_cut(int column, Triple<double> at, bool below, const double* to_cut_off = nullptr);
  bool is_outdated(const Origin& origin) const;
  template <class Predicate>
  void remove_rows_if(Predicate should_go);
  double shortfall(int column, const double* point) const;

  Contractor& contractor_;
  Lifting lifting_;
  const int objective_;
  int target_;  // the variable whose bound the cost gives
  double target_sign_ = 1;
  Affine cost_;
  std::vector<LinearRow> rows_;
  std::vector<Origin> origins_;
  std::vector<Interval> rounding_box_;  // where the rounding cuts hold; empty if there are none
};

}  // namespace hybrid
