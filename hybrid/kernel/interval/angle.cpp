// atan2, the angle of a point. The lower half of the plane mirrors the upper one.
#include <cmath>

#include "interval/elementary.hpp"
#include "interval/libm.hpp"
#include "interval/reverse.hpp"

namespace hybrid {
namespace {

constexpr Interval half_turn(0, pi().hi);

// For y >= 0, and not at the origin.
Interval angle_at(double y, double x) {
  if (y == 0) return x > 0 ? Interval(0) : pi();
  if (x == 0) return half_pi();
  return with_rounding<RoundNearest>([=] { return libm::widen(std::atan2(y, x), libm::narrow_margin); }) & half_turn;
}

// For y >= 0. The angle falls as x grows, and moves toward pi/2 as y does.
Interval upper_angles(Interval y, Interval x) {
  if (y.is_empty() || x.is_empty()) return Interval::empty();
  if (y.hi == 0) return (x.hi > 0 ? Interval(0) : Interval::empty()) | (x.lo < 0 ? pi() : Interval::empty());
  return {angle_at(x.hi > 0 ? y.lo : y.hi, x.hi).lo, angle_at(x.lo < 0 ? y.lo : y.hi, x.lo).hi};
}

Interval above_axis(Interval y) { return y & Interval::nonnegative(); }
Interval mirrored_below_axis(Interval y) { return unless_only(0, above_axis(-y)); }

// (x, y) is radius * (cos c, sin c).
IntervalPair upper_points(Interval c, Interval y, Interval x) {
  c &= upper_angles(y, x);
  if (c.is_empty()) return {c, c};
  const Interval sine = sin(c) & Interval::nonnegative(), cosine = cos(c);
  const Interval radius = unless_only(0, mul_rev(cosine, x, mul_rev(sine, y, Interval::nonnegative())));
  y &= radius * sine;
  x &= radius * cosine;
  return y.is_empty() || x.is_empty() ? IntervalPair{Interval::empty(), Interval::empty()} : IntervalPair{y, x};
}

}  // namespace

Interval atan2(Interval y, Interval x) {
  return upper_angles(above_axis(y), x) | -upper_angles(mirrored_below_axis(y), x);
}

void atan2_rev(Interval c, Interval& y, Interval& x) {
  const IntervalPair upper = upper_points(c, above_axis(y), x), lower = upper_points(-c, mirrored_below_axis(y), x);
  y = upper.first | -lower.first;
  x = upper.second | lower.second;
}

}  // namespace hybrid
