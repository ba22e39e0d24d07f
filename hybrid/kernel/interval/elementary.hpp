// Enclosures of the elementary functions. All need RoundUpward, and drop the points outside the function's domain.
#pragma once

#include <cstdint>

#include "interval/interval.hpp"

namespace hybrid {

// Each lies strictly between two adjacent doubles.
constexpr Interval pi() { return {0x1.921fb54442d18p+1, 0x1.921fb54442d19p+1}; }
constexpr Interval half_pi() { return {0x1.921fb54442d18p+0, 0x1.921fb54442d19p+0}; }

Interval exp(Interval x);
Interval log(Interval x);
Interval log10(Interval x);

Interval sin(Interval x);
Interval cos(Interval x);
Interval tan(Interval x);
Interval asin(Interval x);
Interval acos(Interval x);
Interval atan(Interval x);
// In (-pi, pi], and undefined at the origin. It jumps where y reaches 0 from below at a negative x.
Interval atan2(Interval y, Interval x);

Interval sinh(Interval x);
Interval cosh(Interval x);
Interval tanh(Interval x);
Interval asinh(Interval x);
Interval acosh(Interval x);
Interval atanh(Interval x);

Interval erf(Interval x);
// x * log(x), for x > 0.
Interval xlogx(Interval x);

// Tightest.
Interval sqrt(Interval x);
// A bound is exact where it is a double. pown(x, 0) is 1, also at x = 0.
Interval pown(Interval x, std::int64_t n);
// Defined for x > 0, and for x = 0 with y > 0.
Interval pow(Interval x, Interval y);

}  // namespace hybrid
