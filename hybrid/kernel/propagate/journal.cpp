#include "propagate/journal.hpp"

#include <algorithm>
#include <utility>

namespace hybrid {
namespace {

constexpr std::size_t most_unread = 2000000;  // some 200 MB

}  // namespace

Journal::Journal(Contractor& contractor)
    : contractor_(contractor), shadow_(contractor.store.box), has_moved_(shadow_.bounds.size()) {
  contractor_.observer = this;
}

void Journal::close() {
  if (contractor_.observer == this) contractor_.observer = nullptr;
  entries_.clear();
}

void Journal::ran(Cause cause, const Store& store, bool is_alive) {
  if (has_overflowed) return;
  if (is_alive) {
    std::vector<Domain> domains = narrowed(store);
    write(Step::Narrowed, std::move(domains), given(store)).cause = cause;
  } else {
    moved(store.trail.explained(), store);
    write(Step::Failed).cause = cause;
  }
}

void Journal::moved(std::size_t first, const Store& store) {
  for (std::size_t k = first; k < store.trail.size(); ++k) {
    const int variable = store.trail[k].old.variable;
    if (!std::exchange(has_moved_[variable], true)) moved_.push_back(variable);
  }
}

void Journal::entered(std::uint64_t node, std::uint64_t parent, int variable, Interval range, const Store& store) {
  if (has_overflowed) return;
  Entry& entry = write(Step::Entered, {}, given(store));
  entry.node = node, entry.parent = parent, entry.variable = variable, entry.range = range;
}

void Journal::left(Fate fate, const Store&) {
  if (!has_overflowed) write(Step::Left).fate = fate;
}

std::optional<Journal::Entry> Journal::pop() {
  if (entries_.empty()) return std::nullopt;
  Entry entry = std::move(entries_.front());
  entries_.pop_front();
  unread_ -= 1 + entry.domains.size() + entry.given.size();
  return entry;
}

Journal::Entry& Journal::write(Step step, std::vector<Domain> domains, std::vector<Domain> given) {
  unread_ += 1 + domains.size() + given.size();
  has_overflowed = unread_ > most_unread;
  Entry& entry = entries_.emplace_back();
  entry.step = step;
  entry.domains = std::move(domains);
  entry.given = std::move(given);
  return entry;
}

std::vector<Journal::Domain> Journal::narrowed(const Store& store) {
  std::vector<int> variables;
  for (std::size_t k = store.trail.explained(); k < store.trail.size(); ++k)
    variables.push_back(store.trail[k].old.variable);
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  std::vector<Domain> domains;
  for (int variable : variables) domains.push_back(take_note(store, variable));
  return domains;
}

std::vector<Journal::Domain> Journal::given(const Store& store) {
  std::vector<Domain> domains;
  for (int variable = 0; is_forgotten_ && variable < store.variable_count(); ++variable) {
    domains.push_back(take_note(store, variable));
  }
  std::sort(moved_.begin(), moved_.end());
  for (int variable : moved_) {
    if (store.differs_from(shadow_, variable)) domains.push_back(take_note(store, variable));
    has_moved_[variable] = false;
  }
  moved_.clear();
  is_forgotten_ = false;
  return domains;
}

Journal::Domain Journal::take_note(const Store& store, int variable) {
  store.copy_to(shadow_, variable);
  return {variable, store[variable], store.holes(variable)};
}

}  // namespace hybrid
