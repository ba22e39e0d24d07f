// A contractor of the whole system. It runs once the queue of single constraints is at its fixpoint.
#pragma once

#include <memory>

#include "domain/system.hpp"

namespace hybrid {

class Contractor;

// What a stage counts when it sees at once that it does not apply.
inline constexpr int work_of_declining = 2;

class Stage {
 public:
  virtual ~Stage() = default;

  // Removes only points that are no solutions, and counts its work. False if none is left.
  virtual bool narrow(Contractor& contractor) = 0;
};

std::unique_ptr<Stage> make_shaving(const System& system, Method method);  // 3B, CID or adaptive CID
std::unique_ptr<Stage> make_newton(const System& system, bool only_if_square);
std::unique_ptr<Stage> make_polytope(const System& system);

}  // namespace hybrid
