#include <algorithm>

#include "separate/implied.hpp"

namespace hybrid {
namespace {

constexpr double least_excess = 0.02;
constexpr double most_work = 1e6;  // in one round

}  // namespace

// A clique grows from each fractional literal that is in no cut yet, by the neighbour with the greatest value.
int CliqueSeparator::cut(const Implications& implications, const std::vector<double>& point, CutPool& pool) {
  const auto value = [&](int literal) {
    return value_of(literal) ? point[variable_of(literal)] : 1 - point[variable_of(literal)];
  };
  const auto is_greater = [&](int a, int b) { return value(a) > value(b); };
  std::vector<int> starts;
  for (int binary : implications.binaries) {
    if (is_fractional(point[binary])) starts.insert(starts.end(), {literal_of(binary, 0), literal_of(binary, 1)});
  }
  std::stable_sort(starts.begin(), starts.end(), is_greater);

  std::vector<char> is_cut(implications.conflicts.size());
  const double stop = pool.work + most_work;
  int added = 0;
  for (int start : starts) {
    if (pool.work > stop) break;
    if (is_cut[start]) continue;
    std::vector<int> clique{start}, candidates = implications.conflicts[start], common;
    double sum = value(start);
    while (!candidates.empty()) {
      double most = sum;
      for (int literal : candidates) most += value(literal);
      pool.work += static_cast<double>(candidates.size());
      if (most < 1 + least_excess) break;
      const int next = *std::min_element(candidates.begin(), candidates.end(), is_greater);
      clique.push_back(next);
      sum += value(next);
      const std::vector<int>& conflicts = implications.conflicts[next];
      common.clear();
      std::set_intersection(candidates.begin(), candidates.end(), conflicts.begin(), conflicts.end(),
                            std::back_inserter(common));
      pool.work += static_cast<double>(conflicts.size()) / 2;
      candidates.swap(common);
    }
    if (sum < 1 + least_excess) continue;
    Affine form{{}, 1};
    for (int literal : clique) {
      form.entries.push_back({variable_of(literal), value_of(literal) ? -1.0 : 1.0});
      if (!value_of(literal)) form.offset -= 1;
      is_cut[literal] = true;
    }
    added += pool.offer(form, point.data());
  }
  return added;
}

}  // namespace hybrid
