#include "propagate/filters/flow.hpp"

#include <algorithm>

namespace hybrid {

Flow::Flow(const Terms& terms, ValueList listed, bool is_closed)
    : values(std::move(listed)),
      least(values.size() + 1, 0),
      most(values.size() + 1, static_cast<int>(terms.size())),
      terms_(terms),
      rest_(values.size()),
      sink_(rest_ + 1),
      words_(words_for(sink_ + 1)),
      domains_(terms.size(), words_),
      value_of_(terms.size(), -1),
      takers_(rest_ + 1),
      room_(words_),
      came_by_(rest_ + 1),
      unvisited_(words_),
      stacked_(words_),
      chosen_(words_) {
  if (is_closed) most[rest_] = 0;
  // A value without takers leads only to the sink, so a path holds at most two of them.
  successors_ = reached_ = earlier_ = BitRows(std::min(term_count(), rest_ + 1) + 3, words_);
}

void Flow::note_room(int value) { (count(value) < most[value] ? insert : erase)(room_.data(), value); }

void Flow::assign(int term, int value) {
  if (const int old = value_of_[term]; old >= 0) {
    *std::find(takers_[old].begin(), takers_[old].end(), term) = takers_[old].back();
    takers_[old].pop_back();
    note_room(old);
  }
  value_of_[term] = value;
  takers_[value].push_back(term);
  note_room(value);
}

bool Flow::repair(const Store& store) {
  for (auto& takers : takers_) takers.clear();
  for (int term = 0; term < term_count(); ++term) {
    Word* domain = domains_[term];
    erase(domain, rest_);
    values.read(store, terms_[term], domain);
    if (values.has_unlisted(store, terms_[term], domain)) insert(domain, rest_);
    int& value = value_of_[term];
    if (value >= 0 && (!has(domain, value) || count(value) >= most[value])) value = -1;
    if (value >= 0) takers_[value].push_back(term);
  }
  for (int value = 0; value <= rest_; ++value) note_room(value);
  for (int term = 0; term < term_count(); ++term) {
    if (value_of_[term] >= 0) continue;
    start_search();
    queue_.push_back(term);
    if (!shift_toward(room_.data())) return false;
  }
  for (int value = 0; value < rest_; ++value) {
    if (count(value) < least[value] && fill(value, least[value]) < least[value]) return false;
  }
  return true;
}

int Flow::fill(int value, int goal) {
  std::fill(chosen_.begin(), chosen_.end(), 0);
  insert(chosen_.data(), value);
  while (count(value) < std::min(goal, most[value])) {
    start_search();
    for (int giver = 0; giver <= rest_; ++giver) {
      if (giver != value && count(giver) > least[giver]) start_from(giver);
    }
    if (!shift_toward(chosen_.data())) break;
  }
  return count(value);
}

int Flow::drain(int value, int goal) {
  while (count(value) > std::max(goal, least[value])) {
    start_search();
    start_from(value);
    if (!shift_toward(room_.data())) break;
  }
  return count(value);
}

void Flow::start_search() {
  queue_.clear();
  std::fill(unvisited_.begin(), unvisited_.end(), ~Word{0});
}

void Flow::start_from(int value) {
  erase(unvisited_.data(), value);
  came_by_[value] = -1;
  queue_.insert(queue_.end(), takers_[value].begin(), takers_[value].end());
}

// Breadth first from the queued terms. Each term on the path that is found moves to the next value.
bool Flow::shift_toward(const Word* targets) {
  for (std::size_t head = 0; head < queue_.size(); ++head) {
    int term = queue_[head];
    for (int w = 0; w < words_; ++w) {
      if (const Word hit = domains_[term][w] & unvisited_[w] & targets[w]) {
        for (int value = 64 * w + lowest_bit(hit); term >= 0;) {
          const int old = value_of_[term];
          assign(term, value);
          value = old;
          term = old < 0 ? -1 : came_by_[old];
        }
        return true;
      }
    }
    for (int w = 0; w < words_; ++w) {
      for (Word fresh = domains_[term][w] & unvisited_[w]; fresh; fresh &= fresh - 1) {
        const int value = 64 * w + lowest_bit(fresh);
        start_from(value);
        came_by_[value] = term;
      }
    }
  }
  return false;
}

// A term can move to exactly the values in the strongly connected component of its own. This is Tarjan's search on
// rows of bits: a node closes a component if its subtree leads to nothing that was stacked before it.
bool Flow::prune(Store& store) {
  start_search();
  std::fill(stacked_.begin(), stacked_.end(), 0);
  depth_ = 0;
  for (int root : value_of_) {
    if (has(unvisited_.data(), root)) enter(root);
    while (depth_ > 0) {
      const int top = depth_ - 1, next = first_common(successors_[top], unvisited_.data(), words_);
      if (next >= 0) {
        enter(next);
        continue;
      }
      --depth_;
      if (first_common(reached_[top], earlier_[top], words_) >= 0) {
        for (int w = 0; w < words_; ++w) reached_[top - 1][w] |= reached_[top][w];
      } else if (!close_component(store, earlier_[top])) {
        return false;
      }
    }
  }
  return true;
}

void Flow::enter(int node) {
  Word* successors = successors_[depth_];
  std::fill_n(successors, words_, 0);
  if (node == sink_) {
    for (int value : value_of_) {
      if (count(value) > least[value]) insert(successors, value);
    }
  } else {
    for (int term : takers_[node]) {
      for (int w = 0; w < words_; ++w) successors[w] |= domains_[term][w];
    }
    if (has(room_.data(), node)) insert(successors, sink_);
  }
  std::copy_n(successors, words_, reached_[depth_]);
  std::copy_n(stacked_.data(), words_, earlier_[depth_]);
  erase(unvisited_.data(), node);
  insert(stacked_.data(), node);
  ++depth_;
}

bool Flow::close_component(Store& store, const Word* earlier) {
  for (int w = 0; w < words_; ++w) chosen_[w] = stacked_[w] & ~earlier[w];
  std::copy_n(earlier, words_, stacked_.data());
  erase(chosen_.data(), sink_);
  bool is_alive = true;
  for_members(chosen_.data(), words_, [&](int value) {
    for (int term : takers_[value]) {
      Word* domain = domains_[term];
      if (!is_alive || is_subset(domain, chosen_.data(), words_)) continue;
      for (int w = 0; w < words_; ++w) domain[w] &= chosen_[w];
      is_alive = has(domain, rest_) ? values.keep_with_unlisted(store, terms_[term], domain)
                                    : values.keep_only(store, terms_[term], domain);
    }
  });
  return is_alive;
}

}  // namespace hybrid
