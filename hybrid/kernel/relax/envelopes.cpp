#include "relax/envelopes.hpp"

#include <algorithm>

#include "interval/elementary.hpp"
#include "tape/operations.hpp"

namespace hybrid {
namespace {

// Planes beyond these do an LP solver more harm than good.
constexpr double steepest = 1e9;
constexpr double largest = 1e14;

bool is_usable(Interval x, double limit) { return !x.is_empty() && x.mag() <= limit; }
bool is_thin(Interval x) { return x.is_bounded() && x.width() <= 1e-14 * x.mag(); }
double clamped(double x, Interval range) { return std::clamp(std::clamp(x, -largest, largest), range.lo, range.hi); }

// From "w >= slope_a * a + slope_b * b + offset", or <= if not `below`.
Plane plane_for(bool below, Interval slope_a, Interval slope_b, Interval offset) {
  return below ? Plane{{1, -slope_a, -slope_b}, -offset} : Plane{{-1, slope_a, slope_b}, offset};
}

// A corner (x0, y0) of the ranges, from which x * y is bounded by y0 * x + x0 * y - x0 * y0, because the error
// (x - x0) * (y - y0) has one sign over the box.
struct Corner {
  double x, y;
  Interval valid_x, valid_y;
  double anchor_x, anchor_y;
};

std::optional<Corner> best_corner(Interval x, Interval y, double at_x, double at_y, bool below) {
  std::optional<Corner> best;
  double least_error = infinity;
  for (const bool low_x : {true, false}) {
    const bool low_y = low_x == below;
    const double x0 = low_x ? x.lo : x.hi, y0 = low_y ? y.lo : y.hi;
    if (std::max(std::fabs(x0), std::fabs(y0)) > steepest) continue;
    const double error = std::fabs((at_x - x0) * (at_y - y0));
    if (error >= least_error) continue;
    least_error = error;
    best = {x0,
            y0,
            low_x ? Interval(x0, infinity) : Interval(-infinity, x0),
            low_y ? Interval(y0, infinity) : Interval(-infinity, y0),
            low_x ? -infinity : infinity,
            low_y ? -infinity : infinity};
  }
  if (best) return best;
  // A fixed factor makes the product linear, whatever the other one's range.
  if (x.is_point()) return Corner{x.lo, 0, x, Interval::entire(), at_x, at_y};
  if (y.is_point()) return Corner{0, y.lo, Interval::entire(), y, at_x, at_y};
  return std::nullopt;
}

std::optional<Plane> for_product(const Triple<Interval>& range, Triple<double> point, bool below) {
  const auto corner = best_corner(range.a, range.b, point.a, point.b, below);
  if (!corner) return std::nullopt;
  Plane plane = plane_for(below, corner->y, corner->x, -(Interval(corner->x) * corner->y));
  plane.valid.a = corner->valid_x;
  plane.valid.b = corner->valid_y;
  plane.anchor = {0, corner->anchor_x, corner->anchor_y};
  return plane;
}

// w = a / b makes a the product of w and b.
std::optional<Plane> for_quotient(const Triple<Interval>& range, Triple<double> point, bool below) {
  const bool is_positive = range.b.lo >= 0 || point.b > 0;
  auto plane = for_product({range.a, range.w, range.b}, {point.a, point.w, point.b}, below != is_positive);
  if (!plane) return std::nullopt;
  std::swap(plane->slope.w, plane->slope.a);
  std::swap(plane->valid.w, plane->valid.a);
  std::swap(plane->anchor.w, plane->anchor.a);
  return plane;
}

// A node as a function of one argument, the other being held within a thin range.
struct Curve {
  const Node& node;
  bool along_a;
  Interval held;

  Interval value(Interval x) const { return along_a ? evaluate(node, x, held) : evaluate(node, held, x); }
  Interval slope(Interval x) const { return along_a ? partials(node, x, held).first : partials(node, held, x).second; }
  bool is_integer() const { return along_a ? node.a_is_integer : node.b_is_integer; }

