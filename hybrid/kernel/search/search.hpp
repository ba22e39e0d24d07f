// Branch and prune, or branch and bound. The loop never calls Python: it returns when it wants something, and resumes.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "search/node_lp.hpp"
#include "search/open_nodes.hpp"
#include "search/path.hpp"

namespace hybrid {

enum class Stop {
  Finished,  // no node is left
  Paused,    // the work or the time that was granted is used up
  Node,      // the contractor holds a contracted node, which the caller may narrow, discard or advise on
  Leaves,    // there are leaves to collect
};

struct SearchOptions {
  double precision = 1e-8;
  MemoryBudget memory{1 << 28};  // for open nodes; once it is spent, the search goes depth-first
  std::size_t leaves_per_stop = 1;
};

class Search {
 public:
  // The root is the contractor's current box.
  Search(const System& system, Contractor& contractor, const SearchOptions& options);

  // Stops at each node whose subtree is expected to take `ask_above` work or more, and at the first node after `work`.
  Stop run(double work, double seconds, double ask_above);

  // From now on, bounds every node by this LP, or by none. It stops at each node whose LP point looks like a solution,
  // and with `shows_integral` also where only the nonlinear terms are off.
  void lead_by(NodeLp* lp, bool shows_integral) {
    lp_ = objective_ >= 0 ? lp : nullptr, shows_integral_ = shows_integral;
  }
  const std::optional<Advice>& advice() const { return advice_; }
  std::uint64_t lp_nodes = 0, lp_helped = 0;

  // At Stop::Node.
  void discard() { drop(Fate::Refuted); }
  void follow(const Advice& advice);
  // The average work that went into a subtree at this depth so far.
  double subtree_work() const;
  int variable_count() const { return contractor_.store.variable_count(); }
  int depth() const { return position_.depth; }

  // Sharing a search. Splits only ever cut bounds, so its bounds alone set a node apart from all the others.
  // Gives up to `most` open nodes away, box after box; `with_current` includes the one that is being visited.
  std::vector<Interval> donate(std::size_t most, bool with_current);
  // Takes on a node within the root. Discard the root first, or it is searched too.
  void adopt(const std::vector<Interval>& bounds);

  // The pseudo-costs, for another search of the same system.
  struct Experience {
    Brancher brancher;
  };
  Experience experience() const { return {brancher_}; }
  void learn_from(const Experience& other) { brancher_.learn_from(other.brancher); }

  // Solutions above `cutoff` are of no interest; a node whose bound reaches `good_enough` is closed.
  void set_cutoff(double cutoff, double good_enough);

  // On the objective of every solution within the cutoff, other than those in the leaves handed out.
  double bound() const;
  std::size_t open_nodes() const { return open_.size() + (state_ != State::Between); }

  // The boxes of the leaves one after the other, and for each whether all its points are solutions.
  std::vector<Interval> leaf_boxes;
  std::vector<std::uint8_t> leaf_is_entailed;
  std::uint64_t nodes = 0, splits = 0, discrete_splits = 0, refuted = 0;

 private:
  enum class State { Between, Entered, Contracted };

  struct Level {
    double nodes = 0, work = 0, work_below = 0;
  };

  void leave(Fate fate);
  void drop(Fate fate);
  void enter_next();
  bool contract();
  bool relax();
  void probe_candidates();
  bool is_worth_showing() const;
  bool close_if_good_enough();
  void expand();
  void keep_leaf();
  bool should_leave_dive() const;
  void account_for_node(std::uint64_t work);

  Contractor& contractor_;
  const SearchOptions options_;
  const int objective_;
  MemoryShare memory_;  // it outlives the records, which the next two hold
  Path path_;
  OpenNodes open_;
  Brancher brancher_;
  NodeLp* lp_ = nullptr;
  bool shows_integral_ = false;
  bool has_sibling_ = false;  // on top of the stack: it comes next if this node ends, and else goes on the heap
  State state_ = State::Entered;
  Position position_;
  std::optional<Advice> advice_;
  double cutoff_ = infinity, good_enough_ = infinity;
  double closed_bound_ = infinity;  // the least bound of a node closed as good enough
  std::vector<Level> levels_;
  std::uint64_t next_summary_ = 0;
};

}  // namespace hybrid
