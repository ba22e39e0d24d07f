// The nodes still to visit: a stack for depth-first search, and a heap by bound that is used once the stack is empty.
#pragma once

#include <algorithm>
#include <vector>

#include "base/memory_budget.hpp"
#include "search/branching.hpp"

namespace hybrid {

struct Position {
  Decision decision;         // what sets the node apart from its parent
  double bound = -infinity;  // on the objective
  std::uint64_t parent = 0;  // its number among the nodes
  int depth = 0;
  bool is_adopted = false;  // it comes from another search, so only the bounds of its parent mean anything
  int far_steps = 0;        // how often its path went to the outer part of a huge domain
};

struct OpenNode {
  Box parent;
  Position position;
};

class OpenNodes {
 public:
  explicit OpenNodes(const MemoryBudget& budget) : memory_(budget) {}

  std::size_t size() const { return stack_size_ + heap_.size(); }
  bool has_room() const { return memory_.has_room(); }

  void push_on_stack(const Box& parent, const Position& position) {
    if (stack_size_ == stack_.size()) stack_.emplace_back();
    OpenNode& node = stack_[stack_size_++];
    node.parent = parent;  // reuses the slot's memory
    node.position = position;
  }

  void push_on_heap(const Box& parent, const Position& position) {
    heap_.push_back({parent, position});
    memory_.take(bytes_of(parent));
    std::push_heap(heap_.begin(), heap_.end(), is_worse);
  }

  // Valid until the next change.
  const OpenNode& pop() {
    if (stack_size_ > 0) return stack_[--stack_size_];
    pop_heap();
    return popped_;
  }

  // The node that is likely to hold the most work, and of little use to the present dive.
  OpenNode take_for_another() {
    if (!heap_.empty()) {
      pop_heap();
      return std::move(popped_);
    }
    OpenNode oldest = stack_.front();
    std::rotate(stack_.begin(), stack_.begin() + 1, stack_.begin() + stack_size_--);
    return oldest;
  }

  double best_bound_on_heap() const { return heap_.empty() ? infinity : heap_.front().position.bound; }

  double best_bound() const {
    double best = best_bound_on_heap();
    for (std::size_t k = 0; k < stack_size_; ++k) best = std::min(best, stack_[k].position.bound);
    return best;
  }

 private:
  void pop_heap() {
    std::pop_heap(heap_.begin(), heap_.end(), is_worse);
    popped_ = std::move(heap_.back());
    heap_.pop_back();
    memory_.give_back(bytes_of(popped_.parent));
  }

  // Twice the node, for the spare capacity of the heap, and the allocator's own headers.
  static std::size_t bytes_of(const Box& box) { return box.bytes() + 2 * sizeof(OpenNode) + 32; }

  static bool is_worse(const OpenNode& first, const OpenNode& second) {
    const Position &a = first.position, &b = second.position;
    if (a.bound != b.bound) return a.bound > b.bound;
    if (a.far_steps != b.far_steps) return a.far_steps > b.far_steps;
    // Without a bound to tell them apart, breadth first keeps one endless branch from starving the rest.
    return a.bound == -infinity ? a.depth > b.depth : a.depth < b.depth;
  }

  std::vector<OpenNode> stack_, heap_;
  std::size_t stack_size_ = 0;
  MemoryShare memory_;
  OpenNode popped_;
};

}  // namespace hybrid
