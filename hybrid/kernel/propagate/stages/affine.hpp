// One nonlinear operation as a linear function of its arguments and an error, as in affine arithmetic (Comba and
// Stolfi, 1993).
#pragma once

#include "tape/graph.hpp"

namespace hybrid {

// Wherever the arguments lie in their ranges and the operation has a value in its own, that value is in
// along_a * a + along_b * b + error.
struct AffineForm {
  double along_a, along_b;
  Interval error;
};

AffineForm affine_form(const Node& node, Interval a, Interval b, Interval value);

}  // namespace hybrid
