// Makes a cut fit for the LP: without tiny weights, and with no integer's weight larger than it need be.
#pragma once

#include <vector>

#include "relax/cut_pool.hpp"

namespace hybrid {

// Keeps `form >= 0` true within the pool's widest box. False if it does not cut off the point, or is not finite.
bool tidy(Affine& form, const CutPool& pool, const std::vector<double>& point);

}  // namespace hybrid
