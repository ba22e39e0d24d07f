// Whichever members the data are, the same steps on them give members of the intervals. No pivot holds 0, so each
// equation that gets one is solved exactly.
#include <queue>

#include "relax/verified_solve.hpp"

namespace hybrid {
namespace {

constexpr double least_pivot = 1e-9;  // against the equation's largest weight at the start
constexpr double threshold = 0.3;     // against its largest weight now
constexpr double most_fill = 20;      // times the entries at the start

class Elimination {
 public:
  Elimination(std::vector<SparseEquation> equations, int unknown_count, double& work)
      : equations_(std::move(equations)),
        users_(unknown_count),
        place_(unknown_count, -1),
        generations_(equations_.size()),
        is_open_(equations_.size(), true),
        work_(work) {
    for (int e = 0; e < static_cast<int>(equations_.size()); ++e) {
      double largest = 0;
      for (const Entry& entry : equations_[e].left) {
        users_[entry.column].push_back(e);
        largest = std::max(largest, entry.weight.mag());
      }
      sizes_.push_back(largest);
      entries_left_ += most_fill * static_cast<double>(equations_[e].left.size());
      work_ += 5 + 2 * static_cast<double>(equations_[e].left.size());
    }
    for (const auto& users : users_) counts_.push_back(static_cast<int>(users.size()));
  }

  PartialSolution solve() {
    for (int unknown = 0; unknown < static_cast<int>(counts_.size()); ++unknown) {
      if (counts_[unknown] == 1) lone_.push_back(unknown);
    }
    take_lone_unknowns();
    for (int e = 0; e < static_cast<int>(equations_.size()); ++e) {
      if (is_open_[e]) queue_.emplace(rank_of(e), e);
    }
    while (!queue_.empty() && entries_left_ > 0) {
      const auto [rank, e] = queue_.top();
      queue_.pop();
      if (!is_open_[e] || rank != rank_of(e)) continue;
      close(e, sparsest_pivot(e));
      take_lone_unknowns();
    }
    return substitute_back();
  }

 private:
  struct Pivot {
    int equation;
    Entry entry;
  };

  // Short equations cause little fill. Widths grow with each generation, so a long band must not be taken in a row.
  long rank_of(int e) const {
    const long cost = static_cast<long>(equations_[e].left.size()) + 2 * generations_[e];
    return (equations_[e].is_urgent ? 0 : -(1L << 30)) - cost;
  }

  double least_pivot_of(int e) const {
    double largest = 0;
    for (const Entry& entry : equations_[e].left) largest = std::max(largest, entry.weight.mig());
    return std::max(threshold * largest, least_pivot * sizes_[e]);
  }

  static bool is_usable(const Entry& entry, double least) {
    return entry.weight.mig() > least && entry.weight.width() < 0.01 * entry.weight.mig();
  }

  // An unknown in only one open equation solves it without any arithmetic on the others.
  void take_lone_unknowns() {
    while (!lone_.empty()) {
      const int unknown = lone_.back();
      lone_.pop_back();
      if (counts_[unknown] != 1) continue;
      const int e = *std::find_if(users_[unknown].begin(), users_[unknown].end(), [&](int k) { return is_open_[k]; });
      const Entry* entry = entry_of(e, unknown);
      work_ += static_cast<double>(equations_[e].left.size()) / 4;
      if (is_usable(*entry, 1e-4 * sizes_[e])) close(e, entry);
    }
  }

  Entry* entry_of(int e, int unknown) {
    auto& left = equations_[e].left;
    return &*std::find_if(left.begin(), left.end(), [&](const Entry& entry) { return entry.column == unknown; });
  }

  const Entry* sparsest_pivot(int e) const {
    const double least = least_pivot_of(e);
    const auto merit = [&](const Entry& entry) { return entry.weight.mig() / counts_[entry.column]; };
    const Entry* best = nullptr;
    for (const Entry& entry : equations_[e].left) {
      if (is_usable(entry, least) && (!best || merit(entry) > merit(*best))) best = &entry;
    }
    return best;
  }

  // Without a pivot, the equation is left out.
  void close(int e, const Entry* pivot) {
    is_open_[e] = false;
    for (const Entry& entry : equations_[e].left) {
      if (--counts_[entry.column] == 1) lone_.push_back(entry.column);
    }
    if (!pivot) return;
    pivots_.push_back({e, *pivot});
    for (int other : users_[pivot->column]) {
      if (is_open_[other]) eliminate(pivots_.back(), other);
    }
    counts_[pivot->column] = 0;
  }

  void eliminate(const Pivot& pivot, int e) {
    const SparseEquation& source = equations_[pivot.equation];
    std::vector<Entry>& left = equations_[e].left;
    Entry* own = entry_of(e, pivot.entry.column);
    const Interval factor = own->weight / pivot.entry.weight;
    *own = left.back();
    left.pop_back();
    for (std::size_t k = 0; k < left.size(); ++k) place_[left[k].column] = static_cast<int>(k);
    for (const Entry& entry : source.left) {
      if (entry.column == pivot.entry.column) continue;
      if (place_[entry.column] >= 0) {
        left[place_[entry.column]].weight -= factor * entry.weight;
        continue;
      }
      left.push_back({entry.column, -(factor * entry.weight)});
      users_[entry.column].push_back(e);
      ++counts_[entry.column], --entries_left_;
    }
    for (const Entry& entry : left) place_[entry.column] = -1;
    equations_[e].right -= factor * source.right;
    generations_[e] = std::max(generations_[e], generations_[pivot.equation] + 1);
    queue_.emplace(rank_of(e), e);
    work_ += 10 + static_cast<double>(source.left.size()) + static_cast<double>(left.size()) / 4;
  }

  PartialSolution substitute_back() const {
    PartialSolution solution;
    std::vector<Interval> values(counts_.size());
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
      Interval rest = equations_[pivot->equation].right;
      // The pivot's own value is still 0.
      for (const Entry& entry : equations_[pivot->equation].left) rest -= entry.weight * values[entry.column];
      const Interval value = values[pivot->entry.column] = rest / pivot->entry.weight;
      if (!value.is_bounded()) return {};
      solution.equations.push_back(pivot->equation);
      solution.unknowns.push_back({pivot->entry.column, value});
    }
    return solution;
  }

  std::vector<SparseEquation> equations_;
  std::vector<std::vector<int>> users_;  // for each unknown, the equations that have or had it
  std::vector<int> counts_;              // of those, the open ones
  std::vector<int> place_, lone_;
  std::vector<int> generations_;  // for each equation, the longest chain of others that went into it
  std::vector<char> is_open_;
  std::vector<double> sizes_;
  std::vector<Pivot> pivots_;
  std::priority_queue<std::pair<long, int>> queue_;
  double entries_left_ = 1e5;
  double& work_;
};

}  // namespace

PartialSolution solve_by_elimination(std::vector<SparseEquation> equations, int unknown_count, double& work) {
  return Elimination(std::move(equations), unknown_count, work).solve();
}

}  // namespace hybrid
