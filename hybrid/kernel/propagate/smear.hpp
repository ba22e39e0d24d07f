// How much each variable's width blurs the rows: its largest slope times its width (Kearfott and Novoa, 1990).
#pragma once

#include <cstdint>
#include <vector>

#include "propagate/active_rows.hpp"

namespace hybrid {

class Smear {
 public:
  explicit Smear(const System& system) : active_(system, ActiveRows::Scope::Everything) {}

  // A score for each variable: the largest or the sum over the rows. A relative one counts its share of each row.
  const std::vector<double>& measure(const Store& store, Branching rule, std::uint64_t& work);

  RowSet& rows(const Store& store) { return active_.in(store); }

 private:
  ActiveRows active_;
  std::vector<double> scores_, parts_;
};

}  // namespace hybrid
