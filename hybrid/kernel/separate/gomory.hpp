// Cuts from the rows of the simplex tableau. They include Gomory's mixed-integer cuts.
#pragma once

#include "separate/row_sum.hpp"
#include "separate/separator.hpp"

namespace hybrid {

class GomorySeparator : public Separator {
 public:
  GomorySeparator() : Separator(When::Tableau, "gomory") {}

  int separate(const std::vector<double>& point, Simplex* simplex, CutPool& pool) override;

 private:
  bool combine(CutPool& pool);

  RowSum sum_;
  std::vector<double> multipliers_;
  std::vector<int> failures_;  // for each column, in a row
};

}  // namespace hybrid
