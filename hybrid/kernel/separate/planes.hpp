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
    return added + hold_products_of_cuts(point, pool);
  }

 private:
  // The model may push a product only one way, and yet a cut rewards the other.
  static int hold_products_of_cuts(const double* point, CutPool& pool) {
    const Lifting& lifting = pool.lifting();
    std::vector<int> columns;
    for (std::size_t row = pool.rows().size(); row-- > 0 && pool.origin(row).kind != CutPool::Kind::Model;) {
      if (pool.origin(row).kind == CutPool::Kind::Plane || pool.origin(row).dual == 0) continue;
      for (const Entry& entry : pool.rows()[row].entries) {
        const int column = entry.column;
        if (lifting.tends_down[column] != lifting.tends_up[column] && lifting.is_product(column))
          columns.push_back(column);
      }
    }
    std::sort(columns.begin(), columns.end());
    columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
    int added = 0;
    for (int column : columns) {
      const Triple<double> at = lifting.values_of(column, point);
      const bool below = lifting.tends_up[column];
      if (below ? at.w < at.a * at.b : at.w > at.a * at.b) added += pool.add_plane(column, at, below, point);
    }
    return added;
  }
};

}  // namespace hybrid
