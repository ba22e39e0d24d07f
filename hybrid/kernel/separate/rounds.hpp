// The one rule for rounds of cuts: they go on while the last few have closed enough of the gap.
#pragma once

#include <vector>

#include "relax/relaxation.hpp"
#include "separate/separator.hpp"

namespace hybrid {

class Rounds {
 public:
  Rounds(const Relaxation& relaxation, When when, double good_enough)
      : lifting_(relaxation.lifting()), when_(when), limit_(std::min(good_enough, relaxation.objective_range().hi)) {}

  // Takes the LP's value and point after a solve, and says whether to cut that point off.
  bool goes_on(double value, const double* point) {
    values_.push_back(value);
    const Patience patience = patience_at(point);
    const std::size_t solves = values_.size();
    if (solves <= patience.on_trust) return true;
    return solves < patience.most_solves && value - values_[solves - 1 - patience.window] > patience.share * gap();
  }

  // The share of the gap that all the rounds have closed.
  double gain() const {
    const double rise = values_.back() - values_.front();
    // An upper bound that is still far away suggests that the guess of the gap is too kind.
    const double left = limit_ - values_.back(), size = std::fabs(values_.back());
    const double remaining = std::isfinite(left) && left > 0.2 * size ? std::min(left, size) : gap();
    return rise > 0 ? rise / (rise + std::max(remaining, 0.0)) : 0;
  }

  const Lifting& lifting() const { return lifting_; }

 private:
  struct Patience {
    std::size_t most_solves;
    std::size_t on_trust;  // rounds that need not show a gain
    std::size_t window;    // after those, this many rounds must have closed
    double share;          // this share of the gap
  };

  // Without a good incumbent, a guess.
  double gap() const {
    const double value = values_.back(), size = 1e-6 + std::fabs(value);
    const double likely = when_ == When::Tableau ? std::max(0.02 * size, 10 * (value - values_.front())) : size;
    return std::min({limit_ - value, size, likely});
  }

  Patience patience_at(const double* point) const {
    if (when_ == When::Root) return {60, 4, 4, 0.001};
    if (when_ == When::Tableau) {
      // A larger model can go longer without a gain before its cuts take hold.
      const std::size_t window = std::min(3 + lifting_.ranges.size() / 100, std::size_t{8});
      return {60, window, window, 0.005};
    }
    // With the integers settled, cuts may close the node, where branching on reals would take long.
    if (!lifting_.integers.empty() && lifting_.is_integral(point)) return {30, 3, 1, 0.05};
    return {3, 1, 1, 0.05};
  }

  const Lifting& lifting_;
  const When when_;
  const double limit_;
  std::vector<double> values_;
};

}  // namespace hybrid
