// Mixed-integer rounding (Nemhauser and Wolsey, 1990) of a combination of rows, in interval arithmetic. With a row of
// the simplex tableau as the combination, it is Gomory's mixed-integer cut.
#pragma once

#include "separate/separator.hpp"

namespace hybrid {

class RoundingSeparator : public Separator {
 public:
  RoundingSeparator() : Separator(When::Tableau) {}

  int separate(const std::vector<double>& point, Simplex* simplex, CutPool& pool) override;
};

}  // namespace hybrid
