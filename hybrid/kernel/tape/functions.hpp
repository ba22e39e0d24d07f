// The functions of one argument. Adding one takes its enclosures in interval/ and one entry in functions.cpp.
#pragma once

#include <string>

#include "interval/interval.hpp"

namespace hybrid {

struct Function {
  const char* name;
  Interval (*forward)(Interval x);
  Interval (*reverse)(Interval value, Interval x);
  // Encloses the slope between any two points of x, so it is unbounded if x holds a jump.
  Interval (*derivative)(Interval x);
  // Nonnegative only if the function is convex on its domain within x, nonpositive only if it is concave there.
  Interval (*curvature)(Interval x);
  // Whether it is defined on all of x. Null if it is so everywhere.
  bool (*is_defined)(Interval x);
  double (*value_at)(double x);
  double (*slope_at)(double x);
  bool needs_positive = false;  // an integer argument is then at least 1
};

// Null if there is none of that name.
const Function* find_function(const std::string& name);

}  // namespace hybrid
