// Which logical constraints the LP's point breaks, once each comparison has the truth value that the point gives it.
// The LP's own values for those say little: a big-M row leaves them fractional where nothing is broken.
#pragma once

#include <vector>

#include "domain/store.hpp"
#include "tape/point_tape.hpp"

namespace hybrid {

class Disjunctions {
 public:
  // To give a truth value the other value mends a row, or helps to.
  struct Flip {
    int variable = -1;
    bool to_true = false;
    double cost = infinity;  // about how far the point must move for that
  };

  explicit Disjunctions(const System& system);

  // Returns the cheapest flip of the row that is costliest to mend, if any is broken.
  Flip examine(const Store& store, const std::vector<double>& values, std::uint64_t& work);

  // After examine: whether it is a truth value, and in no broken row.
  bool is_at_peace(int variable) const { return is_at_peace_[variable]; }

 private:
  struct Comparison {
    Reified reified;
    PointTape tape;
    std::vector<Term> truths;  // the truth values that it adds up, if it is a connective
  };

  struct LogicalRow {
    Interval range;
    PointTape tape;
    std::vector<Term> truths;
  };

  Flip cheapest_flip(const std::vector<Term>& truths, double miss, const std::vector<double>& point) const;

  std::vector<Comparison> comparisons_;
  std::vector<LogicalRow> rows_;
  std::vector<double> flip_costs_;  // by variable
  std::vector<char> is_at_peace_;
};

}  // namespace hybrid
