// The arithmetic that must hold in a box: the rows, the definitions, and what the fixed logic has switched on.
#pragma once

#include <optional>
#include <vector>

#include "domain/observer.hpp"
#include "domain/row_set.hpp"
#include "domain/store.hpp"

namespace hybrid {

class ActiveRows {
 public:
  enum class Scope {
    Equations,
    Constraints,  // the inequalities too
    Everything,   // the objective's definition too
  };

  // Keeps only what has a real variable.
  ActiveRows(const System& system, Scope scope);

  // The same object for as long as the same rows apply.
  RowSet& in(const Store& store);
  // Which constraint a line of that object stands for.
  Cause cause(int line) const { return entries_[active_[line]].cause; }

 private:
  struct Entry {
    Row row;
    Cause cause;
    int guard = -1;  // it applies only where this variable has this value
    double value = 0;
  };

  Graph graph_;
  std::vector<Entry> entries_;
  bool has_guards_ = false;
  std::vector<int> active_, found_;
  std::optional<RowSet> rows_;
};

}  // namespace hybrid
