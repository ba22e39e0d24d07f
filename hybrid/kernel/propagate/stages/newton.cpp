// Interval Newton as a contractor: steps on the equations for as long as they shrink the box quickly.
#include <algorithm>

#include "propagate/active_rows.hpp"
#include "propagate/contractor.hpp"
#include "propagate/stages/newton_step.hpp"
#include "propagate/stages/stage.hpp"

namespace hybrid {
namespace {

constexpr double worth_another_step = 0.5;  // the share of the widths that a step leaves, on average

class Newton : public Stage {
 public:
  Newton(const System& system, bool only_if_square)
      : active_(system, ActiveRows::Scope::Equations), only_if_square_(only_if_square) {}

  bool narrow(Contractor& contractor) override {
    Store& store = contractor.store;
    RowSet& rows = active_.in(store);
    contractor.work += work_of_declining;
    if (!choose_unknowns(rows, store)) return true;
    step_.deadline = &contractor.deadline;
    equations_.clear();
    for (const RowSet::Line& line : rows.lines)
      equations_.push_back({static_cast<int>(equations_.size()), line.row.outer});
    for (;;) {
      box_ = store.box.bounds;
      step_.work = 0;
      step_.linearise(rows, box_, equations_, unknowns_);
      step_.precondition_for(box_);
      const NewtonStep::Outcome outcome = step_.sweep(box_, true);
      contractor.work += static_cast<std::uint64_t>(step_.work);
      if (outcome == NewtonStep::Outcome::Empty) return false;
      double left = 0;
      for (int column : unknowns_) {
        const int variable = rows.variables[column];
        left += is_significant(store[variable], box_[variable], false)
                    ? box_[variable].width() / store[variable].width()
                    : 1;
        store.narrow(variable, box_[variable]);
      }
      if (left > worth_another_step * static_cast<double>(unknowns_.size()) || contractor.deadline.has_passed())
        return true;
    }
  }

 private:
  // False if a step is not worth trying.
  bool choose_unknowns(const RowSet& rows, const Store& store) {
    unknowns_.clear();
    for (int column = 0; column < rows.variable_count; ++column) {
      const int variable = rows.variables[column];
      if (store.info(variable).is_discrete()) {
        if (only_if_square_ && !store.is_fixed(variable)) return false;
      } else if (store[variable].mag() > 1e100) {
        if (only_if_square_) return false;
      } else if (!store[variable].is_point()) {
        unknowns_.push_back(column);
      }
    }
    const bool fits = std::max(unknowns_.size(), rows.lines.size()) <= most_newton_unknowns;
    return fits && !unknowns_.empty() && (!only_if_square_ || rows.lines.size() >= unknowns_.size());
  }

  ActiveRows active_;
  const bool only_if_square_;
  NewtonStep step_;
  std::vector<NewtonStep::Equation> equations_;
  std::vector<int> unknowns_;
  std::vector<Interval> box_;
};

}  // namespace

std::unique_ptr<Stage> make_newton(const System& system, bool only_if_square) {
  return std::make_unique<Newton>(system, only_if_square);
}

}  // namespace hybrid
