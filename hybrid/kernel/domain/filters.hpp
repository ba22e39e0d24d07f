// The global constraints of a system, as plain data.
#pragma once

#include <cstdint>
#include <vector>

namespace hybrid {

// Listed values, and the offsets of the terms that they are compared with, are at most this large. Their differences
// are then exact as doubles.
inline constexpr std::int64_t largest_listed = std::int64_t{1} << 51;

// variable + offset
struct Shifted {
  int variable;
  std::int64_t offset;
};

using Terms = std::vector<Shifted>;
using Values = std::vector<std::int64_t>;

// What an all-different does besides taking a fixed term's value from the other terms.
enum class Strength : std::uint8_t { Elimination, UnionCount, Intervals, Matching };

struct AllDifferent {
  Terms terms;
  Values exceptions;  // sorted; any number of terms may take these
  Strength strength;
};

// Any k of the terms have a sum between least[k - 1] and most[k - 1]. The other constraints must imply it.
struct Hull {
  Terms terms;
  std::vector<double> least, most;
};

// The number of terms that equal counted[k] lies between least[k] and most[k].
struct Cardinality {
  Terms terms, least, most;
  Values counted;  // increasing
  bool is_closed;  // the terms take no other value
};

struct Table {
  std::vector<int> variables;  // distinct
  std::vector<Values> rows;    // distinct
  bool is_allowed;
};

struct Filters {
  std::vector<AllDifferent> all_different;
  std::vector<Hull> hulls;
  std::vector<Cardinality> cardinalities;
  std::vector<Table> tables;
  bool is_forward_checking = false;  // the filters act only from fixed variables

  // The variables under a global constraint, with repeats.
  std::vector<int> variables() const;
};

}  // namespace hybrid
