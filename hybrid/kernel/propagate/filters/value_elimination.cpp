// The part of all-different that is always on: a fixed term's value leaves the other domains.
#include <algorithm>

#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"

namespace hybrid {
namespace {

class LeaveFixedValue : public Propagator {
 public:
  LeaveFixedValue(std::shared_ptr<const AllDifferent> constraint, std::size_t own)
      : constraint_(std::move(constraint)), own_(own) {
    variables = {constraint_->terms[own].variable};
    wakes_on = Change::Fixed;
    priority = 0;
    cost = 1 + static_cast<int>(constraint_->terms.size()) / 2;
  }

  bool propagate(Store& store) override {
    const Terms& terms = constraint_->terms;
    const Span span = span_of(store, terms[own_]);
    if (span.lo != span.hi || is_exception(span.lo)) return true;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const std::int64_t value = span.lo - terms[k].offset;
      const auto rounded = static_cast<double>(value);
      if (k == own_ || !store[terms[k].variable].contains(rounded)) continue;
      if (static_cast<std::int64_t>(rounded) == value && !store.remove(terms[k].variable, rounded)) return false;
    }
    return true;
  }

  // The first one answers for all.
  bool is_entailed(const Store& store) override {
    if (own_ > 0) return true;
    spans_.clear();
    for (Shifted term : constraint_->terms) {
      const Span span = span_of(store, term);
      if (span.lo != span.hi || !is_exception(span.lo)) spans_.push_back(span);
    }
    std::sort(spans_.begin(), spans_.end(), [](Span a, Span b) { return a.lo < b.lo; });
    return std::adjacent_find(spans_.begin(), spans_.end(), [](Span a, Span b) { return a.hi >= b.lo; }) ==
           spans_.end();
  }

 private:
  bool is_exception(std::int64_t value) const {
    return std::binary_search(constraint_->exceptions.begin(), constraint_->exceptions.end(), value);
  }

  std::shared_ptr<const AllDifferent> constraint_;
  std::size_t own_;
  std::vector<Span> spans_;
};

}  // namespace

void add_value_elimination(const AllDifferent& constraint, Propagators& propagators) {
  const auto shared = std::make_shared<const AllDifferent>(constraint);
  for (std::size_t own = 0; own < constraint.terms.size(); ++own) {
    propagators.push_back(std::make_unique<LeaveFixedValue>(shared, own));
  }
}

}  // namespace hybrid
