// Second derivatives at a point, in plain doubles, for the local solver. Nothing rigorous rests on them.
#pragma once

#include "tape/graph.hpp"

namespace hybrid {

// Of a nonlinear node along its arguments a and b.
struct Bends {
  double aa = 0, ab = 0, bb = 0;
};

using BendAt = double (*)(double x);

// The second derivative of a function; null if that is 0 wherever it exists.
BendAt find_bend(const Function& function);

// For any nonlinear node but a call.
Bends bends_at(const Node& node, double a, double b, double value);

}  // namespace hybrid
