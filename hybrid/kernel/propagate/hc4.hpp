// The propagators for rows: a comparison, or the definition of a derived variable.
#pragma once

#include "propagate/propagator.hpp"

namespace hybrid {

// The propagators of a row under the methods that the user chose. There is always one that tests it.
Propagators make_revisers(const System& system, const Row& row);

}  // namespace hybrid
