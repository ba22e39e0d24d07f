#include "relax/curve.hpp"

namespace hybrid {
namespace {

using namespace planes;

// Nonnegative only if the curve is convex on its domain within x, nonpositive only if it is concave there.
Interval curvature(const Curve& curve, Interval x) {
  const auto& [node, along_a, held] = curve;
  const Interval unknown = Interval::entire();
  const bool spans_zero = x.lo < 0 && x.hi > 0;
  switch (node.op) {
    case Op::Call:
      return node.function->curvature(x);
    case Op::Power:
      if (node.exponent < 0 && spans_zero) return unknown;
      return node.exponent % 2 == 0 ? Interval(1) : x;
    case Op::Div:
      return along_a || spans_zero ? unknown : held * x;
    case Op::PowWhole:
      if (along_a) return unknown;
      [[fallthrough]];
    case Op::Pow:
      if (along_a) return held.lo > 0 || held.hi < 0 ? held * (held - 1) : unknown;
      return held.lo > 0 ? Interval(1) : unknown;
    default:
      return unknown;
  }
}

Plane line(const Curve& curve, bool below, Interval gradient, Interval offset, Interval valid, double anchor) {
  const bool along_a = curve.along_a;
  Plane plane = along_a ? plane_for(below, gradient, 0, offset) : plane_for(below, 0, gradient, offset);
  (along_a ? plane.valid.a : plane.valid.b) = valid;
  (along_a ? plane.anchor.a : plane.anchor.b) = anchor;
  if (!curve.node.is_unary()) (along_a ? plane.valid.b : plane.valid.a) = curve.held;
  return plane;
}

// The widest of the simple ranges around x on which the curve keeps its bend, so that a tangent outlives the node.
Interval range_of_bend(const Curve& curve, Interval x, bool upward) {
  for (Interval wide : {Interval::entire(), Interval::nonnegative(), -Interval::nonnegative()}) {
    if (x.is_subset_of(wide) && curve.bends(wide, upward)) return wide;
  }
  return x;
}

// On whole numbers, a convex curve is above the line through two neighbours, which beats any tangent between them.
std::optional<Plane> between_integers(const Curve& curve, Interval x, double at, bool below) {
  const Interval whole = integer_hull(x);  // the part that a switch leaves may end anywhere
  const double left = std::max(whole.lo, std::min(std::floor(at), whole.hi - 1));
  if (whole.width() == 0 || std::fabs(left) > 1e6) return std::nullopt;
  const Interval start = curve.value(left), gradient = curve.value(left + 1) - start;
  if (!is_usable(start, largest) || !is_usable(gradient, steepest)) return std::nullopt;
  return line(curve, below, gradient, start - gradient * left, range_of_bend(curve, x, below), at);
}

std::optional<Plane> tangent(const Curve& curve, Interval x, double at, bool below) {
  if (curve.is_integer()) {
    if (auto plane = between_integers(curve, x, at, below)) return plane;
  }
  // Where the curve is too steep, undefined or has a kink, move a little toward the calm part of the range.
  const double calm = x.is_bounded() && x.mag() < 1e3 ? x.mid() : clamped(x.hi > 0 ? 1.5 : -1.5, x);
  for (double share : {0.0, 1e-9, 1e-6, 1e-3, 0.1, 0.5, 0.9, 0.99, 0.9999, 1.0}) {
    const double touch = clamped(at + share * (calm - at), x);
    const Interval height = curve.value(touch), gradient = curve.slope(touch);
    if (!is_usable(height, largest) || !is_usable(gradient, steepest)) continue;
    if (gradient.width() > 1e-6 * (1 + gradient.mag())) continue;
    return line(curve, below, gradient, height - gradient * touch, range_of_bend(curve, x, below), touch);
  }
  return std::nullopt;
}

// A concave curve less any line has its least value at an end of the range, so the slope need not be exact.
std::optional<Plane> secant(const Curve& curve, Interval x, bool below) {
  if (!x.is_bounded()) return std::nullopt;
  Interval left = curve.value(x.lo);
  if (left.is_empty())
    left = curve.value(x & Interval(x.lo, next_up(x.lo)));  // the limit at an open end, as of x log x
  const Interval right = curve.value(x.hi);
  if (!is_usable(left, largest) || !is_usable(right, largest)) return std::nullopt;
  const double gradient = x.is_point() ? 0 : (right.mid() - left.mid()) / (x.hi - x.lo);
  if (!(std::fabs(gradient) <= steepest)) return std::nullopt;
  const Interval ends = (left - gradient * Interval(x.lo)) | (right - gradient * Interval(x.hi));
  return line(curve, below, gradient, below ? ends.lo : ends.hi, x, 0);
}

}  // namespace

bool Curve::bends(Interval x, bool upward) const {
  const Interval sign = curvature(*this, x);
  return !sign.is_empty() && (upward ? sign.lo >= 0 : sign.hi <= 0);
}

std::optional<Plane> Curve::plane(Interval x, double at, bool below) const {
  if (!bends(x, below)) return bends(x, !below) ? secant(*this, x, below) : std::nullopt;
  auto found = tangent(*this, x, at, below);
  if (found) found->is_tangent = true;
  return found;
}

}  // namespace hybrid
