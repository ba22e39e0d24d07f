#include "propagate/contractor.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "propagate/filters/build.hpp"
#include "propagate/hc4.hpp"
#include "propagate/logic.hpp"

namespace hybrid {
namespace {

constexpr std::uint64_t work_between_clock_readings = 100000;
constexpr std::size_t long_round = 512;
constexpr double trial_ratio = 0.1;  // a trial is after a quick refutation, and not after the last digit

std::vector<bool> variables_with_holes(const System& system) {
  std::vector<bool> marked(system.variables.size(), system.keeps_all_holes);
  for (int variable : system.filters.variables()) marked[variable] = true;
  const auto mark = [&](int node) {
    if (node < system.variable_count()) marked[node] = true;
  };
  const auto mark_unequal = [&](const Row& row) {
    if (!row.is_unequal) return;
    mark(row.node);
    system.graph.for_arguments(system.graph.nodes[row.node], mark);
  };
  for (const Row& row : system.rows) mark_unequal(row);
  for (const Reified& reified : system.reified) mark_unequal(reified.when_true), mark_unequal(reified.when_false);
  for (const Selection& selection : system.selections) mark(selection.variable), mark(selection.index);
  spread_holes(system, marked);
  return marked;
}

}  // namespace

Contractor::Contractor(const System& system)
    : store(system, variables_with_holes(system)),
      conflicts(system.variables.size(), 1),
      schedule_(system),
      watchers_(system.variables.size()) {
  const auto add_each = [&](const auto& constraints, Cause::Kind kind, auto make) {
    for (std::size_t k = 0; k < constraints.size(); ++k) {
      propagators_.emplace_back(make(system.graph, constraints[k]))->cause = {kind, static_cast<int>(k)};
    }
  };
  for (std::size_t k = 0; k < system.rows.size(); ++k) {
    for (auto& reviser : make_revisers(system, system.rows[k])) {
      reviser->cause = {Cause::Kind::Row, static_cast<int>(k), reviser->cause.method};
      propagators_.push_back(std::move(reviser));
    }
  }
  add_each(system.reified, Cause::Kind::Reified, make_reified);
  add_each(system.selections, Cause::Kind::Selection, make_selection);
  add_filters(system, store, propagators_);

  for (std::size_t index = 0; index < propagators_.size(); ++index) {
    const Propagator& propagator = *propagators_[index];
    priority_.push_back(static_cast<char>(propagator.priority));
    for (int variable : propagator.variables) {
      watchers_[variable].push_back({static_cast<int>(index), propagator.wakes_on});
      ++conflicts[variable];
    }
  }
  for (auto& watchers : watchers_) {
    std::stable_sort(watchers.begin(), watchers.end(), [](Watcher a, Watcher b) { return a.wakes_on < b.wakes_on; });
  }
  std::size_t capacity = 1;
  while (capacity < propagators_.size()) capacity *= 2;
  for (Queue& queue : queues_) queue.ring.resize(capacity);
  is_waiting_.resize(propagators_.size());
  wake_all();
}

// A long round runs in the reverse of the order in which it was woken. Else in x0 < x1 < ... < xn the upper bounds
// would move back one link a round.
int Contractor::Queue::pop() {
  const std::size_t mask = ring.size() - 1;
  if (head == round_end) {
    round_end = tail;
    for (std::size_t k = 0, size = tail - head; size >= long_round && k < size / 2; ++k) {
      std::swap(ring[(head + k) & mask], ring[(tail - 1 - k) & mask]);
    }
  }
  return ring[head++ & mask];
}

inline void Contractor::enqueue(int index) {
  if (is_waiting_[index]) return;
  is_waiting_[index] = true;
  queues_[priority_[index]].push(index);
}

void Contractor::wake(int variable, Change change) {
  for (Watcher watcher : watchers_[variable]) {
    if (watcher.wakes_on > change) break;
    enqueue(watcher.propagator);
  }
}

void Contractor::wake_all() {
  for (std::size_t index = 0; index < propagators_.size(); ++index) enqueue(static_cast<int>(index));
}

void Contractor::dispatch_events() {
  for (Event event : store.events) wake(event.variable, event.change);
  store.events.clear();
}

void Contractor::forget_changes() {
  store.events.clear();
  for (Queue& queue : queues_) {
    while (!queue.is_empty()) is_waiting_[queue.pop()] = false;
  }
}

bool Contractor::propagate() {
  const std::uint64_t before = work;
  return settle() && (work == before || schedule_.is_empty() || schedule_.after_propagation(*this));
}

bool Contractor::attempt(int variable, Interval range) {
  take_as_given();
  is_in_trial_ = true;
  const std::uint64_t narrowings = store.narrowings;
  const double ratio = std::exchange(store.ratio, trial_ratio);
  const bool is_alive = store.narrow(variable, range) && settle();
  store.ratio = ratio, store.narrowings = narrowings, is_in_trial_ = false;
  return is_alive;
}

bool Contractor::settle() {
  take_as_given();
  dispatch_events();
  for (;;) {
    const auto queue = std::find_if(queues_.begin(), queues_.end(), [](const Queue& q) { return !q.is_empty(); });
    if (queue == queues_.end()) return true;
    if (work >= next_clock_reading_) {
      if (deadline.has_passed()) return true;
      next_clock_reading_ = work + work_between_clock_readings;
    }
    const int index = queue->pop();
    Propagator& propagator = *propagators_[index];
    is_waiting_[index] = propagator.is_idempotent;
    const bool is_alive = propagator.propagate(store);
    work += propagator.cost;
    tell(propagator.cause, is_alive);
    if (!is_alive) {
      is_waiting_[index] = false;
      for (int variable : propagator.variables) ++conflicts[variable];
      forget_changes();
      return false;
    }
    dispatch_events();
    if (propagator.is_idempotent) is_waiting_[index] = false;
  }
}

void Contractor::restore(const Box& box) {
  forget_changes();
  store.set(box);
  take_as_given();
}

int Contractor::mark() {
  take_as_given();
  return store.trail.mark();
}

void Contractor::undo(int mark) {
  forget_changes();
  take_as_given();
  if (observer) observer->moved(store.trail.position(mark), store);
  store.undo(mark);
}

void Contractor::take_as_given() {
  has_failed_ = false;
  if (observer) observer->moved(store.trail.explained(), store);
  store.trail.leave_unexplained();
}

void Contractor::account(Cause cause, bool is_alive) {
  // A stage or the LP passes on the failure of a row that it woke.
  if (!is_alive && std::exchange(has_failed_, true)) return;
  if (observer) observer->ran(cause, store, is_alive);
  Counts& count = counts[static_cast<int>(cause.kind)];
  const int variables = store.trail.explain(cause);
  is_alive ? count.narrowings += variables : ++count.failures;
}

bool Contractor::is_entailed(const std::vector<Cause>& except) {
  std::set<std::pair<Cause::Kind, int>> excused;
  for (Cause cause : except) excused.emplace(cause.kind, cause.index);
  return std::all_of(propagators_.begin(), propagators_.end(), [&](const auto& propagator) {
    if (excused.count({propagator->cause.kind, propagator->cause.index})) return true;
    work += propagator->cost;
    return propagator->is_entailed(store);
  });
}

}  // namespace hybrid
