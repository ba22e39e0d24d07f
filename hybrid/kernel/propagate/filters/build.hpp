// From a system's global constraints to their propagators.
#pragma once

#include "propagate/propagator.hpp"

namespace hybrid {

// Marks the variables that short linear equations can pass a hole to.
void spread_holes(const System& system, std::vector<bool>& keeps_holes);

// The store must hold the declared domains.
void add_filters(const System& system, const Store& store, Propagators& propagators);

}  // namespace hybrid
