#include "search/search.hpp"

#include <algorithm>
#include <utility>

namespace hybrid {
namespace {

constexpr std::uint64_t work_of_a_node = 10;
// A dive ends when its bound has used up this share of the gap between the best open bound and the incumbent.
constexpr double dive_share = 0.4;
constexpr int depth_between_looks_around = 32;

}  // namespace

Search::Search(const System& system, Contractor& contractor, const SearchOptions& options)
    : contractor_(contractor),
      options_(options),
      objective_(system.objective),
      memory_(options.memory),
      path_(contractor, memory_),
      open_(memory_),
      brancher_(system, contractor.store.box, options.precision) {
  contractor_.prepare_to_strengthen(system);
  contractor_.wake_all();
}

Stop Search::run(double work, double seconds, double ask_above) {
  contractor_.deadline = Deadline(seconds);
  const auto total = [&] { return static_cast<double>(contractor_.work) + (lp_ ? lp_->work() : 0); };
  const auto spent = [&, start = total()] { return total() - start; };
  // The caller may have narrowed the node, or lowered the cutoff.
  if (state_ == State::Contracted && !contract()) discard();
  for (;;) {
    if (state_ == State::Contracted) expand();
    if (leaf_is_entailed.size() >= options_.leaves_per_stop) return Stop::Leaves;
    if (state_ == State::Between) {
      if (open_.size() == 0) return Stop::Finished;
      if (spent() > 2 * work) return Stop::Paused;
      enter_next();
      if (state_ == State::Between) continue;
    }
    const std::uint64_t before = contractor_.work;
    const bool is_alive = contract();
    account_for_node(contractor_.work - before);
    if (!is_alive) {
      ++refuted;
      discard();
    } else if (!close_if_good_enough() && (!lp_ || relax())) {
      state_ = State::Contracted;
      if (spent() >= work || subtree_work() >= ask_above || is_worth_showing()) return Stop::Node;
    }
    if ((lp_ || nodes % 64 == 0) && contractor_.deadline.has_passed()) return Stop::Paused;
  }
}

void Search::enter_next() {
  has_sibling_ = false;
  const OpenNode node = open_.pop();
  contractor_.work += work_of_a_node;
  if (node.position.bound >= good_enough_) {
    closed_bound_ = std::min(closed_bound_, node.position.bound);
    return;
  }
  if (lp_ && node.warm_start && node.position.parent != position_.parent && node.position.parent != nodes) {
    lp_->start_from(node.warm_start->basis);
  }
  position_ = node.position;
  state_ = State::Entered;
  path_.go_to(position_.is_adopted ? path_.root() : node.parent);
  if (!std::exchange(position_.is_adopted, false)) return;
  contractor_.wake_all();
  for (const Piece& piece : node.parent->pieces) {
    if (!contractor_.store.narrow(piece.variable, piece.bounds)) state_ = State::Between;
  }
}

std::vector<Interval> Search::donate(std::size_t most, bool with_current) {
  if (with_current && state_ != State::Between) {
    open_.push_on_stack({path_.record(), position_});
    advice_.reset();
    state_ = State::Between;
  }
  has_sibling_ = false;
  std::vector<Interval> boxes;
  for (; most > 0 && open_.size() > 0; --most) {
    const OpenNode node = open_.take_for_another();
    const Decision& decision = node.position.decision;
    std::vector<Interval> bounds = path_.bounds_of(*node.parent);
    if (decision.variable >= 0 && (bounds[decision.variable] &= decision.range).is_empty()) continue;
    boxes.insert(boxes.end(), bounds.begin(), bounds.end());
  }
  return boxes;
}

void Search::adopt(const std::vector<Interval>& bounds) {
  Position position;
  position.is_adopted = true;
  position.depth = 1;
  if (objective_ >= 0) position.bound = bounds[objective_].lo;
  open_.push_on_heap({path_.record(bounds), position});
}

bool Search::contract() {
  Store& store = contractor_.store;
  contractor_.work += work_of_a_node + store.variable_count() / 4;
  const Decision& decision = position_.decision;
  const auto cut = [&](int variable, Interval range, Cause::Kind kind) {
    const bool is_alive = store.narrow(variable, range);
    contractor_.tell({kind}, is_alive);
    return is_alive;
  };
  contractor_.take_as_given();
  if (state_ == State::Entered && contractor_.observer) {
    contractor_.observer->entered(nodes + 1, position_.parent, decision.variable, decision.range, store);
  }
  if (state_ == State::Entered && decision.variable >= 0) {
    if (!cut(decision.variable, decision.range, Cause::Kind::Decision)) return false;
    contractor_.wake(decision.variable, store[decision.variable].is_point() ? Change::Fixed : Change::Bounds);
  }
  if (objective_ >= 0 && store[objective_].hi > cutoff_) {
    if (!cut(objective_, {-infinity, cutoff_}, Cause::Kind::Cutoff)) return false;
    contractor_.wake(objective_);
  }
  if (!contractor_.propagate()) return false;
  const bool splits_real =
      state_ == State::Entered && brancher_.has_wide_real(store) && brancher_.is_discrete_part_fixed(store);
  if (splits_real && !contractor_.strengthen()) return false;
  if (objective_ >= 0) position_.bound = store[objective_].lo;
  return true;
}

// False if that ends the node.
bool Search::relax() {
  const Store& store = contractor_.store;
  const Interval before = store[objective_];
  std::optional<Advice> advice;
  const bool is_alive = lp_->bound(good_enough_, advice);
  contractor_.tell({Cause::Kind::Relaxation}, is_alive);
  ++lp_nodes;
  if (is_alive) position_.bound = store[objective_].lo;
  const double scale = std::min(before.width(), 1 + 2 * std::fabs(position_.bound));
  lp_helped += !is_alive || position_.bound >= good_enough_ || position_.bound - before.lo > 0.001 * scale;
  if (!is_alive) return discard(), false;
  if (close_if_good_enough()) return false;
  if (advice) follow(*advice);
  if (advice && !advice->is_integral) probe_candidates();
  return true;
}

// Reliability branching (Achterberg, Koch and Martin, 2005): try the splits whose pseudo-costs rest on too little.
void Search::probe_candidates() {
  for (const Split& split : brancher_.unreliable_splits(contractor_, *advice_)) {
    if (!lp_->can_afford_probes()) return;
    for (const Decision& side : {split.first, split.second}) {
      const double gain = lp_->probe(side.variable, contractor_.store[side.variable] & side.range, good_enough_);
      brancher_.learn(side, std::min(gain, cutoff_ - side.parent_value));
      if (gain == infinity) return void(advice_->favourite = side.variable);
    }
  }
}

bool Search::is_worth_showing() const {
  if (!advice_ || !advice_->is_integral) return false;
  const auto& violation = advice_->violation;
  return shows_integral_ || std::all_of(violation.begin(), violation.end(), [](double share) { return share == 0; });
}

bool Search::close_if_good_enough() {
  if (position_.bound < good_enough_) return false;
  closed_bound_ = std::min(closed_bound_, position_.bound);
  drop(Fate::Closed);
  return true;
}

void Search::expand() {
  if (close_if_good_enough()) return;
  const Store& store = contractor_.store;
  const std::optional<Split> split =
      brancher_.choose(contractor_, position_.decision.variable, advice_ ? &*advice_ : nullptr);
  const bool has_advice = advice_.has_value();
  advice_.reset();
  const bool may_be_inner = objective_ < 0 && split && brancher_.is_discrete_part_fixed(store);
  if (!split || (may_be_inner && contractor_.is_entailed())) return keep_leaf();

  const bool is_discrete = store.info(split->first.variable).is_discrete();
  ++splits;
  discrete_splits += is_discrete;
  leave(Fate::Split);
  position_.parent = nodes;
  ++position_.depth;
  Position sibling = position_;
  sibling.decision = split->second;
  sibling.far_steps += split->second.is_far;
  // Propagation alone gives bounds that say little about where the good assignments are, so they are listed in depth.
  const bool is_best_first = objective_ >= 0 && (has_advice || !is_discrete);
  const std::shared_ptr<Record> parent = path_.record();
  std::shared_ptr<const WarmStart> warm_start;
  if (lp_ && has_advice && memory_.is_ample()) warm_start = std::make_shared<WarmStart>(lp_->basis(), memory_);
  if (has_sibling_) open_.push_on_heap(open_.pop());
  has_sibling_ = has_advice && !split->second.is_far && memory_.has_room();
  if ((is_best_first || split->second.is_far) && memory_.has_room() && !has_sibling_) {
    open_.push_on_heap({parent, sibling, warm_start});
  } else {
    open_.push_on_stack({parent, sibling, warm_start});
  }
  position_.decision = split->first;
  state_ = State::Entered;
  if (is_best_first && should_leave_dive()) {
    if (std::exchange(has_sibling_, false)) open_.push_on_heap(open_.pop());
    open_.push_on_heap({parent, position_, warm_start});
    state_ = State::Between;
  }
}

void Search::keep_leaf() {
  state_ = State::Between;
  const bool is_entailed = contractor_.is_entailed();
  if (!is_entailed) {
    // Changes too small to wake anything may have added up.
    contractor_.wake_all();
    if (!contractor_.propagate()) return leave(Fate::Refuted);
  }
  leave(Fate::Leaf);
  const auto& bounds = contractor_.store.box.bounds;
  leaf_boxes.insert(leaf_boxes.end(), bounds.begin(), bounds.end());
  leaf_is_entailed.push_back(is_entailed);
}

bool Search::should_leave_dive() const {
  if (!memory_.has_room()) return false;
  const double best = open_.best_bound_on_heap();
  if (cutoff_ == infinity || best == -infinity) {
    return position_.depth % depth_between_looks_around == 0 && position_.depth > contractor_.store.variable_count();
  }
  return position_.bound - best > dive_share * (cutoff_ - best);
}

void Search::leave(Fate fate) {
  if (contractor_.observer) contractor_.observer->left(fate, contractor_.store);
}

void Search::drop(Fate fate) {
  if (nodes > 0) leave(fate);
  // A node that fails has gained all there was to gain.
  if (!advice_) brancher_.learn_outcome(position_.decision, infinity, cutoff_);
  advice_.reset();
  state_ = State::Between;
}

void Search::follow(const Advice& advice) {
  brancher_.learn_outcome(position_.decision, advice.value - advice.gain_of_cuts, cutoff_);
  advice_ = advice;
}

void Search::set_cutoff(double cutoff, double good_enough) {
  cutoff_ = cutoff;
  good_enough_ = good_enough;
}

double Search::bound() const {
  const double open = std::min(closed_bound_, open_.best_bound());
  if (state_ == State::Between) return open;
  return std::min(open, objective_ >= 0 ? contractor_.store[objective_].lo : -infinity);
}

void Search::account_for_node(std::uint64_t work) {
  ++nodes;
  if (position_.depth >= static_cast<int>(levels_.size())) levels_.resize(position_.depth + 1);
  ++levels_[position_.depth].nodes;
  levels_[position_.depth].work += static_cast<double>(work);
  if (nodes < next_summary_) return;
  next_summary_ = nodes + 16 + levels_.size();
  double below = 0;
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    level->work_below = below;
    below += level->work;
  }
}

double Search::subtree_work() const {
  if (position_.depth >= static_cast<int>(levels_.size())) return 0;
  const Level& level = levels_[position_.depth];
  return level.nodes > 0 ? level.work_below / level.nodes : 0;
}

}  // namespace hybrid
