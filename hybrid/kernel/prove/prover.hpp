// Proves that a small box holds a solution, or exactly one, by interval Newton steps on an inflated box (Rump, 1983).
// The proofs are about the system without its slack.
#pragma once

#include <cstdint>
#include <vector>

#include "propagate/active_rows.hpp"
#include "propagate/contractor.hpp"
#include "propagate/stages/newton_step.hpp"

namespace hybrid {

enum class Verdict : std::uint8_t {
  Unknown,
  Refuted,
  AtMostOne,
  Exists,
  Unique,
  Continuum,  // there is a solution for each value of some real variable in a range
};

class Prover {
 public:
  using Ranges = std::vector<Interval>;

  explicit Prover(const System& system);

  // For a box whose discrete variables are fixed: Refuted, Unknown, AtMostOne or Unique. Unless it is refuted, the box
  // is replaced by one that still has all its solutions.
  Verdict isolate(Ranges& box);

  // Looks for a solution near a point of the first variables: Exists, Continuum if that is asked for, or Unknown.
  // There may be fewer equations than unknowns. `box` gets the place, which is not always near.
  Verdict prove_near(const std::vector<double>& point, bool wants_continuum, Ranges& box);

  int variable_count() const { return contractor_.store.variable_count(); }
  void set_deadline(double seconds) { contractor_.deadline = Deadline(seconds); }

 private:
  // Equations to solve for some unknowns. Each other variable may take any value of its range.
  struct Square {
    std::vector<NewtonStep::Equation> equations;
    std::vector<int> unknowns;  // as columns
  };

  bool load(const Ranges& box);
  bool settle_around(const std::vector<double>& point);
  bool is_free(int variable) const;
  Interval pinned(int variable, double value) const;
  bool enclose(RowSet& rows, const Square& square, Ranges& box, Ranges& unique_in);
  Square approach(RowSet& rows, const Square& wanted, Ranges& box);
  bool satisfies(ActiveRows& active, const Square& solved, const Ranges& box);
  bool prove_from(Ranges& box, std::vector<char> is_pinned, Square& solved);
  bool has_room(const Square& solved, const Ranges& box);

  Contractor contractor_;
  const int declared_;  // a mark on the trail
  const int objective_;
  ActiveRows equations_, constraints_;
  NewtonStep step_;
};

}  // namespace hybrid
