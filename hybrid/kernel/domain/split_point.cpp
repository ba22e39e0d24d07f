#include "domain/split_point.hpp"

#include <algorithm>

namespace hybrid {
namespace {

constexpr double huge_ratio = 1e6;
constexpr double least_share = 0.15;  // of a real domain that each side keeps, so that both get narrower

Split sides(int variable, double lower_hi, double upper_lo) {
  Split split;
  split.first.variable = split.second.variable = variable;
  split.first.range.hi = lower_hi;
  split.second.range.lo = upper_lo;
  return split;
}

}  // namespace

double point_in_huge(Interval range) {
  if (range.lo < -1 && range.hi > 1) return 0;
  const double inner = std::max(1.0, range.mig());
  const double size = std::min(
      {inner * std::max(100.0, inner), std::sqrt(inner) * std::sqrt(range.mag()), std::numeric_limits<double>::max()});
  return range.hi > 1 ? size : -size;
}

bool is_huge(Interval range) { return !range.is_bounded() || range.mag() > huge_ratio * std::max(1.0, range.mig()); }

Split split_around(int variable, Interval gap) { return sides(variable, gap.lo, gap.hi); }

Split split_after(const Store& store, int variable, double point) {
  const Interval range = store[variable];
  if (store.info(variable).is_integer) {
    const double last = std::clamp(std::floor(point), range.lo, std::max(range.lo, sub_down(range.hi, 1)));
    // Beyond 2^53 the sum rounds back down, and the sides share a value rather than skip one.
    return sides(variable, last, add_down(last, 1));
  }
  const auto& members = store.info(variable).members;
  auto above = std::partition_point(members.begin(), members.end(),
                                    [&](Interval member) { return member.lo <= std::max(point, range.lo); });
  while (above == members.end() || above->lo > range.hi) --above;
  return sides(variable, std::prev(above)->hi, above->lo);
}

Split split_domain(const Store& store, int variable, std::optional<double> hint) {
  const Interval range = store[variable];
  const bool is_discrete = store.info(variable).is_discrete();
  const bool huge = is_huge(range);
  double point = huge ? point_in_huge(range) : range.mid();
  if (hint && huge) {
    if (std::fabs(*hint) < 1e12 && std::min(*hint - range.lo, range.hi - *hint) > 1 + 0.1 * std::fabs(*hint)) {
      point = *hint;
    }
  } else if (hint && is_discrete) {
    point = *hint;
  } else if (hint) {
    const double margin = least_share * range.width();
    point = std::clamp(0.7 * *hint + 0.3 * point, range.lo + margin, std::max(range.lo + margin, range.hi - margin));
    if (range.lo + margin < 0 && 0 < range.hi - margin && std::fabs(point) < margin) point = 0;
  }
  if (!(range.lo <= point && point < range.hi) || (point == range.lo && range.mag() >= 0x1p53)) point = range.mid();
  if (!is_discrete && point == range.lo) point = range.mid();

  Split split = is_discrete ? split_after(store, variable, point) : sides(variable, point, point);
  if (huge) {
    const bool hint_is_low = hint && *hint <= point, hint_is_high = hint && *hint > point;
    split.first.is_far = point <= 0 && !hint_is_low && is_huge(range & split.first.range);
    split.second.is_far = point > 0 && !hint_is_high && is_huge(range & split.second.range);
  }
  if (split.first.is_far || (hint && *hint > point)) std::swap(split.first, split.second);
  return split;
}

}  // namespace hybrid
