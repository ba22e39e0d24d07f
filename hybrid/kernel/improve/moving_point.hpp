// A graph's values at a point that changes in one variable at a time, in plain doubles. A change costs only what it
// touches, and can be taken back.
#pragma once

#include <vector>

#include "tape/tape.hpp"

namespace hybrid {

class MovingPoint {
 public:
  struct Use {
    int step;
    double weight;  // in a sum
  };
  struct Change {
    int step;
    double old;
  };

  MovingPoint(const Graph& whole, const std::vector<int>& roots);

  // Takes a value for each of the graph's own variables. Both return false if a step is then undefined.
  bool load(const std::vector<double>& point);
  bool set(int variable, double value);

  double operator[](int step) const { return values_[step]; }
  const std::vector<Use>& uses(int step) const { return uses_[step]; }

  // Takes back the changes after the first `kept`.
  void undo(std::size_t kept);

  const Subgraph graph;
  std::vector<Change> changes;
  double work = 0;

 private:
  void write(int step, double value);

  std::vector<double> values_, pending_;  // the latter: what a waiting sum has gained
  std::vector<std::vector<Use>> uses_;
  std::vector<int> level_;  // above that of each argument
  std::vector<std::vector<int>> waiting_;
  std::vector<char> is_waiting_;
};

}  // namespace hybrid
