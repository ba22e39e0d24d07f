#include "tape/bends.hpp"

#include <cmath>
#include <string_view>
#include <utility>

namespace hybrid {
namespace {

double squared(double x) { return x * x; }
double root_cubed(double x) { return x * std::sqrt(x); }

const std::pair<std::string_view, BendAt> bends[] = {
    {"sqrt", [](double x) { return -0.25 / root_cubed(x); }},
    {"exp", [](double x) { return std::exp(x); }},
    {"log", [](double x) { return -1 / (x * x); }},
    {"log10", [](double x) { return -1 / (x * x * std::log(10.0)); }},
    {"sin", [](double x) { return -std::sin(x); }},
    {"cos", [](double x) { return -std::cos(x); }},
    {"tan", [](double x) { return 2 * std::tan(x) / squared(std::cos(x)); }},
    {"asin", [](double x) { return x / root_cubed(1 - x * x); }},
    {"acos", [](double x) { return -x / root_cubed(1 - x * x); }},
    {"atan", [](double x) { return -2 * x / squared(1 + x * x); }},
    {"sinh", [](double x) { return std::sinh(x); }},
    {"cosh", [](double x) { return std::cosh(x); }},
    {"tanh", [](double x) { return -2 * std::tanh(x) / squared(std::cosh(x)); }},
    {"asinh", [](double x) { return -x / root_cubed(1 + x * x); }},
    {"acosh", [](double x) { return -x / root_cubed(x * x - 1); }},
    {"atanh", [](double x) { return 2 * x / squared(1 - x * x); }},
    {"erf", [](double x) { return -2.2567583341910251 * x * std::exp(-x * x); }},
    {"xlogx", [](double x) { return 1 / x; }},
};

double bend_of_power(double base, double exponent) {
  if (exponent == 0 || exponent == 1) return 0;
  return exponent == 2 ? 2 : exponent * (exponent - 1) * std::pow(base, exponent - 2);
}

}  // namespace

BendAt find_bend(const Function& function) {
  for (const auto& [name, bend] : bends) {
    if (name == function.name) return bend;
  }
  return nullptr;
}

Bends bends_at(const Node& node, double a, double b, double value) {
  switch (node.op) {
    case Op::Mul:
      return {0, 1, 0};
    case Op::Div:
      return {0, -1 / (b * b), 2 * value / (b * b)};
    case Op::Power:
      return {bend_of_power(a, static_cast<double>(node.exponent)), 0, 0};
    case Op::PowWhole:
    case Op::Pow: {
      if (!(a > 0)) return {bend_of_power(a, b), 0, 0};
      const double log = std::log(a);
      return {bend_of_power(a, b), value / a * (1 + b * log), value * log * log};
    }
    case Op::Atan2: {
      const double below = squared(a * a + b * b);
      return {-2 * a * b / below, (a * a - b * b) / below, 2 * a * b / below};
    }
    default:
      return {};
  }
}

}  // namespace hybrid
