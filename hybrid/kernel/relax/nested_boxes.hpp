// A chain of boxes, each within the one before, kept as the innermost one and the changes that led to it.
#pragma once

#include <utility>
#include <vector>

#include "interval/interval.hpp"

namespace hybrid {

class NestedBoxes {
 public:
  std::size_t depth() const { return starts_.size(); }

  // Drops the boxes that do not hold this one.
  void leave_for(const std::vector<Interval>& box) {
    if (starts_.empty()) return;
    const auto is_outside = [&](std::size_t k) { return !box[k].is_subset_of(inner_[k]); };
    int outside = 0;
    for (std::size_t k = 0; k < box.size(); ++k) outside += is_outside(k);
    for (; outside > 0; starts_.pop_back()) {
      for (; replaced_.size() > starts_.back(); replaced_.pop_back()) {
        const auto [k, before] = replaced_.back();
        outside -= is_outside(k);
        inner_[k] = before;
        outside += is_outside(k);
      }
    }
  }

  // Makes this box, which must lie within all the others, the innermost one.
  void enter(const std::vector<Interval>& box) {
    inner_.resize(box.size(), Interval::entire());
    const std::size_t start = replaced_.size();
    for (std::size_t k = 0; k < box.size(); ++k) {
      if (box[k] != inner_[k]) replaced_.emplace_back(k, std::exchange(inner_[k], box[k]));
    }
    if (replaced_.size() > start || starts_.empty()) starts_.push_back(start);
  }

 private:
  std::vector<Interval> inner_;
  std::vector<std::pair<std::size_t, Interval>> replaced_;
  std::vector<std::size_t> starts_;  // of each box's changes
};

}  // namespace hybrid
