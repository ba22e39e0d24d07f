// Probing (Savelsbergh, 1994): each 0/1 variable is given both of its values in turn, and propagation tells what
// follows.
#pragma once

#include "presolve/implications.hpp"
#include "propagate/contractor.hpp"

namespace hybrid {

// Narrows the contractor's box, and replaces `found`. False if the box holds no solution.
bool probe(const System& system, Contractor& contractor, double most_work, SharedImplications& found);

}  // namespace hybrid
