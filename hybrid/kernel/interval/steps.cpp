#include "interval/steps.hpp"

#include "interval/reverse.hpp"

namespace hybrid {
namespace {

// A divisor's members above 0. The rest of this file works on those, since a / b is -a / -b.
Interval positive_side(Interval b, bool whole) { return unless_only(0, b & Interval(whole ? 1 : 0, infinity)); }

Interval quotient_by_positive(Interval a, Interval b) {
  const Interval ratio = a / b;
  Interval whole = floor(ratio);
  if (whole.is_empty() || whole.hi != ratio.hi || whole.hi == infinity) return whole;
  // The greatest ratio may be whole only because it was rounded up, or is a limit.
  const double divisor = a.hi < 0 ? b.hi : b.lo;
  if (divisor == infinity || std::fma(whole.hi, divisor, -a.hi) > 0) whole.hi = sub_up(whole.hi, 1);
  return whole;
}

Interval remainders_of(Interval b, bool whole) { return {0, whole ? sub_up(b.hi, 1) : b.hi}; }

Interval modulo_by_positive(Interval a, Interval b, bool whole) {
  if (a.is_empty() || b.is_empty()) return Interval::empty();
  if (a.is_point() && b.is_point()) {
    const Interval rest = std::fmod(a.lo, b.lo);  // which is exact
    return rest.lo < 0 ? rest + b : rest;
  }
  return (a - quotient_by_positive(a, b) * b) & remainders_of(b, whole);
}

// c.lo * b <= a < (c.hi + 1) * b, where integers that differ do so by at least 1.
void narrow_quotient(Interval c, Interval& a, Interval& b, bool whole) {
  c = integer_hull(c) & quotient_by_positive(a, b);
  if (c.is_empty()) {
    a = c;
    return;
  }
  if (c.lo > -infinity) {
    a &= Interval((c.lo * b).lo, infinity);
    b = a.is_empty() ? a : mul_rev(c.lo, {-infinity, a.hi}, b);
  }
  if (c.hi < infinity && !b.is_empty()) {
    const Interval next = Interval(c.hi) + 1, gap = whole ? 1 : 0;
    a &= Interval(-infinity, (next * b - gap).hi);
    b = a.is_empty() ? a : mul_rev(next, {(a + gap).lo, infinity}, b);
  }
}

// a = q * b + c for a whole q. With one divisor, this moves each end of a to the nearest period that has a solution.
void narrow_modulo(Interval c, Interval& a, Interval& b, bool whole) {
  c &= modulo_by_positive(a, b, whole);
  if (c.is_empty() || c.lo >= b.hi) {
    a = Interval::empty();
    return;
  }
  b &= Interval(whole ? add_down(c.lo, 1) : c.lo, infinity);
  const Interval q = quotient_by_positive(a, b) & integer_hull((a - c) / b);
  a &= q * b + c;
  b = a.is_empty() ? a : mul_rev(q, a - c, b);
}

// `mirrored` is what becomes of c when both arguments change their sign.
template <class Narrow>
void on_both_sides(Narrow narrow, Interval c, Interval mirrored, Interval& a, Interval& b, bool whole) {
  Interval all_a = Interval::empty(), all_b = Interval::empty();
  for (const bool flips : {false, true}) {
    Interval top = flips ? -a : a, bottom = positive_side(flips ? -b : b, whole);
    if (top.is_empty() || bottom.is_empty()) continue;
    narrow(flips ? mirrored : c, top, bottom, whole);
    if (whole) top = integer_hull(top), bottom = integer_hull(bottom);
    if (top.is_empty() || unless_only(0, bottom).is_empty()) continue;
    all_a |= flips ? -top : top;
    all_b |= flips ? -bottom : bottom;
  }
  a = all_a, b = all_b;
}

}  // namespace

Interval floor_rev(Interval c, Interval x) {
  c = integer_hull(c);
  if (c.is_empty()) return c;
  const double beyond = add_up(c.hi, 1);
  return unless_only(beyond, x & Interval(c.lo, beyond));
}

Interval sign_rev(Interval c, Interval x) {
  Interval found = c.contains(0) ? x & 0 : Interval::empty();
  if (c.contains(1)) found |= positive_side(x, false);
  if (c.contains(-1)) found |= -positive_side(-x, false);
  return found;
}

Interval floor_divide(Interval a, Interval b, bool whole) {
  return quotient_by_positive(a, positive_side(b, whole)) | quotient_by_positive(-a, positive_side(-b, whole));
}

Interval modulo(Interval a, Interval b, bool whole) {
  return modulo_by_positive(a, positive_side(b, whole), whole) |
         -modulo_by_positive(-a, positive_side(-b, whole), whole);
}

void floor_divide_rev(Interval c, Interval& a, Interval& b, bool whole) {
  on_both_sides(narrow_quotient, c, c, a, b, whole);
}

void modulo_rev(Interval c, Interval& a, Interval& b, bool whole) { on_both_sides(narrow_modulo, c, -c, a, b, whole); }

}  // namespace hybrid
