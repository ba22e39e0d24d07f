// The propagators that tie arithmetic to choices: a comparison's truth value, and a selection among expressions.
#pragma once

#include "propagate/propagator.hpp"

namespace hybrid {

std::unique_ptr<Propagator> make_reified(const Graph& graph, const Reified& reified);
std::unique_ptr<Propagator> make_selection(const Graph& graph, const Selection& selection);

}  // namespace hybrid
