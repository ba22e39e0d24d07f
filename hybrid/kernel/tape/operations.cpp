#include "tape/operations.hpp"

#include "interval/elementary.hpp"
#include "interval/reverse.hpp"
#include "interval/steps.hpp"

namespace hybrid {
namespace {

constexpr Interval at_least_one(1, infinity);

Interval truncated(Interval x, bool is_integer) { return is_integer ? integer_hull(x) : x; }

// A nonzero integer is at least 1 away from 0, so an operation with a pole there stays bounded on each side.
template <class Operation>
Interval on_nonzero_integers(Interval x, Operation operation) {
  return operation(x & -at_least_one) | operation(x & at_least_one);
}

// Truncates each side of 0 before taking the hull, which would fill the gap that an even function leaves.
template <class Reverse>
Interval reverse_by_sign(Interval x, bool is_integer, Reverse reverse) {
  if (!is_integer || x.lo >= 0 || x.hi <= 0) return truncated(reverse(x), is_integer);
  return integer_hull(reverse(Interval(x.lo, -1))) | integer_hull(reverse(Interval(0, x.hi)));
}

Interval without_zero(Interval x, bool is_integer) {
  return is_integer ? on_nonzero_integers(x, [](Interval side) { return side; }) : unless_only(0, x);
}

// The members of x whose product with some member of `other` is in `product`.
Interval factor(Interval x, bool is_integer, Interval other, bool other_is_integer, Interval product) {
  if (!other.contains(0)) return truncated(x & (product / other), is_integer);
  if (product.contains(0)) return x;
  x = without_zero(x, is_integer);
  if (other_is_integer) {
    return on_nonzero_integers(other, [&](Interval side) { return truncated(x & (product / side), is_integer); });
  }
  const IntervalPair pieces = mul_rev_pair(other, product);
  return truncated(x & pieces.first, is_integer) | truncated(x & pieces.second, is_integer);
}

bool is_small_whole(Interval x) { return x.is_point() && x.lo == std::floor(x.lo) && x.mag() <= 0x1p53; }

Interval power(Interval a, bool a_is_integer, std::int64_t n) {
  if (n == 2) return sqr(a);
  if (n < 0 && a_is_integer) return on_nonzero_integers(a, [n](Interval side) { return pown(side, n); });
  return pown(a, n);
}

Interval root(Interval value, Interval a, bool a_is_integer, std::int64_t n) {
  if (n < 0) a = without_zero(a, a_is_integer);
  return reverse_by_sign(a, a_is_integer,
                         [&](Interval side) { return n == 2 ? sqr_rev(value, side) : pown_rev(value, side, n); });
}

Interval whole_power(Interval a, bool a_is_integer, Interval b) {
  if (is_small_whole(b)) return power(a, a_is_integer, static_cast<std::int64_t>(b.lo));
  Interval result = pow(a, b);
  if (a.lo < 0) {
    const Interval size = pow(-a, b);
    result |= size | -size;
  }
  return a.contains(0) && b.contains(0) ? result | 1 : result;
}

void project_whole_power(const Node& node, Interval value, Interval& a, Interval& b) {
  if (is_small_whole(b)) {
    a = root(value, a, node.a_is_integer, static_cast<std::int64_t>(b.lo));
    return;
  }
  if (a.contains(0)) return;
  a = abs_rev(pow_rev_base(b, abs(value), abs(a)), a);
  b = pow_rev_exponent(abs(a), abs(value), b);
}

// For min(a, b) = value.
void project_min(Interval value, Interval& a, Interval& b) {
  a &= Interval(value.lo, b.lo > value.hi ? value.hi : infinity);
  b &= Interval(value.lo, a.lo > value.hi ? value.hi : infinity);
}

IntervalPair partials_of_min(Interval a, Interval b) {
  if (a.hi < b.lo) return {1, 0};
  if (b.hi < a.lo) return {0, 1};
  return {{0, 1}, {0, 1}};
}

Interval or_entire(Interval x) { return x.is_empty() ? Interval::entire() : x; }

constexpr IntervalPair across_a_jump{Interval::entire(), Interval::entire()};

// Between its jumps a // b is a constant q, and a % b is a - q * b.
IntervalPair partials_of_division(Op op, Interval a, Interval b) {
  const Interval q = floor_divide(a, b, false);
  if (!q.is_point()) return across_a_jump;
  return op == Op::Mod ? IntervalPair{1, -q} : IntervalPair{0, 0};
}

IntervalPair partials_of_angle(Interval y, Interval x) {
  if (y.lo < 0 && y.hi >= 0 && x.lo < 0) return across_a_jump;
  const Interval square = sqr(x) + sqr(y);
  return {or_entire(x / square), or_entire(-y / square)};
}

}  // namespace

Interval evaluate(const Node& node, Interval a, Interval b) {
  switch (node.op) {
    case Op::Mul:
      return a * b;
    case Op::Div:
      if (node.b_is_integer && b.contains(0)) return on_nonzero_integers(b, [a](Interval side) { return a / side; });
      return a / b;
    case Op::Power:
      return power(a, node.a_is_integer, node.exponent);
    case Op::PowWhole:
      return whole_power(a, node.a_is_integer, b);
    case Op::Pow:
      return pow(a, b);
    case Op::Min:
      return min(a, b);
    case Op::Max:
      return max(a, b);
    case Op::FloorDiv:
      return floor_divide(a, b, node.has_integer_arguments());
    case Op::Mod:
      return modulo(a, b, node.has_integer_arguments());
    case Op::Atan2:
      return atan2(a, b);
    default:
      return node.function->forward(node.a_is_integer && node.function->needs_positive ? a & at_least_one : a);
  }
}

void project(const Node& node, Interval value, Interval& a, Interval& b) {
  switch (node.op) {
    case Op::Mul:
      a = factor(a, node.a_is_integer, b, node.b_is_integer, value);
      b = factor(b, node.b_is_integer, a, node.a_is_integer, value);
      break;
    case Op::Div:
      if (b.contains(0)) b = without_zero(b, node.b_is_integer);
      a = truncated(a & (value * b), node.a_is_integer);
      b = factor(b, node.b_is_integer, value, false, a);
      break;
    case Op::Power:
      a = root(value, a, node.a_is_integer, node.exponent);
      break;
    case Op::PowWhole:
      project_whole_power(node, value, a, b);
      break;
    case Op::Pow:
      a = pow_rev_base(b, value, a);
      b = pow_rev_exponent(a, value, b);
      break;
    case Op::Min:
      project_min(value, a, b);
      break;
    case Op::Max:
      a = -a, b = -b;
      project_min(-value, a, b);
      a = -a, b = -b;
      break;
    case Op::FloorDiv:
      floor_divide_rev(value, a, b, node.has_integer_arguments());
      break;
    case Op::Mod:
      modulo_rev(value, a, b, node.has_integer_arguments());
      break;
    case Op::Atan2:
      atan2_rev(value, a, b);
      break;
    default:
      if (node.a_is_integer && node.function->needs_positive) a &= at_least_one;
      a = reverse_by_sign(a, node.a_is_integer, [&](Interval side) { return node.function->reverse(value, side); });
  }
}

bool is_defined(const Node& node, Interval a, Interval b) {
  switch (node.op) {
    case Op::Div:
    case Op::FloorDiv:
    case Op::Mod:
      return !b.contains(0);
    case Op::Atan2:
      return !a.contains(0) || !b.contains(0);
    case Op::Power:
      return node.exponent >= 0 || !a.contains(0);
    case Op::PowWhole:
      return b.lo >= 0 || !a.contains(0);
    case Op::Pow:
      return a.lo > 0 || (a.lo == 0 && b.lo > 0);
    case Op::Call:
      return !node.function->is_defined || node.function->is_defined(a);
    default:
      return true;
  }
}

bool is_partial(const Node& node) { return !is_defined(node, Interval::entire(), Interval::entire()); }

IntervalPair partials(const Node& node, Interval a, Interval b) {
  switch (node.op) {
    case Op::Mul:
      return {b, a};
    case Op::Div:
      return {or_entire(1 / b), or_entire(-a / sqr(b))};
    case Op::Power:
      return {node.exponent == 0 ? 0 : or_entire(enclose_integer(node.exponent) * pown(a, node.exponent - 1)), 0};
    case Op::PowWhole:
      // With a negative base there is no curve between two whole exponents.
      if (a.lo <= 0) {
        const Interval along_a = b == Interval(0) ? 0 : or_entire(b * whole_power(a, false, b - 1));
        return {along_a, Interval::entire()};
      }
      [[fallthrough]];
    case Op::Pow:
      // At a = 0 the slope may be 1 (b = 1) or infinite, which pow cannot tell.
      if (a.lo <= 0 && b.lo <= 1) return {b.lo > 0 ? Interval::nonnegative() : Interval::entire(), Interval::entire()};
      return {or_entire(b * pow(a, b - 1)), or_entire(pow(a, b) * log(a))};
    case Op::Min:
      return partials_of_min(a, b);
    case Op::Max:
      return partials_of_min(-a, -b);
    case Op::FloorDiv:
    case Op::Mod:
      return partials_of_division(node.op, a, b);
    case Op::Atan2:
      return partials_of_angle(a, b);
    default:
      return {or_entire(node.function->derivative(a)), 0};
  }
}

}  // namespace hybrid
