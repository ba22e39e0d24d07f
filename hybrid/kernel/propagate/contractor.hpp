// The propagation queue: runs the constraints whose variables changed, until none narrows any further.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/deadline.hpp"
#include "propagate/propagator.hpp"
#include "propagate/stages/schedule.hpp"

namespace hybrid {

class Contractor {
 public:
  // Starts on the declared domains, with every constraint awake.
  explicit Contractor(const System& system);
  Contractor(const Contractor&) = delete;

  void wake(int variable, Change change = Change::Fixed);
  void wake_all();

  // False if no solution is left; the domains then mean nothing. At the deadline it stops early, which loses nothing.
  bool propagate();
  // Its first half: the queue of single constraints, without the stages.
  bool settle();
  // The costly stages that pay only where the alternative is to split a real variable. Each copies the graph, so
  // only a search has them made, from this contractor's system.
  void prepare_to_strengthen(const System& system) { schedule_.prepare_for_splits(system); }
  bool strengthen() { return schedule_.before_split(*this); }

  // Settles the box roughly, with one domain cut down, and unseen by the observer. The caller takes it back.
  bool attempt(int variable, Interval range);
  void forget_changes();

  // Two ways back to domains that were at a fixpoint: by a copy, and by the trail. A mark stays until it is released,
  // or an earlier one is gone back to.
  void restore(const Box& box);
  int mark();
  void undo(int mark);
  void release(int mark) { store.trail.release(mark); }

  // Whether every point of the box certainly satisfies every constraint.
  bool is_entailed(const std::vector<Cause>& except = {});

  // Names the cause of the changes since the last call. Trials are not counted, and a failure only where it arose.
  void tell(Cause cause, bool is_alive) {
    if (is_alive && store.trail.explained() == store.trail.size()) return;
    is_in_trial_ ? store.trail.leave_unexplained() : account(cause, is_alive);
  }
  // Instead: no inference made them.
  void take_as_given();

  // What a journal would report for one kind of cause.
  struct Counts {
    std::uint64_t narrowings = 0, failures = 0;
  };

  std::array<Counts, Cause::counted_kinds> counts;
  Store store;
  Observer* observer = nullptr;
  Deadline deadline;
  std::uint64_t work = 0;
  std::vector<double> conflicts;  // for each variable: its constraints, and how often they have failed

 private:
  // First in, first out. A propagator waits at most once, so the ring never overflows.
  struct Queue {
    std::vector<int> ring;
    std::size_t head = 0, tail = 0, round_end = 0;

    bool is_empty() const { return head == tail; }
    void push(int index) { ring[tail++ & (ring.size() - 1)] = index; }
    int pop();
  };

  struct Watcher {
    int propagator;
    Change wakes_on;
  };

  void enqueue(int index);
  void dispatch_events();
  void account(Cause cause, bool is_alive);

  Schedule schedule_;
  Propagators propagators_;
  std::vector<std::vector<Watcher>> watchers_;  // for each variable, those that are easiest to wake first
  std::array<Queue, 3> queues_;
  std::vector<char> is_waiting_, priority_;
  std::uint64_t next_clock_reading_ = 0;
  bool is_in_trial_ = false, has_failed_ = false;
};

}  // namespace hybrid
