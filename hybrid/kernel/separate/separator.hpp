// A separator looks for rows that cut off the LP's point, and puts them in the pool. The list of them is in
// search/separators.py.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "base/stopwatch.hpp"
#include "lp/simplex.hpp"
#include "relax/cut_pool.hpp"

namespace hybrid {

enum class When {
  Always,   // in every round
  Root,     // in the rounds at a root
  Tableau,  // with the kernel's simplex: in rounds that end a root, and at some fractional nodes
};

class Separator {
 public:
  struct Counts {
    int calls = 0, cuts = 0;
    double work = 0, seconds = 0;
  };

  // Its account in the result is called "<family>-cuts".
  explicit Separator(When timing, const std::string& family = "other") : when(timing), name(family + "-cuts") {}
  virtual ~Separator() = default;

  // Returns how many cuts the pool took. `point` has a value for each column. `simplex` holds its basis, or is null.
  virtual int separate(const std::vector<double>& point, Simplex* simplex, CutPool& pool) = 0;

  // Whether it only moves stored cuts into the LP.
  virtual bool is_the_store() const { return false; }

  // Separates, and keeps the counts.
  int run(const std::vector<double>& point, Simplex* simplex, CutPool& pool) {
    const Stopwatch stopwatch(counts.seconds);
    const double before = pool.work;
    pool.begin_batch();
    const int cuts = separate(point, simplex, pool);
    // One that had nothing to look at opens no account.
    counts.calls += cuts > 0 || pool.work > before;
    counts.cuts += cuts;
    counts.work += pool.work - before;
    return cuts;
  }

  const When when;
  const std::string name;
  Counts counts;
};

}  // namespace hybrid
