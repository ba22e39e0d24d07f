#include "improve/flips.hpp"

#include <algorithm>
#include <utility>

namespace hybrid {
namespace {

constexpr int longest_chain = 24;
constexpr int most_linear_candidates = 50, most_nonlinear_candidates = 8;
constexpr std::size_t sampled_moves = 100;
constexpr double last_heat = 0.01;
constexpr double work_between_clock_readings = 1e5;

// Not the rows that only restate another, which every value satisfies.
bool is_binding(const Row& row) { return row.defines < 0 && row.inner != Interval::entire(); }

std::vector<int> roots_of(const System& system) {
  std::vector<int> roots;
  for (const Row& row : system.rows) {
    if (is_binding(row) || (row.defines >= 0 && row.defines == system.objective)) roots.push_back(row.node);
  }
  return roots;
}

}  // namespace

bool Flips::applies_to(const System& system) {
  const auto is_unequal = [](const Row& row) { return row.is_unequal; };
  if (!system.reified.empty() || !system.selections.empty() || !system.filters.variables().empty()) return false;
  if (std::any_of(system.rows.begin(), system.rows.end(), is_unequal)) return false;
  const Subgraph used(system.graph, roots_of(system));
  return !used.variables.empty() && std::all_of(used.variables.begin(), used.variables.end(), [&](int variable) {
    const VariableInfo& info = system.variables[variable];
    return info.is_constant || (info.is_integer && !info.is_derived && info.members.empty());
  });
}

Flips::Flips(const System& system, std::uint64_t seed)
    : point_(system.graph, roots_of(system)),
      limit_of_(point_.graph.size(), -1),
      columns_(point_.graph.variable_count),
      is_listed_(point_.graph.size()),
      tabu_until_(point_.graph.variable_count),
      random_(seed) {
  std::vector<int> seen(point_.graph.size(), -1);
  auto root = point_.graph.roots.begin();
  for (const Row& row : system.rows) {
    if (row.defines >= 0 && row.defines == system.objective) objective_ = *root++;
    if (!is_binding(row)) continue;
    const int step = *root++;
    if (limit_of_[step] < 0) {
      limit_of_[step] = static_cast<int>(limits_.size());
      list_members(step, limits_.emplace_back(), seen);
      for (const Member& member : limits_.back().members) {
        if (limits_.back().is_linear) columns_[member.variable].push_back({step, member.weight});
      }
    }
    // The margin is for the rounding errors that the moves pile up.
    const auto margin = [](double end, bool is_strict) { return (is_strict ? -1e-11 : 1e-11) * (1 + std::fabs(end)); };
    Limit& limit = limits_[limit_of_[step]];
    if (row.outer.lo > -infinity) limit.lo = std::max(limit.lo, row.outer.lo - margin(row.outer.lo, row.excludes_lo));
    if (row.outer.hi < infinity) limit.hi = std::min(limit.hi, row.outer.hi + margin(row.outer.hi, row.excludes_hi));
  }
}

void Flips::list_members(int step, Limit& limit, std::vector<int>& seen) const {
  const Subgraph& graph = point_.graph;
  const Node& node = graph.nodes[step];
  limit.is_linear = node.op == Op::Linear;
  graph.for_arguments(node, [&](int argument) { limit.is_linear &= argument < graph.variable_count; });
  if (limit.is_linear) {
    limit.unit = 1e-300;
    for (int k = node.a; k < node.b; ++k) {
      limit.members.push_back({graph.terms[k].node, graph.terms[k].weight.mid()});
      limit.unit = std::max(limit.unit, graph.terms[k].weight.mag());
    }
    return;
  }
  for (std::vector<int> stack{step}; !stack.empty();) {
    const int top = stack.back();
    stack.pop_back();
    if (top < graph.variable_count) limit.members.push_back({top, 0});
    graph.for_arguments(graph.nodes[top], [&](int argument) {
      if (std::exchange(seen[argument], step) != step) stack.push_back(argument);
    });
  }
}

double Flips::excess(int step, double value) const {
  const Limit& limit = limits_[limit_of_[step]];
  return value > limit.hi ? value - limit.hi : value < limit.lo ? value - limit.lo : 0;
}

// A broken row counts for something however small its excess is.
double Flips::harm_of(int step, double before, double after) const {
  const Limit& limit = limits_[limit_of_[step]];
  const auto cost = [&](double value) {
    const double size = std::fabs(excess(step, value));
    return size > 0 ? 0.5 + size / limit.unit : 0;
  };
  return limit.weight * (cost(after) - cost(before));
}

bool Flips::apply(int variable, double value) {
  const std::size_t before = point_.changes.size();
  if (!point_.set(variable, value)) return point_.undo(before), false;
  for (std::size_t k = before; k < point_.changes.size(); ++k) {
    const int step = point_.changes[k].step;
    if (limit_of_[step] >= 0 && excess(step, point_[step]) != 0 && !std::exchange(is_listed_[step], true)) {
      broken_.push_back(step);
    }
  }
  return true;
}

// A random one, or -1.
int Flips::broken_row() {
  while (!broken_.empty()) {
    int& step = broken_[below(broken_.size())];
    if (excess(step, point_[step]) != 0) return step;
    is_listed_[step] = false;
    step = broken_.back();
    broken_.pop_back();
  }
  return -1;
}

// Judged by the linear rows alone, which needs no trial.
Flips::Move Flips::linear_mend(int step) {
  const std::vector<Member>& members = limits_[limit_of_[step]].members;
  const double wanted = -excess(step, point_[step]);
  Move best;
  std::size_t at = below(members.size()), ties = 0, looked = 0;
  for (int tried = 0; looked < members.size() && tried < most_linear_candidates; ++looked, ++at) {
    if (at == members.size()) at = 0;
    const auto [variable, weight] = members[at];
    const double now = point_[variable];
    const bool is_up = (wanted > 0) == (weight > 0);
    if (now == (is_up ? bounds_[variable].hi : bounds_[variable].lo) || tabu_until_[variable] > now_) continue;
    const double shift = is_up ? std::ceil(wanted / weight) : std::floor(wanted / weight);
    const double value = std::clamp(now + shift, bounds_[variable].lo, bounds_[variable].hi);
    double harm = 0;
    for (const MovingPoint::Use& use : columns_[variable]) {
      harm += harm_of(use.step, point_[use.step], point_[use.step] + use.weight * (value - now));
    }
    ++tried, work_ += static_cast<double>(2 + columns_[variable].size());
    if (harm < best.harm) ties = 0;
    if (harm <= best.harm && below(++ties) == 0) best = {variable, value, harm};
  }
  work_ += 2 + 0.3 * static_cast<double>(looked);
  return best;
}

Flips::Move Flips::nonlinear_mend(int step) {
  const std::vector<Member>& members = limits_[limit_of_[step]].members;
  const double size = std::fabs(excess(step, point_[step]));
  Move best;
  for (int tried = 0; tried < most_nonlinear_candidates && !members.empty(); ++tried, ++work_) {
    const int variable = members[below(members.size())].variable;
    const double now = point_[variable];
    if (bounds_[variable].is_point() || tabu_until_[variable] > now_) continue;
    const double value = now == bounds_[variable].lo || (now < bounds_[variable].hi && below(2)) ? now + 1 : now - 1;
    const std::size_t before = point_.changes.size();
    if (point_.set(variable, value) && std::fabs(excess(step, point_[step])) < size) {
      double harm = 0;
      for (std::size_t k = before; k < point_.changes.size(); ++k) {
        const auto [changed, old] = point_.changes[k];
        if (limit_of_[changed] >= 0) harm += harm_of(changed, old, point_[changed]);
      }
      if (harm < best.harm) best = {variable, value, harm};
    }
    point_.undo(before);
  }
  return best;
}

// Mends a random broken row at a time, with a tabu on going back, and more weight on the rows that stay broken.
bool Flips::reach_feasibility() {
  for (int step = 0; step < point_.graph.size(); ++step) {
    if (limit_of_[step] >= 0 && !std::exchange(is_listed_[step], true)) broken_.push_back(step);
  }
  for (int step; (step = broken_row()) >= 0; ++now_, point_.changes.clear()) {
    if (is_spent()) return false;
    const Move best = mend(step);
    if (best.harm >= 0) ++limits_[limit_of_[step]].weight;
    if (best.variable >= 0 && apply(best.variable, best.value)) tabu_until_[best.variable] = now_ + 2 + below(5);
  }
  for (Limit& limit : limits_) limit.weight = 1;
  now_ += 8;
  return true;
}

// From a point that meets every row to another, which the caller keeps or takes back.
bool Flips::move() {
  point_.changes.clear();
  Move next{free_[below(free_.size())]};
  const Interval range = bounds_[next.variable];
  const double now = point_[next.variable];
  const double stride =
      range.width() > 1 && below(4) == 0 ? std::ldexp(1.0, static_cast<int>(below(1 + below(12)))) : 1;
  const bool is_up = now == range.lo || (now < range.hi && below(2));
  next.value = std::clamp(is_up ? now + stride : now - stride, range.lo, range.hi);
  ++now_, work_ += 4;
  for (int length = 0; length < longest_chain && next.variable >= 0 && apply(next.variable, next.value); ++length) {
    tabu_until_[next.variable] = now_ + 1;
    const int step = broken_row();
    if (step < 0) return true;
    next = mend(step);
  }
  point_.undo(0);
  return false;
}

bool Flips::is_spent() {
  if (++work_, work() >= next_look_) {
    next_look_ = work() + work_between_clock_readings;
    if (deadline_.has_passed()) stop_ = 0;
  }
  return work() >= stop_;
}

std::vector<double> Flips::variables() const {
  std::vector<double> values(point_.graph.variable_count);
  for (int variable = 0; variable < point_.graph.variable_count; ++variable) values[variable] = point_[variable];
  return values;
}

std::optional<std::vector<double>> Flips::search(std::vector<double> start, const std::vector<Interval>& box,
                                                 double heat, double effort, const Deadline& deadline) {
  const std::vector<int>& own = point_.graph.variables;
  std::vector<double> best;
  deadline_ = deadline, stop_ = work() + effort;
  bounds_.clear(), free_.clear();
  for (int variable : own) {
    if (box[variable].width() >= 1) free_.push_back(static_cast<int>(bounds_.size()));
    best.push_back(std::clamp(std::round(start[variable]), box[variable].lo, box[variable].hi));
    bounds_.push_back(box[variable].width() >= 1 ? box[variable] : Interval(best.back()));
  }
  if (!point_.load(best) || !reach_feasibility()) return std::nullopt;
  best = variables();

  if (objective_ >= 0 && !free_.empty()) {
    double least = point_[objective_];
    bool is_at_best = true;  // so `best` need only be written when the search leaves it
    std::vector<double> uphill;
    const auto step_at = [&](double temperature) {
      const double before = point_[objective_];
      if (!move()) return;
      const double rise = point_[objective_] - before;
      const bool is_uphill = rise > 1e-12 * std::fabs(before);
      if (is_uphill && temperature == 0) uphill.push_back(rise);
      if (is_uphill && rise > -temperature * std::log((static_cast<double>(below(1u << 30)) + 1) * 0x1p-30)) {
        return point_.undo(0);
      }
      if (is_uphill && std::exchange(is_at_best, false)) {
        best = variables();
        work_ += 0.2 * static_cast<double>(best.size());
        for (const auto& [step, old] : point_.changes) {
          if (step < point_.graph.variable_count) best[step] = old;
        }
      }
      if (point_[objective_] < least) least = point_[objective_], is_at_best = true;
    };
    const double end = stop_, end_of_descent = work() + 0.2 * (end - work());
    for (std::size_t k = 0; k < 5 * free_.size() + sampled_moves && work() < end_of_descent && !is_spent(); ++k) {
      step_at(0);
    }
    uphill.erase(uphill.begin(), uphill.end() - static_cast<std::ptrdiff_t>(std::min(uphill.size(), sampled_moves)));
    std::sort(uphill.begin(), uphill.end());
    const double typical = uphill.empty() ? 1 : uphill[uphill.size() / 3], begin = work();
    while (!is_spent()) {
      const double temperature = typical * heat * std::pow(last_heat / heat, (work() - begin) / (end - begin));
      for (int k = 0; k < 16; ++k) step_at(temperature);
    }
    if (is_at_best) best = variables();
  }
  for (std::size_t k = 0; k < own.size(); ++k) start[own[k]] = best[k];
  return start;
}

}  // namespace hybrid
