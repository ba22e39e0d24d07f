// The global cardinality constraint, whose limits may be variables.
#include <algorithm>
#include <numeric>

#include "propagate/filters/flow.hpp"
#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"

namespace hybrid {
namespace {

// Terms times values. The exact range of a count takes a search for each unit, which beyond this costs too much.
constexpr std::size_t most_for_exact_counts = 4096;

class Counting : public Propagator {
 public:
  explicit Counting(const Cardinality& constraint)
      : constraint_(constraint),
        values_(constraint.counted),
        term_count_(static_cast<int>(constraint.terms.size())),
        certain_(values_.size()),
        possible_(values_.size()),
        row_(values_.words()) {
    for (const Terms* group : {&constraint.terms, &constraint.least, &constraint.most}) {
      for (Shifted term : *group) variables.push_back(term.variable);
    }
    cost = 1 + static_cast<int>(variables.size()) * (1 + values_.words());
  }

  bool is_entailed(const Store& store) override {
    count_takers(store);
    for (int k = 0; k < values_.size(); ++k) {
      if (least(store, k).hi > certain_[k] || most(store, k).lo < possible_[k]) return false;
    }
    return !(constraint_.is_closed && has_unlisted_);
  }

 protected:
  Span least(const Store& store, int k) const { return span_of(store, constraint_.least[k]); }
  Span most(const Store& store, int k) const { return span_of(store, constraint_.most[k]); }

  // Given that between `fewest` and `greatest` terms take value k.
  bool narrow_limits(Store& store, int k, int fewest, int greatest) const {
    const Shifted lower = constraint_.least[k], upper = constraint_.most[k];
    return store.narrow(lower.variable, {-infinity, static_cast<double>(greatest - lower.offset)}) &&
           store.narrow(upper.variable, {static_cast<double>(fewest - upper.offset), infinity});
  }

  void count_takers(const Store& store) {
    std::fill(certain_.begin(), certain_.end(), 0);
    std::fill(possible_.begin(), possible_.end(), 0);
    has_unlisted_ = false;
    for (Shifted term : constraint_.terms) {
      values_.read(store, term, row_.data());
      has_unlisted_ = has_unlisted_ || values_.has_unlisted(store, term, row_.data());
      const bool is_fixed = store.is_fixed(term.variable);
      for_members(row_.data(), values_.words(), [&](int k) { ++possible_[k], certain_[k] += is_fixed; });
    }
  }

  const Cardinality constraint_;
  const ValueList values_;
  const int term_count_;
  std::vector<int> certain_, possible_;  // takers of each value
  std::vector<Word> row_;
  bool has_unlisted_ = false;
};

// Forward checking: a value that has all its takers leaves the other domains.
class FromFixedTerms : public Counting {
 public:
  explicit FromFixedTerms(const Cardinality& constraint) : Counting(constraint) { wakes_on = Change::Fixed; }

  bool propagate(Store& store) override {
    count_takers(store);
    open_.clear();
    for (Shifted term : constraint_.terms) {
      if (!store.is_fixed(term.variable)) open_.push_back(term);
    }
    const int open_count = static_cast<int>(open_.size());
    if (constraint_.is_closed && std::accumulate(certain_.begin(), certain_.end(), open_count) < term_count_) {
      return false;
    }
    std::fill(row_.begin(), row_.end(), 0);
    for (int k = 0; k < values_.size(); ++k) {
      if (!narrow_limits(store, k, certain_[k], certain_[k] + open_count)) return false;
      if (certain_[k] < most(store, k).hi) insert(row_.data(), k);
    }
    return std::all_of(open_.begin(), open_.end(), [&](Shifted term) {
      return constraint_.is_closed ? values_.keep_only(store, term, row_.data())
                                   : values_.keep_with_unlisted(store, term, row_.data());
    });
  }

 private:
  Terms open_;
};

// Arc consistency on the terms, for the bounds of the limits.
class ByFlow : public Counting {
 public:
  ByFlow(const Cardinality& constraint, const Store& store)
      : Counting(constraint), flow_(constraint.terms, values_, constraint.is_closed) {
    has_open_limits_ = !std::all_of(variables.begin() + term_count_, variables.end(),
                                    [&](int variable) { return store.is_fixed(variable); });
    is_idempotent = !has_open_limits_ && settles_at_once(variables_of(constraint.terms), store);
    wakes_on = Change::Hole;
    priority = 2;
    cost = flow_.cost() * (has_open_limits_ ? 3 : 1);
  }

  bool propagate(Store& store) override {
    for (int k = 0; k < values_.size(); ++k) {
      flow_.least[k] = std::max(clamped(least(store, k).lo), 0);
      flow_.most[k] = std::min(clamped(most(store, k).hi), term_count_);
      if (flow_.least[k] > flow_.most[k]) return false;
    }
    if (!flow_.repair(store) || !flow_.prune(store)) return false;
    if (!has_open_limits_) return true;
    const bool is_small = constraint_.terms.size() * constraint_.counted.size() <= most_for_exact_counts;
    return is_small ? narrow_by_flow(store) : narrow_by_totals(store);
  }

 private:
  int clamped(std::int64_t limit) const {
    return static_cast<int>(std::clamp<std::int64_t>(limit, -1, term_count_ + 1));
  }

  // A search that stops at its goal gives no true extreme, but then the limit is already within it.
  bool narrow_by_flow(Store& store) {
    for (int k = 0; k < values_.size(); ++k) {
      const int greatest = flow_.fill(k, clamped(least(store, k).hi));
      const int fewest = flow_.drain(k, clamped(most(store, k).lo));
      if (!narrow_limits(store, k, fewest, greatest)) return false;
    }
    return true;
  }

  bool narrow_by_totals(Store& store) {
    count_takers(store);
    std::int64_t spare = term_count_, slack = has_unlisted_ ? 0 : -term_count_;
    for (int k = 0; k < values_.size(); ++k) {
      spare -= certain_[k] = std::max(certain_[k], flow_.least[k]);
      slack += possible_[k] = std::min(possible_[k], flow_.most[k]);
    }
    for (int k = 0; k < values_.size(); ++k) {
      const int fewest = std::max(certain_[k], clamped(possible_[k] - slack));
      if (!narrow_limits(store, k, fewest, std::min(possible_[k], clamped(certain_[k] + spare)))) return false;
    }
    return true;
  }

  Flow flow_;
  bool has_open_limits_;
};

}  // namespace

Filter make_cardinality(const Cardinality& constraint, const Store& store, bool is_forward_checking) {
  if (is_forward_checking) return std::make_unique<FromFixedTerms>(constraint);
  return std::make_unique<ByFlow>(constraint, store);
}

}  // namespace hybrid
