// The planes of the envelopes, for each nonlinear term and implication that the point violates.
#pragma once

#include "separate/separator.hpp"

namespace hybrid {

class PlaneSeparator : public Separator {
 public:
  PlaneSeparator() : Separator(When::Always, "envelope") {}

  int separate(const std::vector<double>& values, Simplex*, CutPool& pool) override {
    const Lifting& lifting = pool.lifting();
    const double* point = values.data();
    int added = 0;
    for (int column = lifting.tape.variable_count; column < lifting.column_count(); ++column) {
      const double gap = lifting.shortfall(column, point);
      if (gap != 0) added += pool.add_plane(column, lifting.values_of(column, point), gap > 0, point);
    }
    for (int term = lifting.column_count(); term < lifting.term_count(); ++term) {
      for (const bool below : {true, false}) added += pool.add_plane(term, {}, below, point);
    }
    pool.work += lifting.tape.cost();
    return added;
  }
};

}  // namespace hybrid
