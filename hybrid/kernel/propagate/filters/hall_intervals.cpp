// Bounds consistency for all-different, by the greedy matching that López-Ortiz, Quimper, Tromp and van Beek (2003)
// use.
#include <algorithm>
#include <numeric>

#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"

namespace hybrid {
namespace {

class HallIntervals : public Redundant {
 public:
  explicit HallIntervals(const Terms& terms) : terms_(terms), spans_(terms.size()), by_hi_(terms.size()) {
    variables = variables_of(terms);
    std::iota(by_hi_.begin(), by_hi_.end(), 0);
    by_lo_ = by_hi_;
    priority = 2;
    cost = 3 * static_cast<int>(terms.size());
  }

  bool propagate(Store& store) override {
    for (std::size_t k = 0; k < terms_.size(); ++k) spans_[k] = span_of(store, terms_[k]);
    if (!raise_lower_bounds(by_hi_)) return false;
    mirror();
    if (!raise_lower_bounds(by_lo_)) return false;
    mirror();
    for (std::size_t k = 0; k < terms_.size(); ++k) {
      const Span before = span_of(store, terms_[k]);
      Interval range = Interval::entire();
      if (spans_[k].lo > before.lo && before.lo > -far_away / 2) {
        range.lo = enclose_integer(spans_[k].lo - terms_[k].offset).lo;
      }
      if (spans_[k].hi < before.hi && before.hi < far_away / 2) {
        range.hi = enclose_integer(spans_[k].hi - terms_[k].offset).hi;
      }
      if (!store.narrow(terms_[k].variable, range)) return false;
    }
    return true;
  }

 private:
  void mirror() {
    for (Span& span : spans_) span = {-span.hi, -span.lo};
  }

  // Takes the terms by increasing upper bound, and gives each the first free value from its lower bound on. A run of
  // taken values that reaches the current upper bound is a Hall interval: the value before it is free, so its takers
  // all start inside it. The later terms must stay out of it.
  bool raise_lower_bounds(std::vector<int>& order) {
    sort_by_upper_bound(order);
    std::int64_t base = far_away * 2;
    for (Span span : spans_) base = std::min(base, span.lo);
    if (spans_[order.back()].hi - base < 62) return raise_in_one_word(order, base);
    taken_.clear();
    halls_.clear();
    for (int k : order) {
      Span& span = spans_[k];
      const auto hall = first_reaching(halls_, span.lo);
      if (hall != halls_.end() && hall->lo <= span.lo) span.lo = hall->hi + 1;
      const Span run = take_first_free(span.lo);
      if (run.hi > span.hi) return false;
      if (run.hi == span.hi) {
        while (!halls_.empty() && halls_.back().lo >= run.lo) halls_.pop_back();
        halls_.push_back(run);
      }
    }
    return true;
  }

  // The same, with the taken values and the Hall intervals as bits. Bit 0 is base - 1, so a run has a free bit on each
  // side.
  bool raise_in_one_word(const std::vector<int>& order, std::int64_t base) {
    std::uint64_t taken = 0, halls = 0;
    const auto first_outside = [](std::uint64_t set, int from) { return from + lowest_bit(~set >> from); };
    for (int k : order) {
      const int lo = first_outside(halls, static_cast<int>(spans_[k].lo - base) + 1);
      const int hi = static_cast<int>(spans_[k].hi - base) + 1, own = first_outside(taken, lo);
      if (own > hi) return false;
      spans_[k].lo = base + lo - 1;
      taken |= bit(own);
      if (first_outside(taken, own) > hi) halls |= bit_range(highest_bit(~taken & bit_range(0, own)) + 1, hi);
    }
    return true;
  }

  // The order from the last call is nearly right, which suits insertion.
  void sort_by_upper_bound(std::vector<int>& order) const {
    for (std::size_t next = 1; next < order.size(); ++next) {
      const int moved = order[next];
      std::size_t at = next;
      for (; at > 0 && spans_[order[at - 1]].hi > spans_[moved].hi; --at) order[at] = order[at - 1];
      order[at] = moved;
    }
  }

  static std::vector<Span>::iterator first_reaching(std::vector<Span>& runs, std::int64_t value) {
    return std::partition_point(runs.begin(), runs.end(), [value](Span run) { return run.hi < value; });
  }

  // Returns the maximal run of taken values that the new one joins.
  Span take_first_free(std::int64_t from) {
    auto run = first_reaching(taken_, from - 1);
    if (run == taken_.end() || run->lo > from + 1) return *taken_.insert(run, {from, from});
    if (run->lo == from + 1) return *run = {from, run->hi};
    ++run->hi;
    const auto next = run + 1;
    if (next != taken_.end() && next->lo == run->hi + 1) {
      run->hi = next->hi;
      taken_.erase(next);
    }
    return *run;
  }

  Terms terms_;
  std::vector<Span> spans_, taken_, halls_;
  std::vector<int> by_hi_, by_lo_;
};

}  // namespace

Filter make_hall_intervals(const Terms& terms) { return std::make_unique<HallIntervals>(terms); }

}  // namespace hybrid
