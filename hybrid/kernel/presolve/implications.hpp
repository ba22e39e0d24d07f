// What follows from each value of a 0/1 variable, at every solution within one box.
#pragma once

#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "interval/interval.hpp"

namespace hybrid {

// A literal says that a 0/1 variable has one of its values.
constexpr int literal_of(int variable, bool value) { return 2 * variable + value; }
constexpr int variable_of(int literal) { return literal / 2; }
constexpr bool value_of(int literal) { return literal % 2; }

struct Implications {
  struct Bounds {
    int variable;
    Interval when[2];  // the 0/1 variable is 0, and 1
  };

  // Whether they can be used where the variables, which come first, have these ranges.
  bool hold_within(const std::vector<Interval>& ranges) const {
    if (binaries.empty() || ranges.size() < box.size()) return false;
    for (std::size_t k = 0; k < box.size(); ++k) {
      if (!ranges[k].is_subset_of(box[k])) return false;
    }
    return true;
  }

  std::vector<Interval> box;                // empty until probing has run
  std::vector<int> binaries;                // the variables that are 0 or 1 in it
  std::vector<std::vector<Bounds>> bounds;  // for each of those, on the variables that are not 0/1
  std::vector<std::vector<int>> conflicts;  // for each literal, in order, those that cannot be true with it
};

// The last that were found. One thread may probe while another separates by those before.
class SharedImplications {
 public:
  std::shared_ptr<const Implications> get() const {
    const std::lock_guard lock(mutex_);
    return last_;
  }

  void set(Implications found) {
    const std::lock_guard lock(mutex_);
    last_ = std::make_shared<const Implications>(std::move(found));
  }

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Implications> last_ = std::make_shared<const Implications>();
};

}  // namespace hybrid
