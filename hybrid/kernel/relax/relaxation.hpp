// The linear relaxation of a contractor's box. It draws rigorous conclusions from whatever an LP solver answers about
// the rows of its pool.
#pragma once

#include <vector>

#include "propagate/contractor.hpp"
#include "relax/advice.hpp"
#include "relax/cut_pool.hpp"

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
  Relaxation(const Relaxation&) = delete;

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

  Advice advise(const double* point, bool with_violations) const;

  Interval objective_range() const { return objective_ < 0 ? Interval::entire() : contractor_.store[objective_]; }

  const Affine& cost() const { return cost_; }
  const Lifting& lifting() const { return lifting_; }
  double work() const { return work_ + pool.work; }

  std::uint64_t cost_version = 1;

 private:
  Contractor& contractor_;
  Lifting lifting_;
  const int objective_;
  int target_;  // the variable whose bound the cost gives
  double target_sign_ = 1;
  Affine cost_;
  double work_ = 0;

 public:
  CutPool pool;  // after the lifting, which it reads
};

}  // namespace hybrid
