// Moves the best of the stored cuts into the LP. It runs last, so that it also chooses among the round's offers.
#pragma once

#include "separate/separator.hpp"

namespace hybrid {

class StoreSeparator : public Separator {
 public:
  StoreSeparator() : Separator(When::Always, "chosen") {}

  int separate(const std::vector<double>& point, Simplex*, CutPool& pool) override { return pool.choose(point); }
  bool is_the_store() const override { return true; }
};

}  // namespace hybrid
