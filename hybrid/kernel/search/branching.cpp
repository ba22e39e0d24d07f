#include "search/branching.hpp"

#include <algorithm>

#include "domain/split_point.hpp"
#include "tape/tape.hpp"

namespace hybrid {
namespace {

// A discrete domain this large is split among the reals, by width: listing it first could take for ever.
constexpr double most_values_to_list = 1e4;
constexpr double reliable_count = 4;
constexpr std::size_t most_probes = 10;
constexpr double least_influence = 0.01;  // so that a variable outside the equations gets its turn, by its conflicts

std::optional<double> hint_for(const Advice* advice, int variable) {
  return advice ? std::optional<double>(advice->point[variable]) : std::nullopt;
}

Split split_fractional(const Store& store, const Advice& advice, int variable) {
  const double value = advice.point[variable];
  Split split = split_after(store, variable, value);
  split.first.distance = value - std::floor(value);
  split.second.distance = 1 - split.first.distance;
  split.first.parent_value = split.second.parent_value = advice.value;
  // Going up fixes more through the usual rows on 0/1 variables, so it wins unless the point is well below.
  if (split.first.distance > 0.3) std::swap(split.first, split.second);
  return split;
}

}  // namespace

Brancher::Brancher(const System& system, const Box& root, double precision)
    : follows_violations_(system.branching == Branching::Auto),
      bisector_(system, precision),
      influence_(system),
      disjunctions_(system),
      gains_(system.variables.size()) {
  for (Interval range : root.bounds) root_widths_.push_back(range.width());
  yields_.resize(root_widths_.size(), 0.3);
  std::vector<int> hidden = system.filters.variables();
  for (const Row& row : system.rows) {
    if (system.names_direction(row)) {
      directions_.push_back(row.defines);
    } else if (row.is_unequal || (row.defines >= 0 && row.defines != system.objective)) {
      hidden.push_back(row.node);
    }
  }
  for (const Selection& selection : system.selections) hidden.push_back(selection.index);
  for (const Reified& reified : system.reified) {
    hidden.push_back(system.variables[reified.variable].is_derived ? reified.when_true.node : reified.variable);
  }
  const std::vector<int> under_hidden = Subgraph(system.graph, hidden).variables;
  for (int variable = 0; variable < system.variable_count(); ++variable) {
    const VariableInfo& info = system.variables[variable];
    if (info.is_derived) continue;
    (info.is_discrete() ? discrete_ : reals_).push_back(variable);
    const bool is_hidden = std::binary_search(under_hidden.begin(), under_hidden.end(), variable);
    if (info.is_discrete() && (is_hidden || !info.members.empty())) unrelaxed_.push_back(variable);
  }
}

bool Brancher::is_discrete_part_fixed(const Store& store) const {
  return std::all_of(discrete_.begin(), discrete_.end(), [&](int variable) { return store.is_fixed(variable); });
}

bool Brancher::has_wide_real(const Store& store) const {
  return std::any_of(reals_.begin(), reals_.end(), [&](int variable) { return bisector_.can_split(store, variable); });
}

std::optional<Split> Brancher::choose(Contractor& contractor, int previous, const Advice* advice) {
  const Store& store = contractor.store;
  if (advice) {
    const Disjunctions::Flip flip = disjunctions_.examine(store, advice->point, contractor.work);
    const std::optional<Split> fractional = on_fractional(store, *advice);
    if (fractional && (flip.variable < 0 || !disjunctions_.is_at_peace(fractional->first.variable))) return fractional;
    if (flip.variable >= 0) return split_domain(store, flip.variable, flip.to_true);
    if (auto split = on_discrete(contractor, unrelaxed_, advice)) return split;
    if (auto split = follows_violations_ ? on_violation(store, *advice) : std::nullopt) return split;
  }
  if (auto split = on_discrete(contractor, discrete_, advice)) return split;
  return bisector_.choose(store, previous, advice, contractor.work);
}

// The product of the pseudo-costs (Bénichou and others, 1971; Achterberg, 2007). Negative if it is not fractional.
double Brancher::fractional_score(const Store& store, const Advice& advice, int variable) const {
  const double value = advice.point[variable], down = value - std::floor(value), up = 1 - down;
  if (std::min(down, up) <= integrality_tolerance || !store.info(variable).is_integer) return -1;
  if (!store[variable].contains(value)) return -1;
  const double least_gain = 1e-4 * (pseudo_cost(-1, false) + pseudo_cost(-1, true)) + 1e-100;
  const double urgency = disjunctions_.is_at_peace(variable) ? 1e-9 : 1;
  return urgency * std::sqrt(down * (pseudo_cost(variable, false) + least_gain)) *
         std::sqrt(up * (pseudo_cost(variable, true) + least_gain));
}

std::optional<Split> Brancher::on_fractional(const Store& store, const Advice& advice) const {
  int best = -1;
  double best_score = -1;
  for (int variable : discrete_) {
    double score = fractional_score(store, advice, variable);
    if (variable == advice.favourite && score >= 0) score = infinity;
    if (score > best_score) best = variable, best_score = score;
  }
  if (best < 0) return std::nullopt;
  return split_fractional(store, advice, best);
}

std::vector<Split> Brancher::unreliable_splits(Contractor& contractor, const Advice& advice) {
  const Store& store = contractor.store;
  disjunctions_.examine(store, advice.point, contractor.work);
  std::vector<std::pair<double, int>> ranked;
  for (int variable : discrete_) {
    if (std::min(gains_[variable][0].count, gains_[variable][1].count) >= reliable_count) continue;
    const double score = fractional_score(store, advice, variable);
    if (score >= 0) ranked.emplace_back(-score, variable);
  }
  std::sort(ranked.begin(), ranked.end());
  ranked.resize(std::min(ranked.size(), most_probes));
  std::vector<Split> splits;
  for (const auto& entry : ranked) splits.push_back(split_fractional(store, advice, entry.second));
  return splits;
}

std::optional<Split> Brancher::on_violation(const Store& store, const Advice& advice) const {
  int best = -1;
  double best_score = 0;
  for (const auto* group : {&discrete_, &reals_, &directions_}) {
    for (int variable : *group) {
      if (!(advice.violation[variable] > 0) || !bisector_.can_split(store, variable)) continue;
      // Splitting one variable ever finer can chase a violation while the bound stays put.
      const double whole = root_widths_[variable], left = store[variable].width();
      const double share = whole < infinity ? left / whole : std::min(1.0, relative_width(store, variable));
      const double score = advice.violation[variable] * std::sqrt(share) * spatial_yield(variable);
      if (score > best_score) best = variable, best_score = score;
    }
  }
  if (best < 0) return std::nullopt;
  Split split = split_domain(store, best, advice.point[best]);
  split.first.is_spatial = split.second.is_spatial = true;
  split.first.parent_value = split.second.parent_value = advice.value;
  return split;
}

// The fewest values for each conflict (Boussemart, Hemery, Lecoutre and Sais, 2004), and for its influence.
std::optional<Split> Brancher::on_discrete(Contractor& contractor, const std::vector<int>& variables,
                                           const Advice* advice) {
  const Store& store = contractor.store;
  int best = -1;
  double best_score = infinity;
  const std::vector<double>* shares = nullptr;
  for (int variable : variables) {
    if (store.is_fixed(variable)) continue;
    if (!shares) shares = &influence_.measure(store, contractor.work);
    const double count = store.count(variable);
    const double score = count / (contractor.conflicts[variable] * (least_influence + (*shares)[variable]));
    if (score < best_score && count <= most_values_to_list && bisector_.can_split(store, variable)) {
      best = variable, best_score = score;
    }
  }
  if (best < 0) return std::nullopt;
  const Interval range = store[best];
  if (!advice && influence_.is_divisor(best) && store.info(best).is_integer && range.lo > 0) {
    return split_after(store, best, std::sqrt(range.lo * range.hi) - 0.5);
  }
  return split_domain(store, best, hint_for(advice, best));
}

// The average over all variables stands in for one that has not been tried, and for variable -1.
double Brancher::pseudo_cost(int variable, bool upward) const {
  const bool is_known = variable >= 0 && gains_[variable][upward].count > 0;
  const Average& gain = is_known ? gains_[variable][upward] : overall_gain_[upward];
  return gain.count > 0 ? gain.sum / gain.count : 1;
}

void Brancher::learn_spatial(const Decision& decision, double value, double cutoff) {
  if (!decision.is_spatial) return;
  const double gap = std::min(cutoff - decision.parent_value, 1 + std::fabs(decision.parent_value));
  const double closed = (value - decision.parent_value) / gap;
  if (gap > 0 && !std::isnan(closed))
    yields_[decision.variable] += 0.1 * (std::clamp(closed, 0.0, 1.0) - yields_[decision.variable]);
}

void Brancher::learn(const Decision& decision, double gain) {
  if (decision.distance == 0 || !std::isfinite(gain)) return;
  const bool upward = decision.range.hi == infinity;
  for (Average* average : {&gains_[decision.variable][upward], &overall_gain_[upward]}) {
    average->sum += std::max(gain, 0.0) / std::max(decision.distance, 0.01);
    ++average->count;
  }
}

}  // namespace hybrid
