// Which variables share a constraint, for neighbourhoods that hang together.
#pragma once

#include <cstdint>
#include <vector>

#include "domain/system.hpp"

namespace hybrid {

class Links {
 public:
  explicit Links(const System& system);

  // Of each variable from `source`. A step through a constraint is as long as that has variables, give or take a random
  // part.
  std::vector<double> distances(int source, std::uint32_t seed) const;

  std::size_t variable_count() const { return scopes_of_.size(); }
  std::size_t size = 0;

 private:
  std::vector<std::vector<int>> scopes_, scopes_of_;
};

}  // namespace hybrid
