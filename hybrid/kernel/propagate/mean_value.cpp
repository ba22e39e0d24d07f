// The mean value form of one row (Moore, 1966), solved for each variable. Its excess shrinks with the square of the
// width.
#include "interval/reverse.hpp"
#include "propagate/revisers.hpp"

namespace hybrid {
namespace {

class MeanValue : public Reviser {
 public:
  using Reviser::Reviser;

  bool propagate(Store& store) override {
    if (!start(store)) return false;
    if (!differentiate()) return true;
    // Any other variable keeps its whole domain at the centre.
    moving_.clear();
    for (int column = 0; column < tape_.variable_count; ++column) {
      const int variable = variables[column];
      if (store.info(variable).is_discrete() || !store[variable].is_bounded()) continue;
      moving_.push_back(column);
      box_[variable] = store[variable].mid();
    }
    if (!evaluate()) return true;
    const auto offset = [&](int column) { return store[variables[column]] - box_[variables[column]]; };
    before_.assign(1, tape_.value());
    for (int column : moving_) before_.push_back(before_.back() + slopes_[column] * offset(column));
    if ((before_.back() & row_.outer).is_empty()) return false;
    Interval rest = row_.outer;
    for (std::size_t k = moving_.size(); k-- > 0;) {
      const int column = moving_[k];
      const Interval step = mul_rev(slopes_[column], rest - before_[k], offset(column));
      if (!store.narrow(variables[column], box_[variables[column]] + step)) return false;
      rest -= slopes_[column] * step;
    }
    return true;
  }

 private:
  std::vector<int> moving_;
  std::vector<Interval> before_;  // the value at the centre, plus the terms of the earlier variables
};

}  // namespace

std::unique_ptr<Propagator> make_mean_value(const Graph& graph, const Row& row) {
  return std::make_unique<MeanValue>(graph, row);
}

}  // namespace hybrid
