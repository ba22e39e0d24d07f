// Finds the short linear equations on integer variables among the rows of a system.
#pragma once

#include <cstdint>
#include <vector>

#include "domain/system.hpp"

namespace hybrid {

struct Summand {
  int variable;
  std::int64_t weight;
};

// The summands add up to the total. Their variables are distinct and bounded, and no partial sum reaches 2^53.
struct Equation {
  std::vector<Summand> summands;
  std::int64_t total;
  int row = -1;  // in the system
};

std::vector<Equation> short_equations(const System& system);

}  // namespace hybrid
