#include "relax/shapes.hpp"

#include <cstring>
#include <utility>

#include "interval/elementary.hpp"
#include "tape/point_tape.hpp"

namespace hybrid {
namespace {

using namespace planes;

constexpr double least_scale = 1e-12;  // below it, a ratio is noise
constexpr double largest_ratio = 1e6;

bool is_square(const Node& node) { return node.op == Op::Power && node.exponent == 2; }
bool is_call(const Node& node, const char* name) {
  return node.op == Op::Call && std::strcmp(node.function->name, name) == 0;
}

// w = b * f(a / b), for b > 0. A line that bounds f at the ratio, times b, is a plane that bounds w. The coordinates
// have the ratio in the place of a.
class Perspective : public Shape {
 public:
  Perspective(int top, int bottom, int ratio, const Curve& curve) : Shape(top, bottom), ratio_(ratio), curve_(curve) {}

  Triple<Interval> ranges(Interval w, const std::vector<Interval>& steps) const override {
    const Interval ratio = steps[a] / steps[b] & (ratio_ < 0 ? Interval::entire() : steps[ratio_]);
    return {w, ratio.is_empty() ? Interval::entire() : ratio, steps[b]};
  }

  Triple<double> coordinates(Triple<double> at) const override {
    double ratio = std::clamp(at.a / std::max(at.b, least_scale), -largest_ratio, largest_ratio);
    if (is_square(curve_.node) && at.a != 0) {
      // Near the tip of the cone a * a <= w * b, the plane at its nearest point cuts far deeper.
      const double excess = at.w - at.b;
      const double nearest = (std::hypot(excess, 2 * at.a) + excess) / (2 * std::fabs(at.a));
      ratio = std::clamp(ratio, -2 * nearest, 2 * nearest);
    }
    return {at.w, ratio, at.b};
  }

  double value(Triple<double> at, const Triple<Interval>& range) const override {
    const double scale = std::max(at.b, least_scale);
    return scale * value_along(curve_, clamped(at.a / scale, range.a));
  }

  std::optional<Plane> plane(const Triple<Interval>& range, Triple<double> point, bool below) const override {
    auto found = plane_along(curve_, range.a, clamped(point.a, range.a), below);
    if (found) found->slope.b = std::exchange(found->offset, 0);
    return found;
  }

  IntervalPair slopes(const Triple<Interval>& range) const override {
    const Node& node = curve_.node;
    const Interval slope = curve_.slope(range.a), height = curve_.value(range.a);
    if (node.op == Op::Power) return {slope, (1 - enclose_integer(node.exponent)) * height};
    return {slope, node.op == Op::Pow && curve_.along_a ? (1 - curve_.held) * height : height - range.a * slope};
  }

  std::vector<Triple<double>> first_points(Interval x, Interval y) const override {
    return spread_over(y.hi > 0 && y.hi < steepest ? x / y.hi : x * Interval::nonnegative(), 1);
  }

 private:
  const int ratio_;  // its step, or -1
  const Curve curve_;
};

// The convex functions sqrt(p a^2 + q b^2 + c) and log(p exp(a) + q exp(b) + c), for p > 0, and q, c >= 0.
class ConvexPair : public Shape {
 public:
  ConvexPair(int first, int second, bool is_norm, Interval p, Interval q, Interval c)
      : Shape(first, second), is_norm_(is_norm), p_(p), q_(q), c_(c) {}

  double value(Triple<double> at, const Triple<Interval>&) const override {
    return jet(clamped(at.a, Interval::entire()), clamped(at.b, Interval::entire())).w.mid();
  }

  std::optional<Plane> plane(const Triple<Interval>& range, Triple<double> point, bool below) const override {
    const double x = clamped(point.a, range.a), y = clamped(point.b, range.b);
    return below ? tangent(x, y) : roof(range, x, y);
  }

  IntervalPair slopes(const Triple<Interval>& range) const override {
    return is_norm_ ? IntervalPair{range.a, range.b} : IntervalPair{1, 1};
  }

  std::vector<Triple<double>> first_points(Interval, Interval) const override {
    if (!is_norm_) return {{0, 0, 0}};
    const double x = 1 / std::sqrt(p_.hi), y = q_.hi > 0 ? 1 / std::sqrt(q_.hi) : 0;
    return {{0, x, y}, {0, -x, y}, {0, x, -y}, {0, -x, -y}};
  }

 private:
  // The value, and the gradient.
  Triple<Interval> jet(double x, double y) const {
    if (is_norm_) {
      const Interval norm = sqrt(p_ * sqr(Interval(x)) + q_ * sqr(Interval(y)) + c_);
      return {norm, p_ * x / norm, q_ * y / norm};
    }
    const bool has_constant = c_.hi > 0;
    const Interval shift = has_constant ? std::max({x, y, 0.0}) : std::max(x, y);  // so that nothing overflows
    const Interval first = p_ * exp(x - shift), second = q_ * exp(y - shift);
    const Interval sum = first + second + (has_constant ? c_ * exp(-shift) : 0);
    return {shift + log(sum), first / sum, second / sum};
  }

  std::optional<Plane> tangent(double x, double y) const {
    const auto [height, along_a, along_b] = jet(x, y);
    if (is_norm_ && !(height.lo > 0)) return std::nullopt;  // the kink
    if (!is_usable(height, largest) || !is_usable(along_a, steepest) || !is_usable(along_b, steepest)) {
      return std::nullopt;
    }
    // Euler's identity spares the norm's offset a cancellation.
    Plane found = plane_for(true, along_a, along_b, is_norm_ ? c_ / height : height - along_a * x - along_b * y);
    found.anchor = {0, x, y};
    found.is_tangent = true;
    return found;
  }

