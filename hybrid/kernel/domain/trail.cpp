#include "domain/trail.hpp"

namespace hybrid {

Trail::Trail(std::size_t variables, std::size_t words)
    : visited_(variables + words),
      variables_(variables),
      most_per_mark_(4 * (variables + words) + 256),
      sum_up_at_(most_per_mark_) {}

int Trail::explain(Cause cause) {
  int variables = 0;
  ++visit_;
  for (std::size_t k = explained_; k < size(); ++k) {
    Entry& entry = entries_[k];
    entry.reason = cause.kind, entry.reason_index = cause.index;
    variables += is_new(entry.old.variable);
  }
  leave_unexplained();
  return variables;
}

int Trail::mark() {
  marks_.push_back(size());
  sum_up_at_ = size() + most_per_mark_;
  return marks() - 1;
}

void Trail::release(int mark) {
  marks_.resize(mark);
  sum_up_at_ = last_position() + most_per_mark_;
}

void Trail::cut_back(int mark) {
  explained_ = marks_[mark];
  entries_.erase(entries_.begin() + explained_, entries_.end());
  release(mark + 1);
}

void Trail::clear() {
  entries_.clear();
  explained_ = 0;
  release(0);
  start_epoch();
}

// Slow convergence can change the same few bounds without end. Going back needs only the oldest value of each.
void Trail::sum_up() {
  std::size_t kept = last_position();
  for_changed(kept, [&](const Entry& entry) { entries_[kept++] = Entry(entry.old); });
  entries_.erase(entries_.begin() + kept, entries_.end());
}

}  // namespace hybrid
