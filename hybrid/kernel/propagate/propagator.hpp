// What narrows domains for one constraint.
#pragma once

#include <memory>
#include <vector>

#include "domain/observer.hpp"
#include "domain/store.hpp"

namespace hybrid {

class Propagator {
 public:
  virtual ~Propagator() = default;

  // Removes only points that violate the constraint. False if none is left.
  virtual bool propagate(Store& store) = 0;

  // Whether every point of the box certainly satisfies the constraint.
  virtual bool is_entailed(const Store& store) = 0;

  std::vector<int> variables;  // the ones that wake it
  Cause cause;
  Change wakes_on = Change::Bounds;
  bool is_idempotent = false;  // so its own changes need not wake it
  int priority = 1;            // 0 runs first and 2 last
  int cost = 1;                // of the last call, in units of work
};

using Propagators = std::vector<std::unique_ptr<Propagator>>;

}  // namespace hybrid
