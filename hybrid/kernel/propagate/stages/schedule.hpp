// Which contractors of the whole system run on a box, and how often.
#pragma once

#include <vector>

#include "propagate/stages/stage.hpp"

namespace hybrid {

class Schedule {
 public:
  explicit Schedule(const System& system);

  // After each propagation: the stages that the user named, in turn, until they gain little; or else Newton, on a small
  // square system. False if no solution is left.
  bool after_propagation(Contractor& contractor);

  // Before a real variable is split: if the user named none, the stages that have lately paid on this model.
  bool before_split(Contractor& contractor);
  void prepare_for_splits(const System& system);

  bool is_empty() const { return named_.empty() && light_.empty(); }

 private:
  struct Entry {
    Method method;
    std::unique_ptr<Stage> stage;  // a heavy one is null until it is prepared
    int misses = 0, rest = 0;
    double gain = 0, work = 1;  // sums over its calls, in which the old ones fade
  };

  bool run(Entry& entry, Contractor& contractor, double& gain);
  bool run_unless_resting(Entry& entry, Contractor& contractor, double& gain);

  int rest_for_its_cost(const Entry& entry) const;

  std::vector<Entry> named_, light_, heavy_;
  std::vector<Interval> before_;
};

}  // namespace hybrid
