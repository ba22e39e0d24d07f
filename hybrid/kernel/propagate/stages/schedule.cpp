#include "propagate/stages/schedule.hpp"

#include <algorithm>

#include "propagate/contractor.hpp"

namespace hybrid {
namespace {

constexpr double worth_another_round = 0.1;  // the share that the domains lose, on average
constexpr int longest_rest = 32;             // calls skipped after a run of useless ones
constexpr double fading = 0.95, tolerated_lag = 3;
constexpr int most_reals_for_light_newton = 64;

std::unique_ptr<Stage> make_stage(const System& system, Method method) {
  if (method == Method::Newton) return make_newton(system, system.methods.empty());
  return method == Method::Lp ? make_polytope(system) : make_shaving(system, method);
}

}  // namespace

Schedule::Schedule(const System& system) {
  const auto add = [&](std::vector<Entry>& entries, Method method) {
    entries.push_back({method, &entries == &heavy_ ? nullptr : make_stage(system, method)});
  };
  const auto reals = std::count_if(system.variables.begin(), system.variables.end(),
                                   [](const VariableInfo& info) { return !info.is_discrete() && !info.is_derived; });
  if (reals == 0) return;
  for (Method method : system.methods) {
    if (method >= Method::ThreeB) add(named_, method);
  }
  if (!system.methods.empty()) return;
  add(reals <= most_reals_for_light_newton ? light_ : heavy_, Method::Newton);
  if (system.objective >= 0) return;  // the LP that bounds it does as much
  add(heavy_, Method::Lp);
  add(heavy_, Method::Acid);
}

void Schedule::prepare_for_splits(const System& system) {
  for (Entry& entry : heavy_) {
    if (!entry.stage) entry.stage = make_stage(system, entry.method);
  }
}

bool Schedule::run(Entry& entry, Contractor& contractor, double& gain) {
  const Store& store = contractor.store;
  before_ = store.box.bounds;
  const bool is_alive = entry.stage->narrow(contractor);
  contractor.tell({Cause::Kind::Stage, static_cast<int>(entry.method)}, is_alive);
  if (!is_alive) contractor.forget_changes();
  if (!is_alive || !contractor.settle()) return false;
  double lost = 0, open = 1e-9;
  for (int variable = 0; variable < store.variable_count(); ++variable) {
    lost += share_lost(before_[variable], store[variable]);
    open += !before_[variable].is_point();
  }
  gain = lost / open;
  return true;
}

bool Schedule::run_unless_resting(Entry& entry, Contractor& contractor, double& gain) {
  gain = 0;
  if (entry.rest-- > 0) return true;
  const std::uint64_t work = contractor.work;
  const bool is_alive = run(entry, contractor, gain);
  if (contractor.work <= work + work_of_declining) return is_alive;
  entry.misses = !is_alive || gain > 0 ? 0 : entry.misses + 1;
  entry.gain = fading * entry.gain + (is_alive ? gain : 1);
  entry.work = fading * entry.work + static_cast<double>(contractor.work - work);
  entry.rest = std::min(std::max(entry.misses / 4, rest_for_its_cost(entry)), longest_rest);
  return is_alive;
}

// A stage that gains much less for its work than another runs that much more rarely. Newton is left out: its great
// gains next to a root say nothing about the other boxes.
int Schedule::rest_for_its_cost(const Entry& entry) const {
  const auto yield = [](const Entry& stage) { return stage.method == Method::Newton ? 0 : stage.gain / stage.work; };
  double best = 0;
  for (const Entry& other : heavy_) best = std::max(best, yield(other));
  if (entry.method == Method::Newton || best == 0) return 0;
  return static_cast<int>(std::min<double>(best / (tolerated_lag * yield(entry)), longest_rest));
}

bool Schedule::after_propagation(Contractor& contractor) {
  for (double best = 1, gain = 0; best > worth_another_round && !contractor.deadline.has_passed();) {
    best = 0;
    for (Entry& entry : named_) {
      if (!run(entry, contractor, gain)) return false;
      best = std::max(best, gain);
    }
    for (Entry& entry : light_) {
      if (!run_unless_resting(entry, contractor, gain)) return false;
      best = std::max(best, gain);
    }
  }
  return true;
}

bool Schedule::before_split(Contractor& contractor) {
  for (std::size_t k = 0; k < heavy_.size() && !contractor.deadline.has_passed();) {
    double gain = 0;
    if (!run_unless_resting(heavy_[k], contractor, gain)) return false;
    k = gain > worth_another_round ? 0 : k + 1;
  }
  return true;
}

}  // namespace hybrid
