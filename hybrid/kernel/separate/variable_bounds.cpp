#include "separate/variable_bounds.hpp"

namespace hybrid {
namespace {

constexpr std::size_t most_pairs = 200;  // of a binary and another column, in a row that has several of each
constexpr double steepest = 1e8;

// From `way` * row <= limit, with the rest of the columns at their least.
void read_side(const LinearRow& row, double way, const std::vector<Entry>& others, const std::vector<Entry>& binaries,
               const std::vector<Interval>& ranges, std::vector<VariableBound>& found) {
  const auto least_of = [&](const Entry& entry) { return (way * entry.weight * ranges[entry.column]).lo; };
  double room = (way * row.side).hi;  // rounded up
  if (room == infinity) return;
  int unbounded = 0;
  for (const Entry& entry : row.entries) {
    const double least = least_of(entry);
    least == -infinity ? void(++unbounded) : void(room = sub_up(room, least));
  }
  for (const Entry& other : others) {
    const double least = least_of(other);
    if (unbounded > (least == -infinity) || other.weight.contains(0)) continue;
    const double own_room = least == -infinity ? room : add_up(room, least), sign = way * other.weight.lo > 0 ? 1 : -1;
    const double plain = (sign * ranges[other.column]).hi;
    for (const Entry& binary : binaries) {
      const Interval shared = add_up(own_room, least_of(binary));
      if (!(shared.mag() < infinity)) continue;
      const double at_zero = std::min(plain, (shared / abs(other.weight)).hi);
      const double at_one = std::min(plain, ((shared - way * binary.weight) / abs(other.weight)).hi);
      const double slope = sub_up(at_one, at_zero);
      if (std::fabs(slope) > 1e-6 * (1 + std::fabs(at_zero)) && std::fabs(slope) + std::fabs(at_zero) < steepest) {
        found.push_back({other.column, binary.column, sign, at_zero, slope});
      }
    }
  }
}

}  // namespace

std::vector<VariableBound> find_variable_bounds(CutPool& pool) {
  const std::vector<Interval>& ranges = pool.widest_ranges();
  std::vector<VariableBound> found;
  std::vector<Entry> others, binaries;
  for (std::size_t k = 0; k < pool.rows().size(); ++k) {
    const LinearRow& row = pool.rows()[k];
    if (pool.origin(k).depth > 0 || !pool.holds_in_widest(k)) continue;
    others.clear();
    binaries.clear();
    for (const Entry& entry : row.entries) {
      const Interval range = ranges[entry.column];
      if (range == Interval(0, 1) && pool.lifting().node_of(entry.column).is_integer) {
        binaries.push_back(entry);
      } else if (!range.is_point()) {
        others.push_back(entry);
      }
    }
    pool.work += 1 + 0.5 * static_cast<double>(row.entries.size());
    const std::size_t pairs = others.size() * binaries.size();
    if (pairs == 0 || (pairs > most_pairs && others.size() > 1 && binaries.size() > 1)) continue;
    for (const double way : {1, -1}) read_side(row, way, others, binaries, ranges, found);
    pool.work += 3 * static_cast<double>(pairs + row.entries.size());
  }
  return found;
}

}  // namespace hybrid
