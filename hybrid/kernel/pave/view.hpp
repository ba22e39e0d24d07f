// A contractor that sees some of a paving's variables as its first ones. Its others are derived from them.
#pragma once

#include <vector>

#include "propagate/contractor.hpp"

namespace hybrid {

class View {
 public:
  View(const System& system, std::vector<int> variables)
      : scope(std::move(variables)), contractor(system), declared_(contractor.mark()) {}

  // Narrows a copy of the box, which is then in the contractor's store. False if nothing is left.
  bool contract(const Interval* box) {
    contractor.undo(declared_);
    for (std::size_t k = 0; k < scope.size(); ++k) {
      if (!contractor.store.narrow(static_cast<int>(k), box[scope[k]])) return false;
    }
    contractor.wake_all();
    return contractor.propagate();
  }

  // Writes what is left over the ranges of its scope.
  void read(Interval* box) const {
    for (std::size_t k = 0; k < scope.size(); ++k) box[scope[k]] &= contractor.store[static_cast<int>(k)];
  }

  const std::vector<int> scope;
  Contractor contractor;

 private:
  const int declared_;  // a mark on the trail
};

}  // namespace hybrid
