#include "tape/point_tape.hpp"

#include <algorithm>
#include <utility>

namespace hybrid {
namespace {

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

double remainder_at(double a, double b) {
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

}  // namespace

std::pair<double, double> slopes_at(const Node& node, double a, double b, double value) {
  switch (node.op) {
    case Op::Mul:
      return {b, a};
    case Op::Div:
      return {1 / b, -value / b};
    case Op::Power: {
      const double n = static_cast<double>(node.exponent);
      return {n == 0 ? 0 : n == 2 ? 2 * a : n * std::pow(a, n - 1), 0};
    }
    case Op::PowWhole:
    case Op::Pow:
      return {b == 0 ? 0 : b * std::pow(a, b - 1), a > 0 ? value * std::log(a) : 0};
    case Op::Min:
    case Op::Max:
      return {value == a ? 1 : 0, value == a ? 0 : 1};
    case Op::FloorDiv:
      return {0, 0};
    case Op::Mod:
      return {1, -std::floor(a / b)};
    case Op::Atan2:
      return {b / (a * a + b * b), -a / (a * a + b * b)};
    default:
      return {node.function->slope_at(a), 0};
  }
}

double value_at(const Node& node, double a, double b) {
  if (std::isnan(a) || std::isnan(b)) return undefined;
  switch (node.op) {
    case Op::Mul:
      return a * b;
    case Op::Div:
      return b == 0 ? undefined : a / b;
    case Op::Power:
      return node.exponent == 2 ? a * a : std::pow(a, static_cast<double>(node.exponent));
    case Op::PowWhole:
      return std::pow(a, b);
    case Op::Pow:
      return a < 0 ? undefined : std::pow(a, b);
    case Op::Min:
      return std::min(a, b);
    case Op::Max:
      return std::max(a, b);
    case Op::FloorDiv:
      return std::round((a - remainder_at(a, b)) / b);
    case Op::Mod:
      return remainder_at(a, b);
    case Op::Atan2:
      return a == 0 && b == 0 ? undefined : std::atan2(a == 0 ? 0.0 : a, b);  // -0.0 would give -pi
    default:
      return node.function->value_at(a);
  }
}

PointTape::PointTape(const Graph& whole, int root)
    : Subgraph(whole, {root}), values_(nodes.size()), adjoints_(nodes.size()) {
  for (const Term& term : terms) weights_.push_back(term.weight.mid());
}

double PointTape::value(const double* point) {
  for (int step = 0; step < variable_count; ++step) values_[step] = point[variables[step]];
  for (int step = variable_count; step < size(); ++step) {
    const Node& node = nodes[step];
    if (node.op == Op::Linear) {
      double sum = node.offset.mid();
      for (int k = node.a; k < node.b; ++k) sum += weights_[k] * values_[terms[k].node];
      values_[step] = sum;
    } else {
      values_[step] = value_at(node, values_[node.a], values_[node.b]);
    }
  }
  return values_[roots[0]];
}

void PointTape::gradient(double* slopes) {
  std::fill(adjoints_.begin(), adjoints_.end(), 0.0);
  adjoints_[roots[0]] = 1;
  for (int step = size() - 1; step >= variable_count; --step) {
    const Node& node = nodes[step];
    const double adjoint = adjoints_[step];
    if (adjoint == 0) continue;
    if (node.op == Op::Linear) {
      for (int k = node.a; k < node.b; ++k) adjoints_[terms[k].node] += adjoint * weights_[k];
    } else {
      const auto [along_a, along_b] = slopes_at(node, values_[node.a], values_[node.b], values_[step]);
      if (node.is_integer && along_a == 0 && along_b == 0) continue;  // a step is level, even under a vertical tangent
      adjoints_[node.a] += adjoint * along_a;
      adjoints_[node.b] += adjoint * along_b;
    }
  }
  std::copy_n(adjoints_.begin(), variable_count, slopes);
}

}  // namespace hybrid
