#include "search/path.hpp"

namespace hybrid {

Path::Path(Contractor& contractor, MemoryShare& memory)
    : contractor_(contractor), memory_(memory), root_box_(contractor.store.box) {
  steps_.push_back({std::make_shared<Record>(nullptr, pieces_, memory_), 0});
  start_trail();
}

std::shared_ptr<Record> Path::record() {
  reclaim_trail();
  Store& store = contractor_.store;
  const auto note = [&](const Piece& piece) { pieces_.push_back(store.current(piece)); };
  pieces_.clear();
  store.trail.for_changed(store.trail.position(steps_.back().mark),
                          [&](const Trail::Entry& entry) { note(entry.old); });
  if (pieces_.empty()) return steps_.back().record;
  // Where most of the box has changed, a chain saves little, and would keep every ancestor alive.
  const bool starts_chain = 2 * pieces_.size() > root_box_.bounds.size() + root_box_.bits.size();
  if (starts_chain) {
    pieces_.clear();
    store.for_differences(root_box_, note);
  }
  extend(std::make_shared<Record>(starts_chain ? root() : steps_.back().record, pieces_, memory_));
  return steps_.back().record;
}

std::shared_ptr<Record> Path::record(const std::vector<Interval>& bounds) {
  pieces_.clear();
  for (int variable = 0; variable < static_cast<int>(bounds.size()); ++variable) {
    if (bounds[variable] != root_box_.bounds[variable]) pieces_.emplace_back(variable, bounds[variable]);
  }
  return std::make_shared<Record>(root(), pieces_, memory_);
}

void Path::go_to(const std::shared_ptr<Record>& target) {
  reclaim_trail();
  below_.clear();
  const std::shared_ptr<Record>* ancestor = &target;
  for (; !holds(**ancestor); ancestor = &(*ancestor)->parent) below_.push_back(ancestor);
  steps_.resize((*ancestor)->step + 1);
  contractor_.undo(steps_.back().mark);
  for (auto record = below_.rbegin(); record != below_.rend(); ++record) {
    for (const Piece& piece : (**record)->pieces) contractor_.store.set(piece);
    extend(**record);
  }
}

std::vector<Interval> Path::bounds_of(const Record& record) const {
  std::vector<const Record*> chain;
  for (const Record* link = &record; link; link = link->parent.get()) chain.push_back(link);
  std::vector<Interval> bounds = root_box_.bounds;
  for (auto link = chain.rbegin(); link != chain.rend(); ++link) {
    for (const Piece& piece : (*link)->pieces) {
      if (piece.word < 0) bounds[piece.variable] = piece.bounds;
    }
  }
  return bounds;
}

void Path::extend(std::shared_ptr<Record> record) {
  record->step = steps_.size();
  steps_.push_back({std::move(record), contractor_.mark()});
}

void Path::start_trail() {
  contractor_.take_as_given();
  contractor_.store.trail.clear();
  epoch_ = contractor_.store.trail.epoch();
  steps_.resize(1);
  steps_.front().mark = contractor_.mark();
}

// Another search may have used the contractor meanwhile. The domains stay, as one step from the root.
void Path::reclaim_trail() {
  Store& store = contractor_.store;
  if (store.trail.epoch() == epoch_) return;
  const Box now = store.box;
  store.set(root_box_);
  start_trail();
  store.set(now);
}

}  // namespace hybrid
