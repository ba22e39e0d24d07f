// A relaxation together with the kernel's own simplex, so that a whole node is bounded without leaving the kernel.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "lp/simplex.hpp"
#include "relax/relaxation.hpp"
#include "search/cutting.hpp"
#include "separate/separator.hpp"

namespace hybrid {

class NodeLp {
 public:
  // The relaxation must have been loaded, and have no other mirror.
  NodeLp(Relaxation& relaxation, Contractor& contractor);

  // Brings the simplex up to date, and solves it within these bounds. The answer is in `point` and `duals`.
  LpStatus solve(const std::vector<Interval>& bounds, double cutoff = infinity);

  // Solves, and cuts the point off for as long as that pays. False if the contractor's box holds no solution.
  // There is no advice if the objective's bound has reached `good_enough`, or the simplex has failed.
  bool bound(double good_enough, std::optional<Advice>& advice);

  // The rounds of the separators that read the tableau, for a root. False if the box holds no solution.
  bool cut_fractions();

  // Right after bound: a quick guess at how much the value rises if a variable is held in `range`; infinite if the LP
  // then seems infeasible or reaches `good_enough`.
  double probe(int variable, Interval range, double good_enough);

  Simplex::Basis basis() const { return simplex_.basis(); }
  void start_from(const Simplex::Basis& basis) { simplex_.set_basis(basis); }

  void set_deadline(double seconds) { contractor_.deadline = Deadline(seconds); }
  std::size_t column_count() const { return relaxation_.lifting().ranges.size(); }
  std::uint64_t iterations() const { return simplex_.iterations; }
  double simplex_work() const { return simplex_.work(); }
  double work() const { return simplex_.work() + relaxation_.work(); }
  // Spent in `bound` and `probe`, which the search loop calls, less the propagation that they set off.
  double seconds() const { return seconds_ - propagation_seconds_; }
  bool can_afford_probes() const { return probing_work_ < 0.35 * work() + 3e6; }

  std::vector<std::shared_ptr<Separator>> separators;
  std::vector<double> point, duals;
  std::uint64_t solves = 0;

 private:
  bool bound_by_planes(double good_enough, std::optional<Advice>& advice);
  int separate(When when, bool takes_back = true);
  int take_back();

  Relaxation& relaxation_;
  Contractor& contractor_;
  Simplex simplex_;
  std::uint64_t cost_version_ = 0;
  double value_ = 0, probing_work_ = 0, seconds_ = 0, propagation_seconds_ = 0;
  CuttingCredit taking_back_, separating_;
  double credited_work_ = 0;
  double gain_of_a_split_ = 0, rises_ = 0;  // a running mean of the rises in the value from node to node
  bool is_saved_ = false;
};

}  // namespace hybrid
