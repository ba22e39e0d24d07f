// The cuts that are not in the LP: those that wait to be chosen, and those that it had no more use for.
#pragma once

#include <vector>

#include "lp/linear_row.hpp"

namespace hybrid {

inline constexpr double least_efficacy = 1e-4;  // how far a cut must be from the point

class CutStore {
 public:
  struct Cut {
    LinearRow row;      // its upper side is infinite
    std::size_t depth;  // it holds in this many of the nested boxes
    int patience;       // it goes once it has been passed over this often
    bool is_on_trial;
  };

  void put(Cut cut);
  void drop_deeper_than(std::size_t depth);
  void end_trial(bool has_passed);
  bool is_empty() const { return kept_.empty(); }

  // Hands over up to `most` cuts that lie far from the point and are far from parallel to each other. Of the others,
  // those with the least patience left go, until they have at most `room` entries.
  std::vector<Cut> choose(const std::vector<double>& point, const std::vector<Interval>& ranges, std::size_t most,
                          std::size_t room, double& work);

 private:
  struct Kept {
    Cut cut;
    std::vector<std::pair<int, double>> direction;  // its weights, scaled to length 1
    double side;                                    // scaled likewise
  };

  template <class Predicate>
  void drop_if(Predicate should_go);
  void thin_out(std::size_t room);

  std::vector<Kept> kept_;
  std::vector<int> last_in_column_;
};

}  // namespace hybrid
