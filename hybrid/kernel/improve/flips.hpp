// Local search on integers. A move changes one variable, and then others to mend the rows that this breaks, so that it
// is a flip, a swap or a longer chain. Simulated annealing decides which moves stay. It only proposes points.
#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <vector>

#include "base/deadline.hpp"
#include "domain/system.hpp"
#include "improve/moving_point.hpp"

namespace hybrid {

class Flips {
 public:
  // Whether the system is only arithmetic on ranges of integers.
  static bool applies_to(const System& system);

  Flips(const System& system, std::uint64_t seed);

  // The best point that meets every row, of those visited from `start` in about `effort` work. At first the temperature
  // is `heat` times the cost of a typical move uphill.
  std::optional<std::vector<double>> search(std::vector<double> start, const std::vector<Interval>& box, double heat,
                                            double effort, const Deadline& deadline);

  double work() const { return work_ + point_.work; }

 private:
  struct Member {
    int variable;
    double weight;  // 0 if the row is not linear
  };
  struct Limit {
    double lo = -infinity, hi = infinity;
    double unit = 1;    // of its excess
    double weight = 1;  // it grows while the row is hard to mend
    bool is_linear = false;
    std::vector<Member> members;
  };
  struct Move {
    int variable = -1;
    double value = 0, harm = infinity;
  };

  void list_members(int step, Limit& limit, std::vector<int>& seen) const;
  double excess(int step, double value) const;
  double harm_of(int step, double before, double after) const;
  bool apply(int variable, double value);
  int broken_row();
  Move linear_mend(int step);
  Move nonlinear_mend(int step);
  Move mend(int step) { return limits_[limit_of_[step]].is_linear ? linear_mend(step) : nonlinear_mend(step); }
  bool reach_feasibility();
  bool move();
  bool is_spent();
  std::vector<double> variables() const;
  std::size_t below(std::size_t count) { return static_cast<std::size_t>(((random_() >> 32) * count) >> 32); }

  MovingPoint point_;
  int objective_ = -1;         // a step
  std::vector<int> limit_of_;  // for each step; -1 if it has none
  std::vector<Limit> limits_;
  std::vector<std::vector<MovingPoint::Use>> columns_;  // for each variable, its linear rows
  std::vector<int> broken_;                             // every step outside its limits, and some that no longer are
  std::vector<char> is_listed_;
  std::vector<Interval> bounds_;
  std::vector<int> free_;
  std::vector<std::uint64_t> tabu_until_;
  std::uint64_t now_ = 0;
  std::mt19937_64 random_;
  Deadline deadline_;
  double work_ = 0, stop_ = 0, next_look_ = 0;
};

}  // namespace hybrid
