// Berger's cardinality filter for all-different (algorithm 5.3): the terms' intervals must hold a value for each.
#include <algorithm>

#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"

namespace hybrid {
namespace {

class UnionCount : public Redundant {
 public:
  explicit UnionCount(const Terms& terms) : terms_(terms), spans_(terms.size()) {
    variables = variables_of(terms);
    priority = 2;
    cost = 2 * static_cast<int>(terms.size());
  }

  bool propagate(Store& store) override {
    for (std::size_t k = 0; k < terms_.size(); ++k) spans_[k] = span_of(store, terms_[k]);
    std::sort(spans_.begin(), spans_.end(), [](Span a, Span b) { return a.lo < b.lo; });
    std::int64_t count = 0, next = spans_[0].lo;
    for (Span span : spans_) {
      if (span.hi < next) continue;
      count += span.hi - std::max(span.lo, next) + 1;
      next = span.hi + 1;
    }
    return count >= static_cast<std::int64_t>(terms_.size());
  }

 private:
  Terms terms_;
  std::vector<Span> spans_;
};

}  // namespace

Filter make_union_count(const Terms& terms) { return std::make_unique<UnionCount>(terms); }

}  // namespace hybrid
