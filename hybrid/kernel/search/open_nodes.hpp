// The nodes still to visit: a stack for depth-first search, and a heap by bound that is used once the stack is empty.
#pragma once

#include <algorithm>
#include <vector>

#include "lp/simplex.hpp"
#include "search/branching.hpp"
#include "search/record.hpp"

namespace hybrid {

struct Position {
  Decision decision;         // what sets the node apart from its parent
  double bound = -infinity;  // on the objective
  std::uint64_t parent = 0;  // its number among the nodes
  int depth = 0;
  bool is_adopted = false;  // it comes from another search, so only the bounds of its parent mean anything
  int far_steps = 0;        // how often its path went to the outer part of a huge domain
};

// The basis of a node's LP, from which its children start if the search has been elsewhere meanwhile.
struct WarmStart {
  WarmStart(Simplex::Basis optimal, MemoryShare& memory) : basis(std::move(optimal)), memory_(memory) {
    memory_.take(bytes());
  }
  WarmStart(const WarmStart&) = delete;
  ~WarmStart() { memory_.give_back(bytes()); }

  const Simplex::Basis basis;

 private:
  std::size_t bytes() const { return sizeof(basis.tight[0]) * basis.tight.size() + 96; }

  MemoryShare& memory_;
};

struct OpenNode {
  std::shared_ptr<Record> parent;
  Position position;
  std::shared_ptr<const WarmStart> warm_start = nullptr;
};

class OpenNodes {
 public:
  explicit OpenNodes(MemoryShare& memory) : memory_(memory) {}

  std::size_t size() const { return stack_.size() + heap_.size(); }

  void push_on_stack(OpenNode node) { stack_.push_back(std::move(node)); }

  void push_on_heap(OpenNode node) {
    heap_.push_back(std::move(node));
    memory_.take(bytes_on_heap);
    std::push_heap(heap_.begin(), heap_.end(), is_worse);
  }

  OpenNode pop() { return stack_.empty() ? pop_heap() : take_last(stack_); }

  // The node that is likely to hold the most work, and of little use to the present dive.
  OpenNode take_for_another() {
    if (!heap_.empty()) return pop_heap();
    std::rotate(stack_.begin(), stack_.begin() + 1, stack_.end());
    return take_last(stack_);
  }

  double best_bound_on_heap() const { return heap_.empty() ? infinity : heap_.front().position.bound; }

  double best_bound() const {
    double best = best_bound_on_heap();
    for (const OpenNode& node : stack_) best = std::min(best, node.position.bound);
    return best;
  }

 private:
  static constexpr std::size_t bytes_on_heap = 2 * sizeof(OpenNode);  // with the vector's spare capacity

  static OpenNode take_last(std::vector<OpenNode>& nodes) {
    OpenNode node = std::move(nodes.back());
    nodes.pop_back();
    return node;
  }

  OpenNode pop_heap() {
    std::pop_heap(heap_.begin(), heap_.end(), is_worse);
    memory_.give_back(bytes_on_heap);
    return take_last(heap_);
  }

  static bool is_worse(const OpenNode& first, const OpenNode& second) {
    const Position &a = first.position, &b = second.position;
    if (a.bound != b.bound) return a.bound > b.bound;
    if (a.far_steps != b.far_steps) return a.far_steps > b.far_steps;
    // Without a bound to tell them apart, breadth first keeps one endless branch from starving the rest.
    return a.bound == -infinity ? a.depth > b.depth : a.depth < b.depth;
  }

  std::vector<OpenNode> stack_, heap_;
  MemoryShare& memory_;
};

}  // namespace hybrid
