// The gaps that a division or an even power opens in a domain. Propagation keeps only the hull, and a split can use
// them.
#pragma once

#include "domain/row_set.hpp"

namespace hybrid {

// No solution has the variable strictly between the ends of `range`, which is inside its domain.
struct Gap {
  int variable = -1;
  Interval range;
  double share = 0;  // of the domain's width
};

// The gaps in real variables. Any that the tape's box leaves may be missed.
void find_gaps(RowSet& rows, const std::vector<Interval>& box, std::vector<Gap>& gaps);

}  // namespace hybrid
