// Decides at which nodes a way of cutting runs. Its share of the work follows how much it has raised their bounds.
#pragma once

#include <algorithm>

namespace hybrid {

class CuttingCredit {
 public:
  // The share that it gets if it gains as much as a split does.
  explicit CuttingCredit(double full_share) : full_share_(full_share) {}

  bool is_due() const { return credit_ > 0; }

  // By the work that a node took without it. Little can be saved up.
  void earn(double work) {
    const double share = std::max(least_share, full_share_ * (mean_gain_ - least_gain) / (1 - least_gain));
    credit_ = std::min(credit_ + share * work, 2 * work);
  }

  // `gain` is 1 for as much as a split gains.
  void pay(double work, double gain) {
    credit_ -= work;
    mean_gain_ += 0.05 * (std::min(gain, 1.0) - mean_gain_);
  }

 private:
  static constexpr double least_share = 0.01, least_gain = 0.25;

  const double full_share_;
  double credit_ = 0, mean_gain_ = 0.35;
};

}  // namespace hybrid
