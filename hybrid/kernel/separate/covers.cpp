#include <functional>
#include <tuple>

#include "separate/knapsack.hpp"

namespace hybrid {
namespace {

// 0/1 items that together weigh more than the limit, in a knapsack whose weights are not negative.
struct Cover {
  std::vector<char> has;        // for each item
  std::vector<double> weights;  // of its own, the largest first
  double excess;                // rounded down, which is the same as a slightly larger limit
};

// Takes the items that are nearest to 1 in the point, and then leaves out those that it can do without.
std::optional<Cover> find_cover(const Knapsack& knapsack) {
  const std::vector<Knapsack::Item>& items = knapsack.items;
  std::vector<std::size_t> order;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (items[k].room == 1 && items[k].at > 0 && items[k].weight > 0) order.push_back(k);
  }
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return std::tie(items[a].at, items[a].weight, a) > std::tie(items[b].at, items[b].weight, b);
  });
  const double enough = knapsack.limit + 1e-6 * (1 + knapsack.limit);
  double total = 0;
  std::size_t taken = 0;
  while (taken < order.size() && total <= enough) total += items[order[taken++]].weight;
  if (total <= enough) return std::nullopt;

  Cover cover{std::vector<char>(items.size()), {}, -knapsack.limit};
  while (taken-- > 0) {
    const double weight = items[order[taken]].weight;
    if (total - weight > enough) {
      total -= weight;
      continue;
    }
    cover.has[order[taken]] = true;
    cover.weights.push_back(weight);
    cover.excess = add_down(cover.excess, weight);
  }
  std::sort(cover.weights.begin(), cover.weights.end(), std::greater<>());
  if (!(cover.excess > 0)) return std::nullopt;
  return cover;
}

// Letchford and Souli (2019). The cover's weights are capped so that they just reach the limit. An item then counts for
// as many of the largest capped weights as it outweighs together, and one of the cover for at least 1.
std::optional<KnapsackCut> lift_knapsack_cover(const Knapsack& knapsack, const Cover& cover) {
  const std::size_t size = cover.weights.size();
  double cap = 0, top = 0;
  for (std::size_t k = 1; k <= size; ++k) {
    top += cover.weights[k - 1];
    cap = (top - cover.excess) / static_cast<double>(k);
    if (k == size || cap >= cover.weights[k]) break;
  }
  cap += 1e-12 * top;
  std::vector<double> sums;  // rounded up
  double least_total = 0;
  for (const double weight : cover.weights) {
    sums.push_back(add_up(sums.empty() ? 0 : sums.back(), std::min(weight, cap)));
    least_total = add_down(least_total, std::min(weight, cap));
  }
  if (!(cap > 0 && least_total >= knapsack.limit)) return std::nullopt;
  KnapsackCut cut{{}, static_cast<double>(size - 1), 0};
  for (std::size_t k = 0; k < knapsack.items.size(); ++k) {
    const auto outweighed = std::lower_bound(sums.begin(), sums.end(), knapsack.items[k].weight) - sums.begin();
    cut.weights.push_back(std::max<double>(cover.has[k], static_cast<double>(outweighed)));
  }
  return cut;
}

// Marchand and Wolsey (1999). With e the excess, an item of the cover gets min(weight, e). Another one gets the least
// over i >= 0 of i * e + max(0, weight + e - A(i + 1)), where A(i) sums the cover's i largest weights above e.
std::optional<KnapsackCut> lift_flow_cover(const Knapsack& knapsack, const Cover& cover) {
  const double excess = cover.excess;
  KnapsackCut cut{{}, -excess, 1};
  std::vector<double> sums;  // rounded up
  for (const double weight : cover.weights) {
    cut.limit = add_up(cut.limit, std::min(weight, excess));
    if (weight > excess) sums.push_back(add_up(sums.empty() ? 0 : sums.back(), weight));
  }
  if (sums.empty()) return std::nullopt;
  for (std::size_t k = 0; k < knapsack.items.size(); ++k) {
    const double weight = knapsack.items[k].weight;
    double lifted = cover.has[k] ? std::min(weight, excess) : infinity;
    for (std::size_t i = 0; !cover.has[k] && i < sums.size(); ++i) {
      const double beyond = sub_down(add_down(weight, excess), sums[i]);
      lifted = std::min(lifted, add_down(mul_down(static_cast<double>(i), excess), std::max(0.0, beyond)));
      if (beyond <= 0) break;  // the later terms only grow
    }
    cut.weights.push_back(lifted);
  }
  return cut;
}

}  // namespace

std::optional<KnapsackCut> cover_cut(const Knapsack& knapsack, double& work) {
  Knapsack positive = knapsack;
  work += 15 + 2 * static_cast<double>(knapsack.items.size());
  for (Knapsack::Item& item : positive.items) {
    if (item.weight >= 0) continue;
    if (!(item.room < 1e6)) return std::nullopt;
    complement(item.weight, positive.limit, item.room);
    item.at = item.room - item.at;
  }
  const std::optional<Cover> cover = positive.limit >= 0 ? find_cover(positive) : std::nullopt;
  if (!cover) return std::nullopt;
  work += 20 + 2 * static_cast<double>(knapsack.items.size());
  std::optional<KnapsackCut> cut =
      knapsack.has_s ? lift_flow_cover(positive, *cover) : lift_knapsack_cover(positive, *cover);
  for (std::size_t k = 0; cut && k < knapsack.items.size(); ++k) {
    if (knapsack.items[k].weight < 0) complement(cut->weights[k], cut->limit, knapsack.items[k].room);
  }
  return cut;
}

}  // namespace hybrid
