#include "separate/tidy.hpp"

namespace hybrid {
namespace {

constexpr double tiny = 1e-7;  // beside the largest weight

// A term goes at its greatest. Another gets a single number as its weight, and the offset makes up the difference.
// False if a tiny term is unbounded: the LP would overlook it, and the safe bound would not.
bool drop_small_terms(Affine& form, const std::vector<Interval>& ranges, const std::vector<double>& point,
                      double violation) {
  double biggest = 0;
  for (const Entry& entry : form.entries) biggest = std::max(biggest, entry.weight.mag());
  std::size_t kept = 0;
  for (Entry entry : form.entries) {
    const Interval range = ranges[entry.column], term = entry.weight * range;
    const double loss = term.hi - entry.weight.lo * point[entry.column];
    if (term.width() <= 1e-5 * violation || (entry.weight.mag() <= tiny * biggest && loss <= 0.01 * violation)) {
      form.offset += term.hi;
      continue;
    }
    const bool from_below = std::fabs(range.lo) <= std::fabs(range.hi);
    const double end = from_below ? range.lo : range.hi, single = from_below ? entry.weight.hi : entry.weight.lo;
    if (entry.weight.mag() < tiny * biggest && term.hi == infinity) return false;
    if (std::fabs(end) < 1e6) {
      form.offset += (entry.weight - single) * end;
      entry.weight = single;
    }
    form.entries[kept++] = entry;
  }
  form.entries.resize(kept);
  return true;
}

// If one step of an integer from its worst end already makes the form true, a weight that just does so serves as well.
void tighten_weights(Affine& form, const std::vector<Interval>& ranges, const Lifting& lifting) {
  double least = form.offset.hi;
  for (const Entry& entry : form.entries) least = add_down(least, (entry.weight * ranges[entry.column]).lo);
  form.offset = form.offset.hi;
  if (!(least < 0 && least > -infinity)) return;
  for (Entry& entry : form.entries) {
    if (!entry.weight.is_point() || entry.weight.mag() <= -least || !lifting.node_of(entry.column).is_integer) continue;
    const bool is_positive = entry.weight.lo > 0;
    const double end = is_positive ? ranges[entry.column].lo : ranges[entry.column].hi;
    if (end != std::floor(end)) continue;
    const double weight = is_positive ? -least : least;
    form.offset += (entry.weight - weight) * end;
    entry.weight = weight;
  }
}

}  // namespace

bool tidy(Affine& form, const CutPool& pool, const std::vector<double>& point) {
  const auto is_moderate = [](const Entry& entry) { return entry.weight.mag() < 1e20; };
  if (!(form.offset.mag() < 1e20) || !std::all_of(form.entries.begin(), form.entries.end(), is_moderate)) return false;
  const double violation = -form.at(point.data());
  if (!(violation > 0)) return false;
  if (!drop_small_terms(form, pool.widest_ranges(), point, violation)) return false;
  tighten_weights(form, pool.widest_ranges(), pool.lifting());
  return true;
}

}  // namespace hybrid
