// Mohc (Araya, Trombettoni and Neveu, 2010). Where the row is monotone in a variable, each of its limits need only be
// held against one end of that variable's domain, and the repeated occurrences cost nothing.
#include "propagate/revisers.hpp"

namespace hybrid {
namespace {

constexpr int halvings = 10;

class Monotonicity : public Reviser {
 public:
  using Reviser::Reviser;

  bool propagate(Store& store) override {
    if (!start(store)) return false;
    if (!differentiate()) return true;
    return (row_.outer.hi == infinity || hold(store, 1, {-infinity, row_.outer.hi})) &&
           (row_.outer.lo == -infinity || hold(store, -1, {row_.outer.lo, infinity}));
  }

 private:
  // 1 if sign * the row rises with the variable, -1 if it falls, and 0 if that is unknown or of no use.
  double direction(const Store& store, int column, double sign) const {
    if (store.info(variables[column]).is_discrete() || !store[variables[column]].is_bounded()) return 0;
    return slopes_[column].lo >= 0 ? sign : slopes_[column].hi <= 0 ? -sign : 0;
  }

  // A solution still meets this one limit when its monotone variables move to the ends that favour it.
  bool hold(Store& store, double sign, Interval allowed) {
    directions_.clear();
    for (int column = 0; column < tape_.variable_count; ++column) {
      const double way = directions_.emplace_back(direction(store, column, sign));
      const Interval range = store[variables[column]];
      box_[variables[column]] = way > 0 ? range.lo : way < 0 ? range.hi : range;
    }
    if (!evaluate() || !tape_.restrict(tape_.roots[0], allowed) || !tape_.backward()) return false;
    for (int column = 0; column < tape_.variable_count; ++column) {
      if (directions_[column] == 0 && !store.narrow(variables[column], tape_.values[column])) return false;
    }
    for (int column = 0; column < tape_.variable_count; ++column) {
      if (directions_[column] != 0 && !cut_far_end(store, column, allowed)) return false;
    }
    return true;
  }

  // Halves its way to a value at which the limit fails, as it then does at all the values beyond.
  bool cut_far_end(Store& store, int column, Interval allowed) {
    const int variable = variables[column];
    const Interval favourable = box_[variable];
    const auto fails_at = [&](double value) {
      box_[variable] = value;
      return evaluate() && (tape_.value() & allowed).is_empty();
    };
    const bool rises = directions_[column] > 0;
    Interval between = store[variable];
    double &failing = rises ? between.hi : between.lo, &holding = rises ? between.lo : between.hi;
    const bool can_cut = fails_at(failing);
    for (int k = 0; can_cut && k < halvings; ++k) {
      const double middle = between.mid();
      (fails_at(middle) ? failing : holding) = middle;
    }
    box_[variable] = favourable;
    return store.narrow(variable, rises ? Interval(-infinity, failing) : Interval(failing, infinity));
  }

  std::vector<double> directions_;
};

}  // namespace

std::unique_ptr<Propagator> make_monotonicity(const Graph& graph, const Row& row) {
  return std::make_unique<Monotonicity>(graph, row);
}

}  // namespace hybrid
