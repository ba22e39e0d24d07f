// erf and x log x. Neither has an inverse in libm, so a reverse guesses one in doubles and proves it with intervals.
#include <cfloat>
#include <cmath>

#include "interval/elementary.hpp"
#include "interval/libm.hpp"
#include "interval/reverse.hpp"

namespace hybrid {
namespace {

constexpr Interval inverse_e(0x1.78b56362cef37p-2, 0x1.78b56362cef38p-2);
constexpr int most_newton_steps = 40;

// The first point that `is_beyond` accepts, in ever longer strides from `guess` toward `end`; failing that, `end`.
template <class Test>
double retreat(double guess, double end, Test is_beyond) {
  const std::int64_t last = to_ordinal(end), way = end < guess ? -1 : 1;
  std::int64_t at = to_ordinal(guess);
  for (std::int64_t stride = 2; way * at < way * last; stride = std::min(2 * stride, std::int64_t{1} << 52)) {
    if (is_beyond(from_ordinal(at))) return from_ordinal(at);
    at += way * stride;
  }
  return end;
}

// The reverse of an f that strictly increases on x. `inverse` need only be near the truth.
template <class Function, class Inverse>
Interval increasing_rev(Function f, Inverse inverse, Interval c, Interval x) {
  const Interval image = f(x);
  if ((image & c).is_empty()) return Interval::empty();
  const auto guess = [&](double value) {
    const double near = with_rounding<RoundNearest>([=] { return inverse(value); });
    return std::clamp(std::isfinite(near) ? near : x.mid(), x.lo, x.hi);
  };
  Interval found = x;
  if (image.lo < c.lo) found.lo = retreat(guess(c.lo), x.lo, [&](double t) { return f(t).hi <= c.lo; });
  if (image.hi > c.hi) found.hi = retreat(guess(c.hi), x.hi, [&](double t) { return f(t).lo >= c.hi; });
  return found & x;
}

// Newton's steps on log(erfc), which is concave and nearly a parabola; near 0 on erf itself, which keeps its digits.
double inverse_erf(double value) {
  const double size = std::fabs(value);
  double t = size < 0.5 ? size : std::sqrt(-std::log(1 - size));
  for (int step = 0; step < 6; ++step) {
    const double slope = 1.1283791670955126 * std::exp(-t * t), tail = std::erfc(t);
    t += (size < 0.5 ? size - std::erf(t) : tail * std::log(tail / (1 - size))) / slope;
  }
  return std::copysign(t, value);
}

// The function is convex, so from a point where it is above `value` Newton's steps stay on that branch.
double inverse_xlogx(double value, double t) {
  for (int step = 0; step < most_newton_steps; ++step) {
    const double slope = std::log(t) + 1, next = t / slope + value / slope;
    if (!(next > 0 && std::fabs(next - t) > 1e-16 * t && std::fabs(slope) > 1e-8)) break;
    t = next;
  }
  return t;
}

// With its limits at 0 and at infinity.
Interval xlogx_at(double t) {
  if (t == infinity) return {DBL_MAX, infinity};
  return t == 0 ? Interval(0) : t * log(Interval(t));
}

}  // namespace

Interval erf(Interval x) {
  return libm::increasing([](double t) { return std::erf(t); }, x, libm::wide_margin) & Interval(-1, 1);
}

Interval erf_rev(Interval c, Interval x) {
  if (c.lo >= 1 || c.hi <= -1) return Interval::empty();
  return increasing_rev([](Interval t) { return erf(t); }, inverse_erf, c, x);
}

Interval xlogx(Interval x) {
  x = unless_only(0, x & Interval::nonnegative());
  if (x.is_empty()) return x;
  const Interval ends = x.is_point() ? xlogx_at(x.lo) : xlogx_at(x.lo) | xlogx_at(x.hi);
  return {(x & inverse_e).is_empty() ? std::max(ends.lo, -inverse_e.hi) : -inverse_e.hi, ends.hi};
}

Interval xlogx_rev(Interval c, Interval x) {
  const Interval bottom = x & inverse_e;
  const Interval falling = increasing_rev(
      [](Interval t) { return t == Interval(0) ? t : -xlogx(t); },
      [](double depth) { return depth > 0 ? inverse_xlogx(-depth, std::max(depth * depth / 4, DBL_TRUE_MIN)) : 0; }, -c,
      x & Interval(0, inverse_e.lo));
  const Interval rising = increasing_rev(
      xlogx, [](double value) { return inverse_xlogx(value, value > 0 ? std::max(value, 3.0) : 1); }, c,
      x & Interval(inverse_e.hi, infinity));
  return unless_only(0, falling) | ((xlogx(bottom) & c).is_empty() ? Interval::empty() : bottom) | rising;
}

}  // namespace hybrid
