#include "improve/links.hpp"

#include <queue>
#include <random>
#include <utility>

namespace hybrid {

Links::Links(const System& system) : scopes_of_(system.variables.size()) {
  std::vector<int> seen(system.graph.nodes.size(), -1);
  const auto add = [&](std::vector<int> stack) {
    const int index = static_cast<int>(scopes_.size());
    std::vector<int>& scope = scopes_.emplace_back();
    while (!stack.empty()) {
      const int node = stack.back();
      stack.pop_back();
      if (std::exchange(seen[node], index) == index) continue;
      if (node < system.variable_count()) scope.push_back(node), scopes_of_[node].push_back(index);
      system.graph.for_arguments(system.graph.nodes[node], [&](int argument) { stack.push_back(argument); });
    }
    size += scope.size();
  };
  for (const Row& row : system.rows) {
    if (row.defines >= 0 && row.defines == system.objective) {
      system.graph.for_arguments(system.graph.nodes[row.node], [&](int term) { add({term}); });
    } else {
      add({row.node, row.defines >= 0 ? row.defines : row.node});
    }
  }
  for (const Reified& reified : system.reified) add({reified.variable, reified.when_true.node});
  for (const Selection& selection : system.selections) {
    for (int option : selection.options) add({selection.variable, selection.index, option});
  }
}

std::vector<double> Links::distances(int source, std::uint32_t seed) const {
  std::mt19937 random(seed);
  std::vector<double> distance(variable_count(), infinity);
  std::vector<char> is_reached(scopes_.size());
  std::priority_queue<std::pair<double, int>> nearest;  // scopes, by the negated distance of their far side
  const auto reach = [&](int variable, double at) {
    if (distance[variable] < infinity) return;
    distance[variable] = at;
    for (int scope : scopes_of_[variable]) {
      if (std::exchange(is_reached[scope], true)) continue;
      const double length =
          static_cast<double>(scopes_[scope].size()) * (0.5 + static_cast<double>(random()) * 0x1p-32);
      nearest.emplace(-at - length, scope);
    }
  };
  reach(source, 0);
  while (!nearest.empty()) {
    const auto [negated, scope] = nearest.top();
    nearest.pop();
    for (int variable : scopes_[scope]) reach(variable, -negated);
  }
  return distance;
}

}  // namespace hybrid