  // Nonnegative only if the curve is convex on its domain within x, nonpositive only if it is concave there.
  Interval curvature(Interval x) const {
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

  bool bends(Interval x, bool upward) const {
    const Interval sign = curvature(x);
    return !sign.is_empty() && (upward ? sign.lo >= 0 : sign.hi <= 0);
  }

  Plane line(bool below, Interval gradient, Interval offset, Interval valid, double anchor) const {
    Plane plane = along_a ? plane_for(below, gradient, 0, offset) : plane_for(below, 0, gradient, offset);
    (along_a ? plane.valid.a : plane.valid.b) = valid;
    (along_a ? plane.anchor.a : plane.anchor.b) = anchor;
    if (!node.is_unary()) (along_a ? plane.valid.b : plane.valid.a) = held;
    return plane;
  }
};

// The widest of the simple ranges around x on which the curve keeps its bend, so that a tangent outlives the node.
Interval range_of_bend(const Curve& curve, Interval x, bool upward) {
  for (Interval wide : {Interval::entire(), Interval::nonnegative(), -Interval::nonnegative()}) {
    if (x.is_subset_of(wide) && curve.bends(wide, upward)) return wide;
  }
  return x;
}

// On whole numbers, a convex curve is above the line through two neighbours, which beats any tangent between them.
std::optional<Plane> between_integers(const Curve& curve, Interval x, double at, bool below) {
  const double left = std::max(x.lo, std::min(std::floor(at), x.hi - 1));
  if (x.is_point() || std::fabs(left) > 1e6) return std::nullopt;
  const Interval start = curve.value(left), gradient = curve.value(left + 1) - start;
  if (!is_usable(start, largest) || !is_usable(gradient, steepest)) return std::nullopt;
  return curve.line(below, gradient, start - gradient * left, range_of_bend(curve, x, below), at);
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
    return curve.line(below, gradient, height - gradient * touch, range_of_bend(curve, x, below), touch);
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
  return curve.line(below, gradient, below ? ends.lo : ends.hi, x, 0);
}

// The mean value theorem from a corner, where each step a - a0 has a known sign (Araya, Trombettoni and Neveu, 2012).
std::optional<Plane> from_corner(const Node& node, const Triple<Interval>& range, Triple<double> point, bool below) {
  if (!is_defined(node, range.a, range.b)) return std::nullopt;
  const IntervalPair slopes = partials(node, range.a, range.b);
  std::optional<Plane> best;
  double best_height = -infinity;
  for (int corner = 0; corner < (node.is_unary() ? 2 : 4); ++corner) {
    const bool low_a = corner & 1, low_b = corner & 2;
    const double a0 = low_a ? range.a.lo : range.a.hi, b0 = node.is_unary() ? 0 : low_b ? range.b.lo : range.b.hi;
    const auto slope = [below](Interval x, Interval all, bool low) {
      return x.is_point() ? 0 : low == below ? all.lo : all.hi;
    };
    const double slope_a = slope(range.a, slopes.first, low_a), slope_b = slope(range.b, slopes.second, low_b);
    if (std::max({std::fabs(a0), std::fabs(b0), std::fabs(slope_a), std::fabs(slope_b)}) > steepest) continue;
    const Interval offset = evaluate(node, a0, b0) - Interval(slope_a) * a0 - Interval(slope_b) * b0;
    if (!is_usable(offset, largest)) continue;
    const double height = (below ? 1 : -1) * (slope_a * point.a + slope_b * point.b + offset.mid());
    if (height <= best_height) continue;
    best_height = height;
    best = plane_for(below, slope_a, slope_b, offset);
    best->valid.a = range.a;
    best->valid.b = range.b;
    best->anchor = {0, low_a ? -infinity : infinity, low_b ? -infinity : infinity};
  }
  return best;
}

// For a fixed divisor, a // b lies between a / b and 1 less. Among integers it is at most (|b| - 1) / |b| less.
Plane for_floor_quotient(const Node& node, Interval b, bool below) {
  const Interval size = abs(b), shortfall = node.has_integer_arguments() ? size - 1 : size;
  const double way = b.lo > 0 ? 1 : -1;
  Plane plane = below ? Plane{{size, -way, 0}, shortfall} : Plane{{-size, way, 0}, 0};
  plane.valid.b = b;
  plane.is_tangent = true;
  return plane;
}

}  // namespace

std::optional<Plane> bounding_plane(const Node& node, const Triple<Interval>& range, Triple<double> point, bool below) {
  point = {clamped(point.w, range.w), clamped(point.a, range.a), clamped(point.b, range.b)};
  if (node.op == Op::Mul) return for_product(range, point, below);
  if (node.op == (below ? Op::Max : Op::Min)) {
    const bool a_decides = (point.a >= point.b) == below;
    Plane plane = plane_for(below, a_decides ? 1 : 0, a_decides ? 0 : 1, 0);
    plane.is_tangent = true;
    return plane;
  }
  if (node.op == Op::FloorDiv && is_thin(range.b) && range.b.mig() >= 1 / steepest && range.b.mag() <= steepest) {
    return for_floor_quotient(node, range.b, below);
  }
  const bool along_a = node.is_unary() || is_thin(range.b);
  if (along_a || is_thin(range.a)) {
    const Curve curve{node, along_a, along_a ? range.b : range.a};
    const Interval x = along_a ? range.a : range.b;
    std::optional<Plane> plane;
    if (curve.bends(x, below)) {
      plane = tangent(curve, x, along_a ? point.a : point.b, below);
      if (plane) plane->is_tangent = true;
    } else if (curve.bends(x, !below)) {
      plane = secant(curve, x, below);
    }
    if (plane) return plane;
  }
  return node.op == Op::Div ? for_quotient(range, point, below) : from_corner(node, range, point, below);
}

// From below: a >= limit - M |b - value|, since any other whole b is at least 1 away. It is linear if `value` is an
// end.
std::optional<Plane> implied_plane(const Triple<Interval>& range, double value, Interval implied, bool below) {
  const double sign = below ? 1 : -1;
  const Interval a = sign * range.a;
  const double limit = (sign * implied).lo;
  if (a.lo >= limit || (range.b.lo != value && range.b.hi != value)) return std::nullopt;
  Plane plane{{0, sign, 0}, -limit};
  plane.valid.b = value;
  if (range.b.is_point()) return plane;
  const double big = sub_up(limit, a.lo), away = range.b.lo == value ? 1 : -1;
  if (big > steepest) return std::nullopt;
  plane.slope.b = away * big;
  plane.offset -= plane.slope.b * value;
  plane.valid.a = sign * Interval(a.lo, infinity);
  plane.valid.b = away * Interval(away * value, infinity);
  return plane;
}

}  // namespace hybrid
