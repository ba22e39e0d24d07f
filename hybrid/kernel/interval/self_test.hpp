// Whether this build, on this machine, really rounds as interval/rounding.hpp says.
#pragma once

#include <string>

namespace hybrid {

// Names the first operation that is rounded wrongly. Empty if there is none.
std::string rounding_fault();

}  // namespace hybrid
