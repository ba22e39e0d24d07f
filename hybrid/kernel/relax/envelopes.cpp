#include "relax/envelopes.hpp"

#include <algorithm>

#include "interval/elementary.hpp"
#include "relax/curve.hpp"
#include "tape/operations.hpp"

namespace hybrid {
namespace {

bool is_thin(Interval x) { return x.is_bounded() && x.width() <= 1e-14 * x.mag(); }

using namespace planes;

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
    const auto plane = curve.plane(along_a ? range.a : range.b, along_a ? point.a : point.b, below);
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
