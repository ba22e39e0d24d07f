// Variables whose fixing leaves a problem linear (Berthold and Gleixner's Undercover).
#pragma once

#include <vector>

#include "domain/store.hpp"

namespace hybrid {

// Of these variables, each in turn stays free if it can, and the others are returned. Those not listed count as fixed.
// A term that planes describe exactly counts as linear: a product with a 0/1 variable, a curve of one.
std::vector<int> cover(const System& system, const Store& store, const std::vector<int>& order);

}  // namespace hybrid
