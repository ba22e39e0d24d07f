// One inequality on integers and a single real, and the cuts that follow from it. Each cut is searched for in doubles,
// and then derived with directed rounding.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "interval/interval.hpp"

namespace hybrid {

// The sum of weight * t is at most limit + s, where each t is whole and in [0, room], and s >= 0.
struct Knapsack {
  struct Item {
    double weight, room;
    double at;      // in the LP's point
    double square;  // the squared length of t as a form in the columns
  };

  std::vector<Item> items;
  double limit = 0;
  bool has_s = false;  // or else s is 0
  double s_at = 0, s_square = 0;
};

// The sum of weights[k] * t[k] is at most limit + factor * s.
struct KnapsackCut {
  std::vector<double> weights;
  double limit, factor;
};

// Puts room - t in the place of t, in an inequality that has this weight and this limit.
inline void complement(double& weight, double& limit, double room) {
  limit = sub_up(limit, mul_down(weight, room));
  weight = -weight;
}

// An estimate of how far the cut is from the point.
inline double efficacy(const KnapsackCut& cut, const Knapsack& knapsack) {
  double violation = -cut.limit - cut.factor * knapsack.s_at;
  double square = 1e-12 + cut.factor * cut.factor * knapsack.s_square;
  for (std::size_t k = 0; k < cut.weights.size(); ++k) {
    const Knapsack::Item& item = knapsack.items[k];
    violation += cut.weights[k] * item.at;
    if (item.at > 0) square += cut.weights[k] * cut.weights[k] * item.square;
  }
  return violation / std::sqrt(square);
}

// Complemented mixed-integer rounding (Marchand and Wolsey, 2001).
std::optional<KnapsackCut> rounding_cut(const Knapsack& knapsack, double& work);

// A lifted cover: of a knapsack if there is no s, and else a flow cover.
std::optional<KnapsackCut> cover_cut(const Knapsack& knapsack, double& work);

}  // namespace hybrid
