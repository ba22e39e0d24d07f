#include "separate/knapsack.hpp"

namespace hybrid {
namespace {

constexpr double least_fraction = 0.01;
constexpr double largest_limit = 1e7;  // beyond it, the fraction has too few digits
constexpr std::size_t most_divisors = 8, most_complements = 16;

// The items that are not 0 in the point, which alone decide whether a cut is violated.
struct Support {
  struct Item : Knapsack::Item {
    std::size_t index;
    bool is_complemented;
  };

  void flip(Item& item) {
    complement(item.weight, limit, item.room);
    item.at = item.room - item.at;
    item.is_complemented = !item.is_complemented;
  }

  double efficacy(double divisor, double& work) const {
    const double scale = 1 / divisor, side = limit * scale, whole = std::floor(side), fraction = side - whole;
    work += 2;
    if (!(std::fabs(side) < largest_limit) || fraction < least_fraction || fraction > 1 - least_fraction) return 0;
    const double stretch = 1 / (1 - fraction), factor = scale * stretch;
    double violation = -whole - factor * s_at, square = 1e-12 + factor * factor * s_square;
    for (const Item& item : items) {
      const double weight = item.weight * scale, below = std::floor(weight);
      const double rounded = below + std::max(0.0, weight - below - fraction) * stretch;
      violation += rounded * item.at;
      square += rounded * rounded * item.square;
    }
    work += 0.5 * static_cast<double>(items.size());
    return violation > 1e-5 ? violation / std::sqrt(square) : 0;
  }

  std::vector<Item> items;
  double limit, s_at, s_square;
};

// With f the fraction of the limit, a weight w becomes floor(w) + max(0, w - floor(w) - f) / (1 - f), that of s becomes
// 1 / (1 - f), and the limit its floor. Since t >= 0 and s >= 0, each step may round in favour of the inequality.
std::optional<KnapsackCut> derive(const Knapsack& knapsack, const Support& support, double divisor) {
  KnapsackCut cut{{}, knapsack.limit, 0};
  cut.weights.reserve(knapsack.items.size());
  for (const Knapsack::Item& item : knapsack.items) cut.weights.push_back(item.weight);
  const auto flip_all = [&] {
    for (const Support::Item& item : support.items) {
      if (item.is_complemented) complement(cut.weights[item.index], cut.limit, item.room);
    }
  };
  flip_all();
  const double side = div_up(cut.limit, divisor);
  cut.limit = std::floor(side);
  const Interval fraction = Interval(side) - cut.limit, rest = 1 - fraction;
  if (!(rest.lo > 0)) return std::nullopt;
  for (double& weight : cut.weights) {
    const double scaled = div_down(weight, divisor), below = std::floor(scaled);
    const double excess = sub_down(sub_down(scaled, below), fraction.hi);
    weight = excess > 0 ? add_down(below, div_down(excess, rest.hi)) : below;
  }
  cut.factor = div_up(div_up(1, divisor), rest.lo);
  flip_all();
  return cut;
}

}  // namespace

std::optional<KnapsackCut> rounding_cut(const Knapsack& knapsack, double& work) {
  Support support{{}, knapsack.limit, knapsack.s_at, knapsack.s_square};
  double largest = 0;
  for (std::size_t k = 0; k < knapsack.items.size(); ++k) {
    const Knapsack::Item& item = knapsack.items[k];
    if (item.at > 0) support.items.push_back({item, k, false});
    largest = std::max(largest, std::fabs(item.weight));
  }
  // The items that account for most of the left side come first.
  std::sort(support.items.begin(), support.items.end(), [](const Support::Item& a, const Support::Item& b) {
    return std::make_pair(std::fabs(a.weight) * a.at, a.index) > std::make_pair(std::fabs(b.weight) * b.at, b.index);
  });

  double best = 0, divisor = 0;
  std::vector<double> tried;
  const auto consider = [&](double candidate) {
    const auto is_same = [candidate](double other) { return std::fabs(other - candidate) <= 1e-9 * candidate; };
    if (!(candidate > 1e-7 * largest && candidate > 1e-9) || std::any_of(tried.begin(), tried.end(), is_same)) return;
    tried.push_back(candidate);
    const double found = support.efficacy(candidate, work);
    if (found > best * (1 + 1e-6)) best = found, divisor = candidate;
  };
  for (const Support::Item& item : support.items) {
    if (tried.size() < most_divisors) consider(std::fabs(item.weight));
  }
  consider(1);
  consider(largest);
  if (best == 0) return std::nullopt;
  const double first = divisor;
  for (const double part : {0.5, 0.25, 0.125}) consider(first * part);

  for (std::size_t k = 0; k < std::min(support.items.size(), most_complements); ++k) {
    Support::Item& item = support.items[k];
    if (!(item.room < largest_limit)) continue;
    support.flip(item);
    const double found = support.efficacy(divisor, work);
    found > best * (1 + 1e-6) ? void(best = found) : support.flip(item);
  }
  work += 20 + static_cast<double>(knapsack.items.size());
  return derive(knapsack, support, divisor);
}

}  // namespace hybrid
