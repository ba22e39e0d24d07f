#include "separate/rounding.hpp"

#include <optional>
#include <utility>

namespace hybrid {
namespace {

constexpr int cuts_per_round = 30;
constexpr double least_fraction = 0.01;
constexpr double largest = 1e9;

// t = sign * (quantity - bound) >= 0, where the quantity is a column or a row's sum.
struct Distance {
  int column, row;
  double sign, bound;
  double weight;  // of t in the base inequality
  bool is_integer;
};

// Measures from the nearer end. False if there is none to measure from.
bool add_distance(Distance term, Interval weight, Interval range, double at, Interval& limit,
                  std::vector<Distance>& terms) {
  const bool from_below = at - range.lo <= range.hi - at;
  term.sign = from_below ? 1 : -1;
  term.bound = from_below ? range.lo : range.hi;
  if (!(std::fabs(term.bound) < largest) || !(weight.mag() < largest)) return false;
  limit -= weight * term.bound;
  term.weight = (term.sign * weight).lo;  // since t >= 0, a lower weight keeps the inequality true
  term.is_integer = term.is_integer && term.bound == std::floor(term.bound);
  if (!range.is_point()) terms.push_back(term);
  return true;
}

// A weight that only troubles an LP solver goes, at its worst over the column's range.
void drop_small_entries(Affine& form, const std::vector<Interval>& ranges) {
  double biggest = 0;
  for (const Entry& entry : form.entries) biggest = std::max(biggest, entry.weight.mag());
  std::vector<Entry> kept;
  for (const Entry& entry : form.entries) {
    const Interval term = entry.weight * ranges[entry.column];
    if (term.is_bounded() && term.width() <= 1e-6 * biggest) {
      form.offset += term.hi;
    } else {
      kept.push_back(entry);
    }
  }
  form.entries = std::move(kept);
}

// A form that is nonnegative at each point within the ranges that satisfies the rows and is whole in the integer
// columns, whatever the multipliers are. `point` only picks the bounds to measure from.
std::optional<Affine> rounding_cut(const std::vector<LinearRow>& rows, const std::vector<double>& multipliers,
                                   const Lifting& lifting, const std::vector<double>& point) {
  // The identity (sum of m[i] * row[i]) * x - sum of m[i] * s[i] = 0, where s[i] is the sum of row i, becomes the base
  // inequality: the sum of weight * t is at most `limit`.
  const std::vector<Interval>& ranges = lifting.ranges;
  std::vector<Interval> weights(ranges.size());
  std::vector<Distance> terms;
  Interval limit;
  for (int i = 0; i < static_cast<int>(rows.size()); ++i) {
    if (multipliers[i] == 0) continue;
    if (!std::isfinite(multipliers[i])) return std::nullopt;
    double at = 0;
    for (const Entry& entry : rows[i].entries) {
      weights[entry.column] += multipliers[i] * entry.weight;
      at += entry.weight.mid() * point[entry.column];
    }
    if (!add_distance({-1, i, 0, 0, 0, false}, -multipliers[i], rows[i].side, at, limit, terms)) return std::nullopt;
  }
  for (int j = 0; j < static_cast<int>(ranges.size()); ++j) {
    if (weights[j] == Interval(0)) continue;
    if (!add_distance({j, -1, 0, 0, 0, lifting.node_of(j).is_integer}, weights[j], ranges[j], point[j], limit, terms)) {
      return std::nullopt;
    }
  }
  const double whole = std::floor(limit.hi);
  const Interval fraction = Interval(limit.hi) - whole, rest = 1 - fraction;
  if (!(limit.mag() < largest) || fraction.lo < least_fraction || rest.lo < least_fraction) return std::nullopt;

  // With f the fraction of the limit: an integer t gets floor(w) + max(0, w - floor(w) - f) / (1 - f), another
  // min(0, w) / (1 - f), and their sum is at most the limit's floor. Each is rounded down, which t >= 0 allows.
  Affine form{{}, whole};
  for (const Distance& term : terms) {
    const double below = term.is_integer ? std::floor(term.weight) : 0;
    const Interval excess =
        term.is_integer ? max(Interval(term.weight) - below - fraction, 0) : std::min(term.weight, 0.0);
    const double factor = -term.sign * (below + excess / rest).lo;
    if (factor == 0) continue;
    form.offset -= Interval(factor) * term.bound;
    form.add(factor, term.row < 0 ? Affine{{{term.column, 1}}, 0} : Affine{rows[term.row].entries, 0});
  }
  form.merge();
  drop_small_entries(form, ranges);
  return form;
}

}  // namespace

int RoundingSeparator::separate(const std::vector<double>& point, Simplex* simplex, CutPool& pool) {
  if (!simplex) return 0;
  std::vector<std::pair<double, int>> fractional;
  for (int variable : pool.lifting().integers) {
    const double distance = std::fabs(point[variable] - std::floor(point[variable] + 0.5));
    if (distance > 0.02) fractional.emplace_back(-distance, variable);
  }
  std::sort(fractional.begin(), fractional.end());
  int added = 0;
  std::vector<double> multipliers;
  for (const auto& entry : fractional) {
    if (added == cuts_per_round || !simplex->read_tableau_row(entry.second, multipliers)) continue;
    multipliers.resize(pool.rows().size());
    const auto form = rounding_cut(pool.rows(), multipliers, pool.lifting(), point);
    pool.work += 4 * static_cast<double>(pool.rows().size() + point.size());
    const bool is_sparse = form && form->entries.size() <= 20 + point.size() / 4;
    added += is_sparse && pool.add_cut(*form, point.data(), CutPool::Kind::Trial);
  }
  return added;
}

}  // namespace hybrid
