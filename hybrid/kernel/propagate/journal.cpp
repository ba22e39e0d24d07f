#include "propagate/journal.hpp"

#include <utility>

namespace hybrid {
namespace {

constexpr std::size_t most_unread = 2000000;  // some 200 MB

}  // namespace

Journal::Journal(Contractor& contractor) : contractor_(contractor) { contractor_.observer = this; }

void Journal::close() {
  if (contractor_.observer == this) contractor_.observer = nullptr;
  entries_.clear();
}

void Journal::ran(Cause cause, const Store& store, bool is_alive) {
  if (has_overflowed) return;
  std::vector<Domain> domains = is_alive ? differences(store) : std::vector<Domain>();
  if (is_alive && domains.empty()) return;
  write(is_alive ? Step::Narrowed : Step::Failed, std::move(domains)).cause = cause;
}

void Journal::entered(std::uint64_t node, std::uint64_t parent, int variable, Interval range, const Store& store) {
  if (has_overflowed) return;
  Entry& entry = write(Step::Entered, differences(store));
  entry.node = node, entry.parent = parent, entry.variable = variable, entry.range = range;
}

void Journal::left(Fate fate, const Store&) {
  if (!has_overflowed) write(Step::Left, {}).fate = fate;
}

std::optional<Journal::Entry> Journal::pop() {
  if (entries_.empty()) return std::nullopt;
  Entry entry = std::move(entries_.front());
  entries_.pop_front();
  unread_ -= 1 + entry.domains.size();
  return entry;
}

Journal::Entry& Journal::write(Step step, std::vector<Domain> domains) {
  unread_ += 1 + domains.size();
  has_overflowed = unread_ > most_unread;
  Entry& entry = entries_.emplace_back();
  entry.step = step;
  entry.domains = std::move(domains);
  return entry;
}

std::vector<Journal::Domain> Journal::differences(const Store& store) {
  std::vector<Domain> domains;
  for (int variable = 0; variable < store.variable_count(); ++variable) {
    if (has_shadow_ && !store.differs_from(shadow_, variable)) continue;
    domains.push_back({variable, store[variable], store.holes(variable)});
  }
  if (!domains.empty()) shadow_ = store.box;
  has_shadow_ = true;
  return domains;
}

}  // namespace hybrid
