// The inequalities of the convex hull of all-different. There is one for each subset of the terms, so only those on
// the k lowest and the k highest terms of the current box are tried (Berger, algorithm 5.1).
#include <algorithm>
#include <numeric>

#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"

namespace hybrid {
namespace {

class HullInequalities : public Redundant {
 public:
  explicit HullInequalities(const Hull& hull) : hull_(hull), ranges_(hull.terms.size()), order_(hull.terms.size()) {
    variables = variables_of(hull.terms);
    std::iota(order_.begin(), order_.end(), 0);
    priority = 2;
    cost = 6 * static_cast<int>(order_.size());
  }

  bool propagate(Store& store) override { return push_inward(store, false) && push_inward(store, true); }

 private:
  bool push_inward(Store& store, bool is_mirrored) {
    const auto facing = [&](Interval range) { return is_mirrored ? -range : range; };
    const auto offset = [&](int k) { return enclose_integer(hull_.terms[k].offset); };
    for (int k : order_) ranges_[k] = facing(store[variables[k]] + offset(k));
    std::sort(order_.begin(), order_.end(),
              [&](int a, int b) { return std::pair(ranges_[a].lo, a) < std::pair(ranges_[b].lo, b); });
    Interval sum = 0;
    for (std::size_t last = 0; last < order_.size(); ++last) {
      sum += ranges_[order_[last]];
      if (sum.hi == infinity) break;
      const double least = is_mirrored ? -hull_.most[last] : hull_.least[last];
      if (sum.lo >= least) continue;
      for (std::size_t at = 0; at <= last; ++at) {
        const int k = order_[at];
        const double lo = sub_down(least, sub_up(sum.hi, ranges_[k].hi));
        if (lo > ranges_[k].lo && !store.narrow(variables[k], facing({lo, infinity}) - offset(k))) return false;
      }
    }
    return true;
  }

  Hull hull_;
  std::vector<Interval> ranges_;
  std::vector<int> order_;
};

}  // namespace

Filter make_hull(const Hull& hull) { return std::make_unique<HullInequalities>(hull); }

}  // namespace hybrid
