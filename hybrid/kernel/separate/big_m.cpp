#include <map>

#include "separate/implied.hpp"

namespace hybrid {
namespace {

constexpr std::size_t longest_row = 64;  // each is read again for each of its 0/1 variables
constexpr double least_room = 1e-6;

double least_value(const Affine& form, const std::vector<Interval>& ranges) {
  double least = form.offset.lo;
  for (const Entry& entry : form.entries) least = add_down(least, (entry.weight * ranges[entry.column]).lo);
  return least;
}

}  // namespace

void BigMSeparator::read_rows(const Lifting& lifting) {
  const int variables = lifting.tape.variable_count;
  sides_of_.resize(variables);
  std::map<int, int> place_of;
  for (std::size_t k = 0; k < lifting.rows.size(); ++k) {
    const std::vector<Entry>& entries = lifting.rows[k].entries;
    const Interval limits = lifting.sides[k];
    const auto is_integer = [&](const Entry& e) {
      return e.column < variables && lifting.node_of(e.column).is_integer;
    };
    const bool is_equation = limits.is_bounded() && limits.width() <= least_room * (1 + limits.mag());
    if (is_equation || entries.size() > longest_row || std::none_of(entries.begin(), entries.end(), is_integer))
      continue;
    for (const auto& [sign, limit] : {std::pair(1.0, limits.lo), std::pair(-1.0, -limits.hi)}) {
      if (!std::isfinite(limit)) continue;
      Side side{{{}, -limit}, {}};
      side.form.add(sign, lifting.rows[k]);
      side.form.merge();
      for (const Entry& entry : side.form.entries) {
        if (is_integer(entry)) sides_of_[entry.column].push_back(static_cast<int>(sides_.size()));
        if (entry.column < variables) continue;
        const auto [place, is_new] = place_of.emplace(entry.column, static_cast<int>(terms_.size()));
        if (is_new) terms_.emplace_back(entry.column, Tape(lifting.tape, {lifting.step_of[entry.column]}));
        side.nonlinear.push_back(place->second);
      }
      sides_.push_back(std::move(side));
    }
  }
}

// Where a literal leaves `form >= room`, the row `form - room * literal >= 0` holds at both of its values. The next
// literal works on that row.
int BigMSeparator::cut(const Implications& implications, const std::vector<double>& point, CutPool& pool) {
  const Lifting& lifting = pool.lifting();
  if (sides_of_.empty()) read_rows(lifting);
  std::vector<Interval> ranges = pool.widest_ranges();
  std::map<int, Affine> tightened;
  std::vector<int> narrowed;
  const auto narrow = [&](int column, Interval range) {
    narrowed.push_back(column);
    if (!(range & ranges[column]).is_empty()) ranges[column] &= range;
  };
  for (int binary : implications.binaries) {
    if (!is_fractional(point[binary]) || sides_of_[binary].empty()) continue;
    for (const bool value : {false, true}) {
      const int literal = literal_of(binary, value);
      narrow(binary, value);
      for (const auto& bounds : implications.bounds[binary]) narrow(bounds.variable, bounds.when[value]);
      for (int other : implications.conflicts[literal]) narrow(variable_of(other), !value_of(other));
      for (int k : sides_of_[binary]) {
        for (int place : sides_[k].nonlinear) {
          auto& [column, tape] = terms_[place];
          if (tape.forward(ranges.data())) narrow(column, tape.values[tape.roots[0]]);
          pool.work += tape.cost();
        }
        const auto earlier = tightened.find(k);
        const Affine& row = earlier == tightened.end() ? sides_[k].form : earlier->second;
        const double room = least_value(row, ranges);
        pool.work += static_cast<double>(row.entries.size());
        if (!(room > least_room && room < infinity)) continue;
        Affine& form = tightened.try_emplace(k, row).first->second;
        for (Entry& entry : form.entries) {
          if (entry.column == binary) entry.weight += value ? -room : room;
        }
        if (!value) form.offset -= room;
      }
      pool.work += static_cast<double>(narrowed.size());
      for (int column : narrowed) ranges[column] = pool.widest_ranges()[column];
      narrowed.clear();
    }
  }
  int added = 0;
  for (const auto& [k, form] : tightened) added += pool.offer(form, point.data());
  return added;
}

}  // namespace hybrid
