// What the filters ask about a list of terms.
#pragma once

#include <algorithm>
#include <vector>

#include "domain/store.hpp"

namespace hybrid {

inline constexpr std::int64_t far_away = std::int64_t{1} << 60;

struct Span {
  std::int64_t lo, hi;
};

// Relaxes what lies beyond the exact integers. No Hall interval can reach that far.
inline Span span_of(const Store& store, Shifted term) {
  constexpr double exact_limit = 0x1p53;
  const Interval range = store[term.variable];
  const auto lo = range.lo < -exact_limit ? -far_away : static_cast<std::int64_t>(std::min(range.lo, exact_limit));
  const auto hi = range.hi > exact_limit ? far_away : static_cast<std::int64_t>(std::max(range.hi, -exact_limit));
  return {lo + term.offset, hi + term.offset};
}

inline std::vector<int> variables_of(const Terms& terms) {
  std::vector<int> variables;
  for (Shifted term : terms) variables.push_back(term.variable);
  return variables;
}

// Whether one pass of an arc-consistent filter is enough: no variable occurs twice, and each can lose any value.
inline bool settles_at_once(std::vector<int> variables, const Store& store) {
  std::sort(variables.begin(), variables.end());
  return std::adjacent_find(variables.begin(), variables.end()) == variables.end() &&
         std::all_of(variables.begin(), variables.end(), [&](int variable) { return store.keeps_holes(variable); });
}

}  // namespace hybrid
