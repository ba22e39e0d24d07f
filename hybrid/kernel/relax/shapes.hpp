// Several nodes that together are a convex or concave function of two steps. Its planes converge without branching,
// where the envelopes of the single nodes would not.
#pragma once

#include <memory>
#include <vector>

#include "relax/curve.hpp"
#include "tape/tape.hpp"

namespace hybrid {

// A plane's slopes are along the steps `a` and `b`. Its anchor and its valid ranges are in the shape's own
// coordinates, which are the same unless the shape says otherwise.
class Shape {
 public:
  Shape(int first, int second) : a(first), b(second) {}
  virtual ~Shape() = default;

  virtual Triple<Interval> ranges(Interval w, const std::vector<Interval>& steps) const {
    return {w, steps[a], steps[b]};
  }
  virtual Triple<double> coordinates(Triple<double> values) const { return values; }

  // What the planes would make of w, given the values of w and the steps.
  virtual double value(Triple<double> values, const Triple<Interval>& range) const = 0;
  virtual std::optional<Plane> plane(const Triple<Interval>& range, Triple<double> point, bool below) const = 0;
  // Given the ranges of the steps.
  virtual std::vector<Triple<double>> first_points(Interval x, Interval y) const = 0;
  // Along the steps. Only the signs count.
  virtual IntervalPair slopes(const Triple<Interval>& range) const = 0;

  const int a, b;
};

// The shape that ends at this step, or null. The tape's values must hold every solution.
std::shared_ptr<const Shape> find_shape(const Tape& tape, int step);

// A step as a function of one other, `argument`, if it has one bend all over that one's range.
std::optional<Curve> curve_at(const Tape& tape, int step, int& argument);

// A plane of the curve with `a` as its argument, whichever of the node's that is.
std::optional<Plane> plane_along(const Curve& curve, Interval x, double at, bool below);

// A few points spread over a range, or near the end of one that is huge.
std::vector<Triple<double>> spread_over(Interval x, double b);

double value_along(const Curve& curve, double x);

}  // namespace hybrid
