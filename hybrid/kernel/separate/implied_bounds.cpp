#include "separate/implied.hpp"

namespace hybrid {
namespace {

constexpr double least_distance = 1e-3;
constexpr double steepest = 1e6;

struct Candidate {
  double distance = least_distance;
  int binary = -1;
  double at_0 = 0, at_1 = 0;
};

}  // namespace

// Each side of a variable gets only its deepest cut.
int ImpliedBoundSeparator::cut(const Implications& implications, const std::vector<double>& point, CutPool& pool) {
  const std::vector<Interval>& ranges = pool.widest_ranges();
  std::vector<Candidate> best(2 * implications.box.size());
  for (int binary : implications.binaries) {
    const double share = point[binary];
    if (!is_fractional(share)) continue;
    pool.work += 2 * static_cast<double>(implications.bounds[binary].size());
    for (const auto& [variable, at] : implications.bounds[binary]) {
      const Interval range = ranges[variable];
      for (const bool is_upper : {false, true}) {
        // As upper bounds, on the variable or on its opposite.
        const double at_0 = is_upper ? std::min(at[0].hi, range.hi) : -std::max(at[0].lo, range.lo);
        const double at_1 = is_upper ? std::min(at[1].hi, range.hi) : -std::max(at[1].lo, range.lo);
        const double slope = at_1 - at_0;
        if (!(std::fabs(slope) < steepest)) continue;
        const double excess = (is_upper ? point[variable] : -point[variable]) - at_0 - slope * share;
        Candidate& own = best[2 * variable + is_upper];
        if (excess <= own.distance) continue;
        const double distance = excess / std::sqrt(1 + slope * slope);
        if (distance > own.distance) own = {distance, binary, at_0, at_1};
      }
    }
  }
  int added = 0;
  for (int side = 0; side < static_cast<int>(best.size()); ++side) {
    const Candidate& own = best[side];
    if (own.binary < 0) continue;
    const Affine form{{{side / 2, side % 2 ? -1.0 : 1.0}, {own.binary, Interval(own.at_1) - own.at_0}}, own.at_0};
    added += pool.offer(form, point.data());
  }
  return added;
}

}  // namespace hybrid
