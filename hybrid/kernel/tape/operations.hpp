// One nonlinear node on intervals: forward, backward, and its derivatives. For a unary node, b is ignored.
// Integer-valued arguments get the sharper operations of Berger's thesis, chapter 6.
#pragma once

#include "tape/graph.hpp"

namespace hybrid {

// Encloses the node's values where it is defined.
Interval evaluate(const Node& node, Interval a, Interval b);

// Narrows a and b to the points where the node is defined and has a value in `value`. Either may come out empty.
void project(const Node& node, Interval value, Interval& a, Interval& b);

// Whether the node is certainly defined on all of a and b.
bool is_defined(const Node& node, Interval a, Interval b);

// Whether there is any point at which the node is undefined.
bool is_partial(const Node& node);

// Encloses the slopes along a (first) and along b (second). They bound differences only where is_defined holds.
// Defined does not mean continuous: where the ranges hold a jump, the slopes are unbounded. So whatever finds them
// bounded may take the node to be continuous there.
IntervalPair partials(const Node& node, Interval a, Interval b);

}  // namespace hybrid
