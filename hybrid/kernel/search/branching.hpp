// Chooses the variable to split, and where.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "propagate/contractor.hpp"
#include "relax/advice.hpp"
#include "search/bisector.hpp"
#include "search/disjunctions.hpp"
#include "search/influence.hpp"

namespace hybrid {

class Brancher {
 public:
  Brancher(const System& system, const Box& root, double precision);

  // Nothing if the box is a leaf: its discrete variables are fixed, and its reals are as narrow as asked.
  std::optional<Split> choose(Contractor& contractor, int previous, const Advice* advice);

  // The most promising splits on fractional variables that have been tried too rarely.
  std::vector<Split> unreliable_splits(Contractor& contractor, const Advice& advice);

  // Updates the pseudo-costs with what a decision did to the relaxation's value.
  void learn(const Decision& decision, double gain);

  // Likewise for a spatial split: `value` is the relaxation's after it.
  void learn_spatial(const Decision& decision, double value, double cutoff);

  // Both, from the relaxation's value after a decision: infinite if the node failed.
  void learn_outcome(const Decision& decision, double value, double cutoff) {
    learn(decision, std::min(value, cutoff) - decision.parent_value);
    learn_spatial(decision, value, cutoff);
  }

  // Takes over what another brancher of the same system has learned.
  void learn_from(const Brancher& other) {
    root_widths_ = other.root_widths_, yields_ = other.yields_;
    gains_ = other.gains_, overall_gain_ = other.overall_gain_;
  }

  int variable_count() const { return bisector_.variable_count; }
  bool is_discrete_part_fixed(const Store& store) const;
  bool has_wide_real(const Store& store) const;

 private:
  struct Average {
    double sum = 0, count = 0;
  };

  double fractional_score(const Store& store, const Advice& advice, int variable) const;
  std::optional<Split> on_fractional(const Store& store, const Advice& advice) const;
  std::optional<Split> on_violation(const Store& store, const Advice& advice) const;
  std::optional<Split> on_discrete(Contractor& contractor, const std::vector<int>& variables, const Advice* advice);
  double pseudo_cost(int variable, bool upward) const;

  double spatial_yield(int variable) const { return 0.01 + yields_[variable]; }

  std::vector<double> root_widths_;
  std::vector<double> yields_;  // for each variable, the share of the gap that its recent spatial splits closed
  const bool follows_violations_;
  Bisector bisector_;
  Influence influence_;
  Disjunctions disjunctions_;
  std::vector<int> discrete_, reals_;
  std::vector<int> directions_;  // derived variables that are split for the violations above them
  std::vector<int> unrelaxed_;   // discrete variables under a constraint that the relaxation does not see
  std::vector<std::array<Average, 2>> gains_;
  std::array<Average, 2> overall_gain_;
};

}  // namespace hybrid
