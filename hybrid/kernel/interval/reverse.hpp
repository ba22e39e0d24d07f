// Reverse functions: f_rev(c, x) encloses the hull of the members of x at which f is defined and has a value in c.
// The result is a subset of x. All need RoundUpward.
#pragma once

#include <cstdint>

#include "interval/interval.hpp"

namespace hybrid {

inline Interval abs_rev(Interval c, Interval x) {
  c &= Interval::nonnegative();
  return (x & c) | (x & -c);
}

// The members of x whose product with some member of b is in c.
inline Interval mul_rev(Interval b, Interval c, Interval x) {
  if (b.lo > 0 || b.hi < 0) return x & (c / b);
  const IntervalPair pieces = mul_rev_pair(b, c);
  return (x & pieces.first) | (x & pieces.second);
}

Interval sqr_rev(Interval c, Interval x);
Interval sqrt_rev(Interval c, Interval x);
// A root that is a double stays exact.
Interval pown_rev(Interval c, Interval x, std::int64_t n);
// The members of x whose power to some member of y is in c (IEEE powRev1).
Interval pow_rev_base(Interval y, Interval c, Interval x);
// The members of y that raise some member of x into c (IEEE powRev2).
Interval pow_rev_exponent(Interval x, Interval c, Interval y);

Interval exp_rev(Interval c, Interval x);
Interval log_rev(Interval c, Interval x);
Interval log10_rev(Interval c, Interval x);

Interval sin_rev(Interval c, Interval x);
Interval cos_rev(Interval c, Interval x);
Interval tan_rev(Interval c, Interval x);
Interval asin_rev(Interval c, Interval x);
Interval acos_rev(Interval c, Interval x);
Interval atan_rev(Interval c, Interval x);
// Narrows both arguments.
void atan2_rev(Interval c, Interval& y, Interval& x);

Interval sinh_rev(Interval c, Interval x);
Interval cosh_rev(Interval c, Interval x);
Interval tanh_rev(Interval c, Interval x);
Interval asinh_rev(Interval c, Interval x);
Interval acosh_rev(Interval c, Interval x);
Interval atanh_rev(Interval c, Interval x);

Interval erf_rev(Interval c, Interval x);
Interval xlogx_rev(Interval c, Interval x);

// x, or the empty set if x holds nothing but `point`. Removes the closed end of a set that is really open there.
inline Interval unless_only(double point, Interval x) { return x.lo == point && x.hi == point ? Interval::empty() : x; }

}  // namespace hybrid
