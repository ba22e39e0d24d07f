// One step of the preconditioned interval Newton method (Hansen and Sengupta, 1981).
#pragma once

#include <vector>

#include "domain/row_set.hpp"
#include "propagate/stages/elimination.hpp"

namespace hybrid {

// The preconditioner is dense.
inline constexpr std::size_t most_newton_unknowns = 2000;

class NewtonStep {
 public:
  // The line's value is one number, which lies in `side`.
  struct Equation {
    int line;
    Interval side;
  };

  enum class Outcome {
    Empty,     // the box holds no solution
    Enclosed,  // every solution in the old box lies in the new one
    // Besides: for each choice of the variables that are no pivots, the equations that have a pivot have exactly one
    // solution in the old box (Neumaier, 1990, theorem 5.1.8).
    Interior,
  };

  // The mean value form of the equations over the box, along the unknowns, which are columns of the tape. Any other
  // variable is a parameter. An equation that may be undefined or very steep somewhere in the box is dropped.
  void linearise(RowSet& rows, const std::vector<Interval>& box, const std::vector<Equation>& equations,
                 const std::vector<int>& unknowns);

  // Pivots for narrowing: those that are large beside what is uncertain in their equation.
  void precondition_for(const std::vector<Interval>& box);
  // Pivots for a proof: in the order of the equations, the largest for the unknowns' scales. One that has shrunk to
  // `tolerance` of its equation's size is taken for zero.
  void precondition(const std::vector<double>& scales, double tolerance);

  // Gauss-Seidel on the box that was linearised. Without `intersects`, the new box may stick out of the old one.
  Outcome sweep(std::vector<Interval>& box, bool intersects);

  struct Pivot {
    int line, variable;
  };
  std::vector<Pivot> pivots() const;

  const Deadline* deadline = nullptr;  // its owner sets it
  double work = 0;

 private:
  struct Slope {
    int unknown;
    Interval value;
  };

  // At each solution, 0 is in residual + the sum of slope * (x - centre).
  struct Form {
    int line, first, end;  // the range of its slopes
    Interval residual;
    double floor = 0, quality = 0;
  };

  void eliminate(const std::vector<double>& scales);
  Interval combine(const double* multipliers);

  std::vector<int> variables_, place_;  // of the unknowns; and by column, which unknown it is
  std::vector<Interval> centre_, offsets_, combined_;
  std::vector<Slope> slopes_;
  std::vector<Form> forms_;
  std::vector<double> scales_;
  Elimination elimination_;
};

}  // namespace hybrid