  // A convex function less any plane is greatest at a corner. The slopes are those of two edges that meet.
  std::optional<Plane> roof(const Triple<Interval>& range, double x, double y) const {
    if (!is_usable(range.a, steepest) || !is_usable(range.b, steepest)) return std::nullopt;
    const double xs[] = {range.a.lo, range.a.hi}, ys[] = {range.b.lo, range.b.hi};
    Interval heights[2][2];
    for (int k = 0; k < 4; ++k) heights[k / 2][k % 2] = jet(xs[k / 2], ys[k % 2]).w;
    const auto slope = [](Interval from, Interval to, Interval over) {
      return over.is_point() ? 0 : (to.mid() - from.mid()) / over.width();
    };
    std::optional<Plane> best;
    double lowest = infinity;
    for (int corner = 0; corner < 4; ++corner) {
      const int i = corner / 2, j = corner % 2;
      const double along_a = slope(heights[0][j], heights[1][j], range.a);
      const double along_b = slope(heights[i][0], heights[i][1], range.b);
      if (!(std::fabs(along_a) <= steepest && std::fabs(along_b) <= steepest)) continue;
      Interval offset = Interval::empty();
      for (int k = 0; k < 4; ++k) {
        offset |= heights[k / 2][k % 2] - along_a * Interval(xs[k / 2]) - along_b * Interval(ys[k % 2]);
      }
      const double height = along_a * x + along_b * y + offset.hi;
      if (!is_usable(offset, largest) || height >= lowest) continue;
      lowest = height;
      best = plane_for(false, along_a, along_b, offset.hi);
      best->valid.a = range.a;
      best->valid.b = range.b;
      best->anchor = {0, x, y};
    }
    return best;
  }

  const bool is_norm_;
  const Interval p_, q_, c_;
};

std::shared_ptr<const Shape> find_perspective(const Tape& tape, const Node& node) {
  if (node.op == Op::Div) {
    Node top = tape.nodes[node.a];
    if (!is_square(top) || tape.values[node.b].lo < 0) return nullptr;
    top.is_integer = top.a_is_integer = top.b_is_integer = false;  // it now takes the ratio
    return std::make_shared<Perspective>(top.a, node.b, -1, Curve{top, true, 0});
  }
  for (const auto& [scale, other] : {std::pair(node.a, node.b), std::pair(node.b, node.a)}) {
    int ratio = 0;
    const auto curve = tape.values[scale].lo >= 0 ? curve_at(tape, other, ratio) : std::nullopt;
    if (curve && tape.nodes[ratio].op == Op::Div && tape.nodes[ratio].b == scale) {
      return std::make_shared<Perspective>(tape.nodes[ratio].a, scale, ratio, *curve);
    }
  }
  return nullptr;
}

std::shared_ptr<const Shape> find_pair(const Tape& tape, const Node& sum, bool is_norm) {
  const int count = sum.b - sum.a;
  if (sum.op != Op::Linear || count < 1 || count > 2 || sum.offset.lo < 0) return nullptr;
  const Term &first = tape.terms[sum.a], &second = tape.terms[sum.b - 1];
  for (const Term& term : {first, second}) {
    const Node& inner = tape.nodes[term.node];
    if (term.weight.lo <= 0 || !(is_norm ? is_square(inner) : is_call(inner, "exp"))) return nullptr;
  }
  return std::make_shared<ConvexPair>(tape.nodes[first.node].a, tape.nodes[second.node].a, is_norm, first.weight,
                                      count == 2 ? second.weight : 0, sum.offset);
}

}  // namespace

std::optional<Curve> curve_at(const Tape& tape, int step, int& argument) {
  const Node& node = tape.nodes[step];
  if (!node.is_nonlinear()) return std::nullopt;
  const bool along_a = node.is_unary() || tape.nodes[node.b].is_constant();
  const Node& other = tape.nodes[along_a ? node.b : node.a];
  if (!node.is_unary() && !other.is_constant()) return std::nullopt;
  argument = along_a ? node.a : node.b;
  const Curve curve{node, along_a, node.is_unary() ? 0 : other.offset};
  const Interval x = tape.values[argument];
  return curve.bends(x, true) || curve.bends(x, false) ? std::optional(curve) : std::nullopt;
}

std::optional<Plane> plane_along(const Curve& curve, Interval x, double at, bool below) {
  auto plane = curve.plane(x, at, below);
  if (!plane) return plane;
  if (!curve.along_a) plane->slope.a = plane->slope.b, plane->valid.a = plane->valid.b;
  if (!curve.along_a) plane->anchor.a = plane->anchor.b;
  plane->slope.b = 0;
  plane->valid.b = Interval::entire();
  return plane;
}

std::vector<Triple<double>> spread_over(Interval x, double b) {
  if (x.mag() > largest_ratio) x &= clamped(0, x) + Interval(-1, 1);
  return {{0, x.lo + 0.25 * x.width(), b}, {0, x.lo + 0.75 * x.width(), b}};
}

double value_along(const Curve& curve, double x) {
  return curve.along_a ? value_at(curve.node, x, curve.held.mid()) : value_at(curve.node, curve.held.mid(), x);
}

std::shared_ptr<const Shape> find_shape(const Tape& tape, int step) {
  const Node& node = tape.nodes[step];
  if (node.op == Op::Mul || node.op == Op::Div) return find_perspective(tape, node);
  const bool is_norm = is_call(node, "sqrt");
  return is_norm || is_call(node, "log") ? find_pair(tape, tape.nodes[node.a], is_norm) : nullptr;
}

}  // namespace hybrid
