// An assignment of terms to values that keeps each value's number of takers within limits (Régin, 1996).
//
// The residual graph is kept on the values alone: a value leads to the domains of its takers. One more node, `rest`,
// stands for all the unlisted values, and a last one for the sink.
#pragma once

#include "propagate/filters/value_list.hpp"

namespace hybrid {

class Flow {
 public:
  Flow(const Terms& terms, ValueList listed, bool is_closed);

  int cost() const { return (term_count() + values.size()) * (3 + words_); }

  // Makes the last assignment fit the domains and the limits. False if none does. The others need it done.
  bool repair(const Store& store);
  // Removes the values that no assignment uses.
  bool prune(Store& store);
  // Both move the number of takers of a value toward the goal, within its limits, and return how far it got.
  int fill(int value, int goal);
  int drain(int value, int goal);

  const ValueList values;
  std::vector<int> least, most;  // for each listed value, and then for the rest

 private:
  int term_count() const { return static_cast<int>(terms_.size()); }
  int count(int value) const { return static_cast<int>(takers_[value].size()); }

  void assign(int term, int value);
  void note_room(int value);
  void start_search();
  void start_from(int value);
  bool shift_toward(const Word* targets);

  void enter(int node);
  bool close_component(Store& store, const Word* earlier);

  Terms terms_;
  const int rest_, sink_, words_;
  BitRows domains_;
  std::vector<int> value_of_;  // -1 for a term that has none
  std::vector<std::vector<int>> takers_;
  std::vector<Word> room_;  // the values that can have one more taker

  // Scratch space of the two searches.
  std::vector<int> queue_, came_by_;
  std::vector<Word> unvisited_, stacked_, chosen_;
  BitRows successors_, reached_, earlier_;  // a row for each depth
  int depth_ = 0;
};

}  // namespace hybrid
