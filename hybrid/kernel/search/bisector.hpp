// Chooses the real variable to split, and where.
#pragma once

#include <optional>
#include <vector>

#include "domain/split_point.hpp"
#include "propagate/smear.hpp"
#include "relax/advice.hpp"
#include "search/gaps.hpp"

namespace hybrid {

class Bisector {
 public:
  Bisector(const System& system, double precision);

  // Whether a domain is wider than the precision asks, or a discrete one has values left to tell apart.
  bool can_split(const Store& store, int variable) const;

  // Nothing if no variable can be split. `previous` is the one that was split last on the way to this box, or -1.
  std::optional<Split> choose(const Store& store, int previous, const Advice* advice, std::uint64_t& work);

  const int variable_count;

 private:
  int next_in_turn(const Store& store, int previous) const;
  int widest(const Store& store) const;
  int most_smeared(const Store& store, Branching rule, int widest, std::uint64_t& work);
  const Gap* best_gap(const Store& store, int chosen, std::uint64_t& work);

  const double precision_;
  const Branching rule_;
  const bool has_objective_;
  std::vector<int> variables_;  // the reals, and the discrete ones that have too many values to list
  Smear smear_;
  std::vector<Gap> gaps_;
};

// A variable that is declared within [-1e-9, 1e-9] is measured on its own scale.
double relative_width(const Store& store, int variable);

}  // namespace hybrid
