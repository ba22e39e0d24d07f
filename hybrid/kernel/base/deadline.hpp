#pragma once

#include <algorithm>
#include <chrono>

namespace hybrid {

// Whether the caller wants no more of this thread's work, as after Ctrl-C. The bindings set it. It may throw.
inline bool (*is_called_off)() = [] { return false; };
// Throws if the caller no longer waits for that work to end by itself. The bindings set it too.
inline void (*checkpoint)() = [] {};

class Deadline {
 public:
  explicit Deadline(double seconds = longest)
      : start_(Clock::now()),
        end_(start_ + std::chrono::duration_cast<Clock::duration>(
                          std::chrono::duration<double>(std::clamp(seconds, 0.0, longest)))) {}

  // It also passes when the work is called off, which a short call never asks.
  bool has_passed() const {
    const Clock::time_point now = Clock::now();
    if (now >= end_) return true;
    if (now < start_ + between_questions) return false;
    thread_local Clock::time_point asked, called_off;
    if (called_off < start_ && now >= asked + between_questions) {
      asked = now;
      if (is_called_off()) called_off = now;
    }
    return called_off >= start_;
  }

  // For work that has no result until it is whole, such as a constructor's.
  void give_up_if_passed() const {
    if (has_passed()) checkpoint();
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr double longest = 1e9;  // thirty years, which the clock's integers still hold
  static constexpr std::chrono::milliseconds between_questions{100};
  Clock::time_point start_, end_;
};

}  // namespace hybrid
