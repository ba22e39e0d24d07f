// A node as a function of one argument, and its tangents and secants.
#pragma once

#include <algorithm>

#include "relax/envelopes.hpp"
#include "tape/operations.hpp"

namespace hybrid {
namespace planes {

// Planes beyond these do an LP solver more harm than good.
inline constexpr double steepest = 1e9;
inline constexpr double largest = 1e14;

inline bool is_usable(Interval x, double limit) { return !x.is_empty() && x.mag() <= limit; }
inline double clamped(double x, Interval range) {
  return std::clamp(std::clamp(x, -largest, largest), range.lo, range.hi);
}

// From "w >= slope_a * a + slope_b * b + offset", or <= if not `below`.
inline Plane plane_for(bool below, Interval slope_a, Interval slope_b, Interval offset) {
  return below ? Plane{{1, -slope_a, -slope_b}, -offset} : Plane{{-1, slope_a, slope_b}, offset};
}

}  // namespace planes

// The other argument is held within a thin range.
struct Curve {
  Node node;
  bool along_a = true;
  Interval held;

  Interval value(Interval x) const { return along_a ? evaluate(node, x, held) : evaluate(node, held, x); }
  Interval slope(Interval x) const { return along_a ? partials(node, x, held).first : partials(node, held, x).second; }
  bool is_integer() const { return along_a ? node.a_is_integer : node.b_is_integer; }

  // True only if the curve is convex (`upward`) or concave on its domain within x.
  bool bends(Interval x, bool upward) const;

  // A tangent near `at`, or the secant over x, if the curve keeps its bend over x.
  std::optional<Plane> plane(Interval x, double at, bool below) const;
};

}  // namespace hybrid
