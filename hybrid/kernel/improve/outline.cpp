#include "improve/outline.hpp"

#include <algorithm>
#include <array>

namespace hybrid {
namespace {

using Slopes = std::array<double, 3>;

bool are_alike(const Slopes& one, const Slopes& other) {
  const auto is_near = [](double x, double y) { return std::fabs(x - y) <= 1e-3 * (std::fabs(x) + std::fabs(y)); };
  return std::equal(one.begin(), one.end(), other.begin(), is_near);
}

// A share of the way through the range, or through a part of it that is of a moderate size.
double inside(Interval range, double share) {
  const double inner = std::clamp(0.0, range.lo, range.hi), reach = range.is_bounded() ? 1e6 : 100;
  const double lo = std::max(range.lo, inner - reach), hi = std::min(range.hi, inner + reach);
  return lo + share * (hi - lo);
}

}  // namespace

void draw_outline(Relaxation& relaxation, const std::vector<std::vector<double>>& points, bool with_corners) {
  const Lifting& lifting = relaxation.lifting();
  std::vector<std::vector<double>> lifted_points;
  for (const auto& point : points) lifted_points.push_back(lifting.lifted(point.data()));
  std::vector<Slopes> drawn;
  for (int column = lifting.tape.variable_count; column < lifting.column_count(); ++column) {
    const Triple<Interval> range = lifting.ranges_of(column);
    if (range.a.is_point() && range.b.is_point()) continue;
    for (const bool below : {true, false}) {
      if (!(below ? lifting.tends_down : lifting.tends_up)[column]) continue;
      drawn.clear();
      const auto draw = [&](Triple<double> at) {
        if (!std::isfinite(at.w + at.a + at.b)) return;
        relaxation.pool.work += 20;
        const auto plane = lifting.plane_of(column, at, below);
        if (!plane || !(with_corners || plane->is_tangent)) return;
        const Slopes slopes{plane->slope.w.mid(), plane->slope.a.mid(), plane->slope.b.mid()};
        if (std::any_of(drawn.begin(), drawn.end(), [&](const Slopes& old) { return are_alike(old, slopes); })) return;
        drawn.push_back(slopes);
        relaxation.pool.add_plane(column, at, below);
      };
      const auto draw_within = [&](double w, double a, double b) {
        draw({inside(range.w, w), inside(range.a, a), inside(range.b, b)});
      };
      for (const auto& point : lifted_points) draw(lifting.values_of(column, point.data()));
      if (!with_corners) continue;
      for (const Triple<double>& at : lifting.first_points(column)) draw(at);
      for (double share : {0.0, 1.0}) draw_within(share, share, share);
      if (!lifting.node_of(column).is_unary()) {
        for (double share : {0.0, 1.0}) draw_within(share, share, 1 - share);
      }
      if (!lifting.is_product(column)) {
        for (double share : {0.5, 0.2}) draw_within(share, share, share);
      }
    }
  }
  for (int term = lifting.column_count(); with_corners && term < lifting.term_count(); ++term) {
    for (const bool below : {true, false}) relaxation.pool.add_plane(term, {}, below);
  }
}

}  // namespace hybrid
