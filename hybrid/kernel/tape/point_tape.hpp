// Values and gradients at a point, in plain doubles, for the local solver. Nothing rigorous rests on them.
#pragma once

#include <utility>
#include <vector>

#include "tape/tape.hpp"

namespace hybrid {

// A nonlinear node at a point; NaN where it is undefined.
double value_at(const Node& node, double a, double b);

// Its derivatives along a and b there.
std::pair<double, double> slopes_at(const Node& node, double a, double b, double value);

class PointTape : public Subgraph {
 public:
  PointTape(const Graph& whole, int root);

  double value(const double* point);

  // After value: writes the derivative along each of the tape's variables.
  void gradient(double* slopes);

 private:
  std::vector<double> values_, adjoints_, weights_;
};

}  // namespace hybrid
