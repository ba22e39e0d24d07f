// For a solver of mixed-integer linear programs, which cannot ask for planes as it goes: all of them at once.
#pragma once

#include <vector>

#include "relax/relaxation.hpp"

namespace hybrid {

// After load and start: draws each term's planes at some points of the variables. `with_corners` adds those from the
// corners of its ranges, and a few tangents between.
void draw_outline(Relaxation& relaxation, const std::vector<std::vector<double>>& points, bool with_corners);

}  // namespace hybrid
