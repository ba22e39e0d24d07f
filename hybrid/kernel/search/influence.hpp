// How much each variable is to blame for the width of the equations, by relative smear.
#pragma once

#include <vector>

#include "domain/store.hpp"
#include "tape/tape.hpp"

namespace hybrid {

class Influence {
 public:
  explicit Influence(const System& system);

  // For each variable, the sum over the equations of its share in |slope| * width. Adds its cost to `work`.
  const std::vector<double>& measure(const Store& store, std::uint64_t& work);

  // Whether the variable is part of a divisor, so that ratios of its values matter more than differences.
  bool is_divisor(int variable) const { return is_divisor_[variable]; }

 private:
  std::vector<Tape> equations_;
  std::vector<double> shares_, parts_;
  std::vector<Interval> slopes_;
  std::vector<char> is_divisor_;
};

}  // namespace hybrid
