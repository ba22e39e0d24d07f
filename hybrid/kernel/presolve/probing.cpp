#include "presolve/probing.hpp"

#include <algorithm>
#include <utility>

namespace hybrid {
namespace {

constexpr int most_passes = 4;
constexpr double most_values = 16;
constexpr std::size_t most_kept = 1000000;  // implications

class Prober {
 public:
  Prober(const System& system, Contractor& contractor)
      : contractor_(contractor),
        store_(contractor.store),
        objective_(system.objective),
        found_(system.variables.size()),
        place_(system.variables.size(), -1) {}

  bool run(double most_work) {
    std::vector<int> order;
    for (int variable = 0; variable < store_.variable_count(); ++variable) {
      if (is_binary(variable) || has_few_values(variable)) order.push_back(variable);
    }
    // Those in many constraints first, in case the work runs out.
    std::stable_sort(order.begin(), order.end(),
                     [this](int a, int b) { return contractor_.conflicts[a] > contractor_.conflicts[b]; });
    // It goes round until each has been tried since the last gain.
    std::size_t end = order.size();
    for (std::size_t turn = 0; turn < std::min(end, most_passes * order.size()); ++turn) {
      if (static_cast<double>(contractor_.work) > most_work || contractor_.deadline.has_passed()) break;
      const int variable = order[turn % order.size()];
      has_gained_ = false;
      if (!is_binary(variable) && !shave(variable)) return false;
      if (is_binary(variable) && !try_both(variable)) return false;
      if (has_gained_) end = turn + order.size();
    }
    return true;
  }

  Implications implications() {
    const std::size_t size = found_.size();
    Implications all{store_.box.bounds, binaries(), {}, {}};
    all.bounds.resize(size);
    all.conflicts.resize(2 * size);
    for (int variable : all.binaries) {
      for (const Implications::Bounds& bounds : found_[variable]) {
        const int other = bounds.variable;
        if (!is_binary(other)) {
          if (!store_[other].is_point()) all.bounds[variable].push_back(bounds);
          continue;
        }
        for (const bool value : {false, true}) {
          for (const bool excluded : {false, true}) {
            if (bounds.when[value].contains(excluded)) continue;
            all.conflicts[literal_of(variable, value)].push_back(literal_of(other, excluded));
            all.conflicts[literal_of(other, excluded)].push_back(literal_of(variable, value));
          }
        }
      }
    }
    for (std::vector<int>& literals : all.conflicts) {
      std::sort(literals.begin(), literals.end());
      literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
    }
    return all;
  }

 private:
  bool is_binary(int variable) const {
    return store_.info(variable).is_integer && store_[variable] == Interval(0, 1) && variable != objective_;
  }

  bool has_few_values(int variable) const {
    const VariableInfo& info = store_.info(variable);
    const Interval range = store_[variable];
    return info.is_integer && !info.is_derived && range.width() < most_values && range.mag() < 1e15;
  }

  // Takes refuted values off the ends of a domain, which may leave a 0/1 variable.
  bool shave(int variable) {
    for (const bool is_upper : {true, false}) {
      while (!store_[variable].is_point() && !is_binary(variable)) {
        const Interval range = store_[variable];
        const int mark = contractor_.mark();
        const bool is_alive = contractor_.attempt(variable, is_upper ? range.hi : range.lo);
        contractor_.undo(mark);
        contractor_.release(mark);
        if (is_alive) break;
        has_gained_ = true;
        const Interval rest = is_upper ? Interval(range.lo, range.hi - 1) : Interval(range.lo + 1, range.hi);
        if (!store_.narrow(variable, rest) || !contractor_.settle()) return false;
      }
    }
    return true;
  }

  std::vector<int> binaries() const {
    std::vector<int> variables;
    for (int variable = 0; variable < store_.variable_count(); ++variable) {
      if (is_binary(variable)) variables.push_back(variable);
    }
    return variables;
  }

  bool try_both(int variable) {
    std::vector<Implications::Bounds> changes;
    const bool may_be_0 = try_value(variable, false, changes);
    const bool may_be_1 = may_be_0 && try_value(variable, true, changes);
    for (const auto& change : changes) place_[change.variable] = -1;
    if (!may_be_1) {
      has_gained_ = true;
      return store_.narrow(variable, Interval(may_be_0 ? 0 : 1)) && contractor_.settle();
    }
    std::vector<Implications::Bounds> kept;
    for (const auto& change : changes) {
      const Interval before = store_[change.variable], either = change.when[0] | change.when[1];
      const bool is_integer = store_.info(change.variable).is_integer;
      if (!store_.narrow(change.variable, either)) return false;
      if (change.variable == objective_) continue;  // which has no column in the LP's rows
      has_gained_ = has_gained_ || is_significant(before, either, is_integer, 0.1);
      if (is_significant(either, change.when[0], is_integer) || is_significant(either, change.when[1], is_integer)) {
        kept.push_back(change);
      }
    }
    if (kept_ + kept.size() <= most_kept + found_[variable].size()) {
      kept_ = kept_ + kept.size() - found_[variable].size();
      found_[variable] = std::move(kept);
    }
    return contractor_.settle();
  }

  // Notes the bounds that the value leads to. False if it is refuted.
  bool try_value(int variable, bool value, std::vector<Implications::Bounds>& changes) {
    const int mark = contractor_.mark();
    const bool is_alive = contractor_.attempt(variable, Interval(value));
    const auto note = [&](const Trail::Entry& entry) {
      const Piece& old = entry.old;
      if (old.word >= 0 || old.variable == variable) return;
      int& place = place_[old.variable];
      if (place < 0) {
        place = static_cast<int>(changes.size());
        changes.push_back({old.variable, {old.bounds, old.bounds}});
      }
      changes[place].when[value] = store_[old.variable];
      contractor_.work += 4;
    };
    if (is_alive) store_.trail.for_changed(store_.trail.position(mark), note);
    contractor_.undo(mark);
    contractor_.release(mark);
    return is_alive;
  }

  Contractor& contractor_;
  Store& store_;
  const int objective_;
  std::vector<std::vector<Implications::Bounds>> found_;  // for each variable
  std::vector<int> place_;                                // of each variable among the present changes, or -1
  std::size_t kept_ = 0;
  bool has_gained_ = false;
};

}  // namespace

bool probe(const System& system, Contractor& contractor, double most_work, SharedImplications& found) {
  Prober prober(system, contractor);
  if (!contractor.settle() || !prober.run(most_work)) return false;
  found.set(prober.implications());
  return true;
}

}  // namespace hybrid
