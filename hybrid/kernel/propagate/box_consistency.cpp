// Box consistency: moves each end of a domain to the first thin slice that the row's enclosure cannot refute. BC3 does
// so for every variable (Benhamou, McAllester and Van Hentenryck, 1994), and BC4 leaves to HC4 those that occur once.
#include <algorithm>

#include "domain/split_point.hpp"
#include "interval/reverse.hpp"
#include "propagate/revisers.hpp"

namespace hybrid {
namespace {

constexpr double thin = 1e-3;  // as a share of the domain; a narrowed domain wakes the row again
constexpr int most_slices = 200;

class BoxConsistency : public Reviser {
 public:
  BoxConsistency(const Graph& graph, const Row& row, bool only_repeated) : Reviser(graph, row) {
    std::vector<int> paths(tape_.size());
    paths[tape_.roots[0]] = 1;
    for (int step = tape_.size() - 1; step >= 0; --step) {
      tape_.for_arguments(tape_.nodes[step],
                          [&](int below) { paths[below] = std::min(2, paths[below] + paths[step]); });
    }
    for (int column = 0; column < tape_.variable_count; ++column) {
      if (paths[column] > 1 || !only_repeated) columns_.push_back(column);
    }
  }

  bool propagate(Store& store) override {
    if (!start(store) || !tape_.may_satisfy(row_, store)) return false;
    for (int column : columns_) {
      const int variable = variables[column];
      if (store.info(variable).is_discrete()) continue;
      const Interval lowest = first_slice(column, store[variable], false, store);
      if (lowest.is_empty()) return false;
      const Interval highest = first_slice(column, {lowest.lo, store[variable].hi}, true, store);
      if (highest.is_empty() || !store.narrow(variable, {lowest.lo, highest.hi})) return false;
      box_[variable] = store[variable];
    }
    return true;
  }

 private:
  // No solution lies beyond the outer end of what is returned. Empty if there is none in the domain.
  Interval first_slice(int column, Interval domain, bool from_above, const Store& store) {
    waiting_.assign(1, domain);
    for (int slices = 0; !waiting_.empty(); ++slices) {
      const Interval slice = narrowed(column, waiting_.back(), store);
      waiting_.pop_back();
      if (slice.is_empty()) continue;
      const double middle = is_huge(slice) ? point_in_huge(slice) : slice.mid();
      const double scale = is_huge(domain) ? std::max(1.0, slice.mig()) : domain.width();
      if (slice.width() <= thin * scale || slices == most_slices || !(slice.lo < middle && middle < slice.hi))
        return slice;
      waiting_.insert(waiting_.end(), {{middle, slice.hi}, {slice.lo, middle}});
      if (from_above) std::swap(waiting_.back(), waiting_[waiting_.size() - 2]);
    }
    return Interval::empty();
  }

  // The natural enclosure, and then a Newton step along this one variable.
  Interval narrowed(int column, Interval slice, const Store& store) {
    Interval& own = box_[variables[column]];
    own = slice;
    if (!evaluate() || !tape_.may_satisfy(row_, store)) return Interval::empty();
    if (!slice.is_bounded() || !differentiate()) return slice;
    own = slice.mid();
    return evaluate() ? slice & (own + mul_rev(slopes_[column], row_.outer - tape_.value(), slice - own)) : slice;
  }

  std::vector<int> columns_;
  std::vector<Interval> waiting_;
};

}  // namespace

std::unique_ptr<Propagator> make_box_consistency(const Graph& graph, const Row& row, bool only_repeated) {
  return std::make_unique<BoxConsistency>(graph, row, only_repeated);
}

}  // namespace hybrid
