// Where to cut one domain. The two sides cover it, but for a gap.
#pragma once

#include <optional>

#include "domain/store.hpp"

namespace hybrid {

// One side of a split.
struct Decision {
  int variable = -1;
  Interval range = Interval::entire();
  bool is_far = false;      // it is the outer part of a huge domain, which can wait
  bool is_spatial = false;  // it was chosen for a nonlinear term's violation
  double distance = 0;      // how far it pushes the relaxation's point, if that was fractional
  double parent_value = 0;  // the relaxation's value before the split
};

struct Split {
  Decision first, second;
};

// Whether a domain spans so many orders of magnitude that halving it would make no progress.
bool is_huge(Interval range);

// For a huge domain: 0 if it is wide on both sides, else a few orders of magnitude out from its inner end.
double point_in_huge(Interval range);

// Cuts near `hint` if there is one, and starts with its side; else in the middle, or nearer 0 in a huge domain.
Split split_domain(const Store& store, int variable, std::optional<double> hint);

// Leaves out what lies strictly between the ends of `gap`.
Split split_around(int variable, Interval gap);

// Cuts a discrete domain between the values at or below `point` and those above it.
Split split_after(const Store& store, int variable, double point);

}  // namespace hybrid
