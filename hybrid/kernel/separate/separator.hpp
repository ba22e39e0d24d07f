// A separator looks for rows that cut off the LP's point, and puts them in the pool. The list of them is in
// search/separators.py.
#pragma once

#include <vector>

#include "lp/simplex.hpp"
#include "relax/cut_pool.hpp"

namespace hybrid {

enum class When {
  Always,   // in every round
  Root,     // in the rounds at a root
  Tableau,  // in rounds of their own that end a root, if the kernel's simplex solves the LP
};

class Separator {
 public:
  explicit Separator(When timing) : when(timing) {}
  virtual ~Separator() = default;

  // Returns how many rows it added. `point` has a value for each column. `simplex` holds its basis, or is null.
  virtual int separate(const std::vector<double>& point, Simplex* simplex, CutPool& pool) = 0;

  const When when;
};

}  // namespace hybrid
