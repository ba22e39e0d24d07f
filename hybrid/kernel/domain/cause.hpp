// Why domains shrank.
#pragma once

#include <cstdint>

namespace hybrid {

struct Cause {
  enum class Kind : std::uint8_t {
    Row,  // `index` is its place in the system's list; likewise for the next two
    Reified,
    Selection,
    Filter,      // `index` counts the all-differents, then the cardinalities, the tables and the hulls
    Stage,       // a contractor of the whole system; `index` is its Method
    Relaxation,  // the LP that bounds the objective
    Cutoff,      // the incumbent's objective
    Decision,
    Given,  // no single inference: the caller set it, a search replayed it, or it sums up several changes
  };
  static constexpr int counted_kinds = static_cast<int>(Kind::Given);

  Kind kind = Kind::Filter;
  int index = -1;
  const char* method = "";  // the algorithm, as a trace names it
};

}  // namespace hybrid
