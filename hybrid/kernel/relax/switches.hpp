// Curves whose argument a 0/1 variable switches off. Their planes can be tilted along that variable, which gives the
// perspective cuts of Frangioni and Gentile.
#pragma once

#include "relax/lifting.hpp"
#include "relax/shapes.hpp"

namespace hybrid {

// Gives each such curve its shape. `forms` and `shapes` are by step, and the tape's values must hold every solution.
void add_switches(const Lifting& lifting, const std::vector<Affine>& forms,
                  std::vector<std::shared_ptr<const Shape>>& shapes);

}  // namespace hybrid
