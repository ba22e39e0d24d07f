#include "propagate/stages/affine.hpp"

#include "tape/operations.hpp"

namespace hybrid {
namespace {

constexpr double moderate = 1e100;
constexpr int tangent_steps = 4;

// An operation along one argument, with the other held in a narrow range. It takes every real in the range.
class Curve {
 public:
  Curve(const Node& node, Interval other, bool is_along_b) : node_(node), other_(other), is_along_b_(is_along_b) {
    node_.a_is_integer = node_.b_is_integer = false;
  }

  Interval at(Interval x) const { return is_along_b_ ? evaluate(node_, other_, x) : evaluate(node_, x, other_); }
  Interval slope(Interval x) const {
    return is_along_b_ ? partials(node_, other_, x).second : partials(node_, x, other_).first;
  }

  // Nonnegative only if it is convex on x, and nonpositive only if it is concave.
  Interval curvature(Interval x) const {
    switch (node_.op) {
      case Op::Call:
        return node_.function->curvature(x);
      case Op::Power:
        return node_.exponent % 2 == 0 ? Interval(1) : x;
      case Op::Div:
        return is_along_b_ ? other_ * x : Interval(0);
      case Op::Pow:
        return is_along_b_ ? Interval(1) : other_ * (other_ - 1);
      default:
        return Interval::entire();
    }
  }

 private:
  Node node_;
  Interval other_;
  bool is_along_b_;
};

// Where a convex (sign 1) or concave (sign -1) curve has about this slope. Any point of x would be valid.
double tangent_point(const Curve& curve, Interval x, double slope, double sign) {
  if (x.width() < 0.3 * std::min(1.0, x.mig() + 0.1)) return x.mid();
  for (int step = 0; step < tangent_steps; ++step) {
    const double middle = x.mid();
    (sign * (curve.slope(middle).mid() - slope) < 0 ? x.lo : x.hi) = middle;
  }
  return x.mid();
}

// The range of curve(t) - slope * t over x, given the curve's values at both ends.
Interval deviation(const Curve& curve, Interval x, Interval at_lo, Interval at_hi, double slope) {
  const Interval curvature = curve.curvature(x);
  const auto off_line = [slope](double t, Interval value) { return value - Interval(slope) * t; };
  const Interval ends = off_line(x.lo, at_lo) | off_line(x.hi, at_hi);
  if (curvature.lo >= 0 || curvature.hi <= 0) {
    const double sign = curvature.lo >= 0 ? 1 : -1, point = tangent_point(curve, x, slope, sign);
    const Interval tangent = off_line(point, curve.at(point)) + (curve.slope(point) - slope) * (x - point);
    return sign > 0 ? Interval(tangent.lo, ends.hi) : Interval(ends.lo, tangent.hi);
  }
  // Each point is reached from the nearer end, so the deviation's slope acts on half of the width.
  const Interval drift = curve.slope(x) - slope;
  const double middle = x.mid();
  return (off_line(x.lo, at_lo) + drift * Interval(0, sub_up(middle, x.lo))) |
         (off_line(x.hi, at_hi) - drift * Interval(0, sub_up(x.hi, middle)));
}

// The chord's slope gives the narrowest error if the curve bends one way (Chebyshev).
AffineForm along_chord(const Curve& curve, Interval x) {
  const Interval at_lo = curve.at(x.lo), at_hi = curve.at(x.hi);
  const double slope = (at_hi.mid() - at_lo.mid()) / x.width();
  if (!(std::fabs(slope) < moderate)) return {0, 0, Interval::entire()};
  if (x.lo < 0 && 0 < x.hi && curve.curvature(x) == x) {  // an odd function that turns at 0
    const Interval at_zero = curve.at(0);
    return {slope, 0,
            deviation(curve, {x.lo, 0}, at_lo, at_zero, slope) | deviation(curve, {0, x.hi}, at_zero, at_hi, slope)};
  }
  return {slope, 0, deviation(curve, x, at_lo, at_hi, slope)};
}

AffineForm around_middle(Node node, Interval a, Interval b) {
  node.a_is_integer = node.b_is_integer = false;
  const IntervalPair slopes = partials(node, a, b);
  if (slopes.first.mag() > moderate || slopes.second.mag() > moderate) return {0, 0, Interval::entire()};
  const double along_a = slopes.first.mid(), along_b = slopes.second.mid();
  const Interval at_a = a.mid(), at_b = b.mid();
  return {along_a, along_b,
          evaluate(node, at_a, at_b) - along_a * at_a - along_b * at_b + (slopes.first - along_a) * (a - at_a) +
              (slopes.second - along_b) * (b - at_b)};
}

// a / b - p a - q b = (v - m) (1 - p b) + m - (m p + q) b, where v = a / b, for any p, q and m.
AffineForm quotient(Interval b, Interval value) {
  const double p = 1 / b.mid(), m = value.mid(), q = -m * p;
  if (!(std::fabs(p) < moderate && std::fabs(q) < moderate)) return {0, 0, Interval::entire()};
  return {p, q, (value - m) * (1 - p * b) + m - (Interval(m) * p + q) * b};
}

bool is_narrow(Interval x) { return x.width() <= 1e-14 * x.mag(); }

AffineForm sloped_form(const Node& node, Interval a, Interval b, Interval value) {
  if (node.op == Op::Mul) {
    const double at_a = a.mid(), at_b = b.mid();
    return {at_b, at_a, (a - at_a) * (b - at_b) - Interval(at_a) * at_b};
  }
  if (node.op == Op::Power && node.exponent == 2) {
    const double middle = a.mid();
    return {2 * middle, 0, sqr(a - middle) - sqr(middle)};
  }
  const bool is_smooth = node.op != Op::PowWhole && is_defined(node, a, b);
  if (is_smooth && node.is_unary()) return along_chord(Curve(node, a, false), a);
  if (is_smooth && node.op == Op::Pow && is_narrow(b)) return along_chord(Curve(node, b, false), a);
  if (is_smooth && (node.op == Op::Pow || node.op == Op::Div) && is_narrow(a)) {
    const AffineForm form = along_chord(Curve(node, a, true), b);
    return {0, form.along_a, form.error};
  }
  if (node.op == Op::Div) return quotient(b, value);
  return is_smooth ? around_middle(node, a, b) : AffineForm{0, 0, Interval::entire()};
}

}  // namespace

AffineForm affine_form(const Node& node, Interval a, Interval b, Interval value) {
  const AffineForm flat{0, 0, value};
  if (std::max({a.mag(), b.mag(), value.mag()}) > moderate) return flat;
  const AffineForm form = sloped_form(node, a, b, value);
  return !form.error.is_empty() && form.error.width() < value.width() ? form : flat;
}

}  // namespace hybrid
