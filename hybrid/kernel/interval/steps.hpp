// The functions that jump: rounding, the sign, and Python's // and %. All need RoundUpward.
// A reverse is as in reverse.hpp. One of two arguments narrows both in place, and empties both if no point is left.
#pragma once

#include "interval/interval.hpp"

namespace hybrid {

// Tightest.
inline Interval floor(Interval x) { return x.is_empty() ? x : Interval(std::floor(x.lo), std::floor(x.hi)); }
inline Interval ceil(Interval x) { return -floor(-x); }
inline Interval sign(Interval x) {
  return x.is_empty() ? x : Interval((x.lo > 0) - (x.lo < 0), (x.hi > 0) - (x.hi < 0));
}

Interval floor_rev(Interval c, Interval x);
inline Interval ceil_rev(Interval c, Interval x) { return -floor_rev(-c, -x); }
Interval sign_rev(Interval c, Interval x);

// floor(a / b), and a - b * floor(a / b), which has the sign of b. With `whole`, only the integers in a and b count.
Interval floor_divide(Interval a, Interval b, bool whole);
Interval modulo(Interval a, Interval b, bool whole);
void floor_divide_rev(Interval c, Interval& a, Interval& b, bool whole);
void modulo_rev(Interval c, Interval& a, Interval& b, bool whole);

}  // namespace hybrid
