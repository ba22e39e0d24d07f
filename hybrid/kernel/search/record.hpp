// The domains of a node that was split, as what sets them apart from an earlier one's. Its descendants share it.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "base/memory_budget.hpp"
#include "domain/trail.hpp"

namespace hybrid {

struct Record {
  Record(std::shared_ptr<Record> earlier, const std::vector<Piece>& changed, MemoryShare& memory)
      : parent(std::move(earlier)), pieces(changed), memory_(memory) {
    memory_.take(bytes());
  }
  Record(const Record&) = delete;

  ~Record() {
    memory_.give_back(bytes());
    // One at a time: a long chain would overflow the stack.
    while (parent.use_count() == 1) parent = std::exchange(parent->parent, nullptr);
  }

  std::shared_ptr<Record> parent;  // none for the root
  const std::vector<Piece> pieces;
  std::size_t step = 0;  // where it last stood on the path

 private:
  // With the reference counts and the allocator's headers.
  std::size_t bytes() const { return sizeof(Record) + pieces.size() * sizeof(Piece) + 48; }

  MemoryShare& memory_;
};

}  // namespace hybrid
