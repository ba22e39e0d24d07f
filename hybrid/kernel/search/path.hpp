// The records from the root to the node that the contractor holds, each with its mark on the trail.
#pragma once

#include <memory>
#include <vector>

#include "propagate/contractor.hpp"
#include "search/record.hpp"

namespace hybrid {

class Path {
 public:
  // The root is the contractor's current box. It takes over the trail.
  Path(Contractor& contractor, MemoryShare& memory);

  const std::shared_ptr<Record>& root() const { return steps_.front().record; }

  // Of the contractor's current domains. It becomes the end of the path.
  std::shared_ptr<Record> record();
  // Of other bounds, which need not lie within the root's. It is for reading, and not for going to.
  std::shared_ptr<Record> record(const std::vector<Interval>& bounds);

  // Undoes the trail to the last ancestor that is on the path, and replays the records below that.
  void go_to(const std::shared_ptr<Record>& target);

  // Leaves the contractor alone.
  std::vector<Interval> bounds_of(const Record& record) const;

 private:
  struct Step {
    std::shared_ptr<Record> record;
    int mark;
  };

  bool holds(const Record& record) const {
    return record.step < steps_.size() && steps_[record.step].record.get() == &record;
  }
  void extend(std::shared_ptr<Record> record);
  void start_trail();
  void reclaim_trail();

  Contractor& contractor_;
  MemoryShare& memory_;
  const Box root_box_;
  std::vector<Step> steps_;
  std::uint64_t epoch_ = 0;
  std::vector<Piece> pieces_;
  std::vector<const std::shared_ptr<Record>*> below_;
};

}  // namespace hybrid
