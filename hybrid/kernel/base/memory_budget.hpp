// The memory for open nodes that the searches of one solve share, each taking what it needs.
#pragma once

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>

namespace hybrid {

// A copy is the same budget. Any thread may draw on it.
class MemoryBudget {
 public:
  explicit MemoryBudget(std::int64_t bytes) : limit_(bytes), used_(std::make_shared<std::atomic<std::int64_t>>(0)) {}

  std::int64_t limit() const { return limit_; }
  std::int64_t used() const { return used_->load(std::memory_order_relaxed); }
  void draw(std::int64_t bytes) { used_->fetch_add(bytes, std::memory_order_relaxed); }

 private:
  std::int64_t limit_;
  std::shared_ptr<std::atomic<std::int64_t>> used_;
};

// What one search holds of a budget. It tells the budget in batches, so that threads rarely touch the same counter.
class MemoryShare {
 public:
  explicit MemoryShare(MemoryBudget budget) : budget_(std::move(budget)) {}
  MemoryShare(const MemoryShare&) = delete;
  ~MemoryShare() { budget_.draw(-drawn_); }

  void take(std::size_t bytes) { hold(held_ + static_cast<std::int64_t>(bytes)); }
  void give_back(std::size_t bytes) { hold(held_ - static_cast<std::int64_t>(bytes)); }

  // A large holder stops while a little is still free, so that it cannot starve a search that starts later.
  bool has_room() const { return held_ / most_times_free < budget_.limit() - budget_.used() - (held_ - drawn_); }

  // Whether there is room for what only saves time.
  bool is_ample() const { return budget_.used() < budget_.limit() / 4; }

 private:
  static constexpr std::int64_t batch = 16384, most_times_free = 16;

  void hold(std::int64_t bytes) {
    held_ = bytes;
    if (held_ > 0 && std::abs(held_ - drawn_) < batch) return;
    budget_.draw(held_ - std::exchange(drawn_, held_));
  }

  MemoryBudget budget_;
  std::int64_t held_ = 0, drawn_ = 0;
};

}  // namespace hybrid
