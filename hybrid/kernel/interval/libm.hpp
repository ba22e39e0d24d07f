// How far the C library is trusted. For the sources of this folder only.
#pragma once

#include "interval/interval.hpp"

namespace hybrid::libm {

// A result is widened by this many doubles on each side. Doubles are twice as dense just below a power of two, so 2k
// steps cover an error of k ulps. docs/intervals.md sets these against the known errors.
inline constexpr int narrow_margin = 4;  // exp, log, pow, sin, cos, asin, acos, atan, atan2
inline constexpr int wide_margin = 8;    // log10, tan, erf, the hyperbolic functions and their inverses

inline Interval widen(double value, int margin) { return {next_down(value, margin), next_up(value, margin)}; }

// Enclosures of a function's values at the two ends of an interval.
struct Ends {
  Interval at_lo, at_hi;
};

// libm's error bounds hold for rounding to nearest only. One switch serves both calls.
template <class Function>
Ends at_ends(Function f, Interval x, int margin) {
  return with_rounding<RoundNearest>([=] {
    const Interval at_lo = widen(f(x.lo), margin);
    return Ends{at_lo, x.is_point() ? at_lo : widen(f(x.hi), margin)};
  });
}

// The image of x under an increasing f whose value at `anchor` is exactly `value`. That value stays exact, and the
// margin never carries a bound across it. x must lie in the closure of f's domain.
template <class Function>
Interval increasing(Function f, Interval x, int margin, double anchor = 0, double value = 0) {
  if (x.is_empty()) return Interval::empty();
  const Ends ends = at_ends(f, x, margin);
  Interval image(x.lo == anchor ? value : ends.at_lo.lo, x.hi == anchor ? value : ends.at_hi.hi);
  if (x.lo > anchor) image.lo = std::max(image.lo, value);
  if (x.hi < anchor) image.hi = std::min(image.hi, value);
  return image;
}

}  // namespace hybrid::libm
