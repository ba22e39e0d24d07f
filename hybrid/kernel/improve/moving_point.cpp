#include "improve/moving_point.hpp"

#include <algorithm>
#include <utility>

#include "tape/point_tape.hpp"

namespace hybrid {

MovingPoint::MovingPoint(const Graph& whole, const std::vector<int>& roots)
    : graph(whole, roots),
      values_(graph.size()),
      pending_(graph.size()),
      uses_(graph.size()),
      level_(graph.size()),
      waiting_(1),
      is_waiting_(graph.size()) {
  for (int step = graph.variable_count; step < graph.size(); ++step) {
    const Node& node = graph.nodes[step];
    int term = node.a;
    graph.for_arguments(node, [&](int argument) {
      uses_[argument].push_back({step, node.op == Op::Linear ? graph.terms[term++].weight.mid() : 0});
      level_[step] = std::max(level_[step], level_[argument] + 1);
    });
    waiting_.resize(std::max<std::size_t>(waiting_.size(), level_[step] + 1));
  }
}

bool MovingPoint::load(const std::vector<double>& point) {
  changes.clear();
  std::copy(point.begin(), point.end(), values_.begin());
  work += static_cast<double>(graph.nodes.size() + graph.terms.size());
  for (int step = graph.variable_count; step < graph.size(); ++step) {
    const Node& node = graph.nodes[step];
    double value = node.op == Op::Linear ? node.offset.mid() : value_at(node, values_[node.a], values_[node.b]);
    for (int k = node.a; node.op == Op::Linear && k < node.b; ++k) {
      value += graph.terms[k].weight.mid() * values_[graph.terms[k].node];
    }
    if (!std::isfinite(value)) return false;
    values_[step] = value;
  }
  return true;
}

void MovingPoint::write(int step, double value) {
  const double change = value - values_[step];
  if (change == 0) return;
  changes.push_back({step, values_[step]});
  values_[step] = value;
  work += static_cast<double>(1 + uses_[step].size());
  for (const Use& use : uses_[step]) {
    pending_[use.step] += use.weight * change;
    if (!std::exchange(is_waiting_[use.step], true)) waiting_[level_[use.step]].push_back(use.step);
  }
}

bool MovingPoint::set(int variable, double value) {
  bool is_defined = true;
  write(variable, value);
  for (std::vector<int>& steps : waiting_) {
    for (int step : steps) {
      const Node& node = graph.nodes[step];
      const double now = node.op == Op::Linear ? values_[step] + pending_[step]
                         : node.op == Op::Mul  ? values_[node.a] * values_[node.b]
                                               : value_at(node, values_[node.a], values_[node.b]);
      pending_[step] = 0, is_waiting_[step] = false;
      is_defined = is_defined && std::isfinite(now);
      if (is_defined) write(step, now);
    }
    steps.clear();
  }
  return is_defined;
}

void MovingPoint::undo(std::size_t kept) {
  for (; changes.size() > kept; changes.pop_back()) values_[changes.back().step] = changes.back().old;
}

}  // namespace hybrid
