#include "propagate/logic.hpp"

#include <algorithm>

#include "propagate/row_tape.hpp"

namespace hybrid {
namespace {

class Truth : public Propagator {
 public:
  Truth(const Graph& graph, const Reified& reified) : tape_(graph, reified.when_true.node), own_(reified) {
    variables = tape_.variables;
    variables.push_back(own_.variable);
    cost = 2 + tape_.cost();
    const bool is_equality = own_.when_true.is_unequal || own_.when_false.is_unequal;
    if (is_equality && tape_.size() == 1) wakes_on = Change::Hole;
    is_idempotent = tape_.is_linear_in_variables() && (!is_equality || tape_.size() == 1);
  }

  bool propagate(Store& store) override {
    if (!tape_.evaluate(store)) return store.narrow(own_.variable, 0);
    if (store[own_.variable].lo == 1) return tape_.impose(own_.when_true, store);
    if (!tape_.may_satisfy(own_.when_true, store) && !store.narrow(own_.variable, 0)) return false;
    // It is also false wherever it is undefined, and nothing is known of where that is.
    if (!tape_.is_defined_everywhere()) return true;
    if (store[own_.variable].hi == 0) return tape_.impose(own_.when_false, store);
    if (tape_.may_satisfy(own_.when_false, store)) return true;
    return store.narrow(own_.variable, 1) && tape_.impose(own_.when_true, store);
  }

  bool is_entailed(const Store& store) override {
    const Interval truth = store[own_.variable];
    if (truth.lo == 1) return tape_.evaluate_everywhere(store) && tape_.satisfies(own_.when_true, store);
    return truth.hi == 0 && (!tape_.evaluate(store) || tape_.satisfies(own_.when_false, store));
  }

 private:
  RowTape tape_;
  const Reified own_;
};

class Select : public Propagator {
 public:
  Select(const Graph& graph, const Selection& selection) : chosen_(selection.variable), index_(selection.index) {
    variables = {chosen_, index_};
    for (int node : selection.options) {
      const bool is_constant = graph.nodes[node].is_constant();
      options_.push_back({graph.nodes[node].offset, is_constant ? -1 : static_cast<int>(tapes_.size())});
      if (is_constant) continue;
      const RowTape& tape = tapes_.emplace_back(graph, node);
      variables.insert(variables.end(), tape.variables.begin(), tape.variables.end());
      cost += tape.cost();
    }
    std::sort(variables.begin(), variables.end());
    variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
    wakes_on = Change::Hole;
    is_idempotent = tapes_.empty();
    cost += static_cast<int>(options_.size());
  }

  bool propagate(Store& store) override {
    if (!store.narrow(index_, {0, static_cast<double>(options_.size()) - 1})) return false;
    Interval hull = Interval::empty(), possible = Interval::empty();
    reached_.clear();
    for (auto k = static_cast<int>(store[index_].lo); k <= store[index_].hi; ++k) {
      if (!store.contains(index_, k)) continue;
      Interval value = value_of(k, store) & store[chosen_];
      if (store.info(chosen_).is_integer) value = integer_hull(value);
      if (value.is_empty() || (value.is_point() && !store.contains(chosen_, value.lo))) {
        if (!store.remove(index_, k)) return false;
        continue;
      }
      hull |= value;
      possible |= k;
      reached_.push_back(value);
    }
    if (!store.narrow(index_, possible) || !store.narrow(chosen_, hull) || !remove_unreached(store)) return false;
    const int tape = possible.is_point() ? options_[static_cast<int>(possible.lo)].tape : -1;
    return tape < 0 || tapes_[tape].impose(store[chosen_], store);
  }

  bool is_entailed(const Store& store) override {
    const Interval index = store[index_];
    if (!index.is_point() || index.lo < 0 || index.lo >= static_cast<double>(options_.size())) return false;
    const int k = static_cast<int>(index.lo), tape = options_[k].tape;
    if (tape >= 0 && !tapes_[tape].evaluate_everywhere(store)) return false;
    return value_of(k, store).is_subset_of(store[chosen_]) && store.holes(chosen_).empty();
  }

 private:
  struct Option {
    Interval constant;
    int tape;  // -1 for a constant
  };

  Interval value_of(int k, const Store& store) {
    const Option& option = options_[k];
    if (option.tape < 0) return option.constant;
    return tapes_[option.tape].evaluate(store) ? tapes_[option.tape].value() : Interval::empty();
  }

  // The values between the options become holes, where the domain is small enough for that to be cheap.
  bool remove_unreached(Store& store) {
    const Interval range = store[chosen_];
    if (!store.info(chosen_).is_integer || range.width() < 2 || range.width() >= 64 || range.mag() > 0x1p52)
      return true;
    std::uint64_t reached = 0;
    for (Interval value : reached_) {
      value &= range;
      if (value.is_empty()) continue;
      reached |= (~std::uint64_t{0} >> (63 - static_cast<int>(value.width()))) << static_cast<int>(value.lo - range.lo);
    }
    for (int offset = 1; offset < range.width(); ++offset) {
      if (!((reached >> offset) & 1) && !store.remove(chosen_, range.lo + offset)) return false;
    }
    return true;
  }

  const int chosen_, index_;
  std::vector<Option> options_;
  std::vector<RowTape> tapes_;
  std::vector<Interval> reached_;
};

}  // namespace

std::unique_ptr<Propagator> make_reified(const Graph& graph, const Reified& reified) {
  return std::make_unique<Truth>(graph, reified);
}

std::unique_ptr<Propagator> make_selection(const Graph& graph, const Selection& selection) {
  return std::make_unique<Select>(graph, selection);
}

}  // namespace hybrid
