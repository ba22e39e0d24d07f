// Adding global constraints to a system.
#include <algorithm>
#include <functional>

#include "bindings/common.hpp"
#include "domain/system.hpp"

namespace hybrid {
namespace {

using namespace nb::literals;

using Pairs = std::vector<std::pair<int, std::int64_t>>;

constexpr std::int64_t largest_exact = std::int64_t{1} << 53;

void require(bool holds, const char* complaint) {
  if (!holds) throw std::invalid_argument(complaint);
}

void require_integer(const System& system, int variable) {
  require_index(variable, system.variables.size());
  require(system.variables[variable].is_integer, "not an integer variable");
}

void require_within(const Values& values, std::int64_t limit) {
  for (std::int64_t value : values) require(-limit <= value && value <= limit, "a number is too large");
}

void require_listed(const Values& values) {
  require_within(values, largest_listed);
  require(std::adjacent_find(values.begin(), values.end(), std::greater_equal()) == values.end(),
          "the values must increase");
}

Terms to_terms(const System& system, const Pairs& pairs, std::int64_t largest_offset) {
  Terms terms;
  for (const auto& [variable, offset] : pairs) {
    require_integer(system, variable);
    require_within({offset}, largest_offset);
    terms.push_back({variable, offset});
  }
  return terms;
}

void require_all_different(System& system, const Pairs& terms, const Values& exceptions, Strength strength) {
  require_listed(exceptions);
  system.filters.all_different.push_back({to_terms(system, terms, largest_exact), exceptions, strength});
}

void require_hull(System& system, const Pairs& terms, const std::vector<Bounds>& sums) {
  require(sums.size() == terms.size(), "each size of a subset needs its limits");
  Hull hull{to_terms(system, terms, largest_exact), {}, {}};
  for (const auto& [least, most] : sums) {
    require(least < infinity && most > -infinity, "a limit is NaN, or infinite on the wrong side");
    hull.least.push_back(least), hull.most.push_back(most);
  }
  system.filters.hulls.push_back(std::move(hull));
}

void require_cardinality(System& system, const Pairs& terms, const Values& counted, const Pairs& least,
                         const Pairs& most, bool is_closed) {
  require_listed(counted);
  require(least.size() == counted.size() && most.size() == counted.size(), "each counted value needs its limits");
  const auto convert = [&](const Pairs& pairs) { return to_terms(system, pairs, largest_listed); };
  system.filters.cardinalities.push_back({convert(terms), convert(least), convert(most), counted, is_closed});
}

void require_table(System& system, const std::vector<int>& variables, std::vector<Values> rows, bool is_allowed) {
  for (int variable : variables) {
    require_integer(system, variable);
    require(std::count(variables.begin(), variables.end(), variable) == 1, "a variable occurs twice");
  }
  for (const Values& row : rows) {
    require(row.size() == variables.size(), "a row has the wrong length");
    require_within(row, 2 * largest_listed);  // there is no offset to leave room for
  }
  std::sort(rows.begin(), rows.end());
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  system.filters.tables.push_back({variables, std::move(rows), is_allowed});
}

}  // namespace

void bind_filters(nb::module_& module) {
  module.attr("LARGEST_LISTED") = largest_listed;

  nb::enum_<Strength>(module, "Strength", "What an all-different does besides removing the values of fixed terms.")
      .value("ELIMINATION", Strength::Elimination)
      .value("UNION_COUNT", Strength::UnionCount)
      .value("INTERVALS", Strength::Intervals)
      .value("MATCHING", Strength::Matching);

  nb::borrow<nb::class_<System>>(module.attr("System"))
      .def("require_all_different", require_all_different, "terms"_a, "exceptions"_a = Values(),
           "strength"_a = Strength::Intervals, "A term is a variable and an offset.")
      .def("require_hull", require_hull, "terms"_a, "sums"_a,
           "Any k terms have a sum within `sums[k - 1]`. The other constraints must imply it.")
      .def("require_cardinality", require_cardinality, "terms"_a, "counted"_a, "least"_a, "most"_a, "is_closed"_a)
      .def("require_table", require_table, "variables"_a, "rows"_a, "is_allowed"_a)
      .def(
          "use_forward_checking", [](System& system) { system.filters.is_forward_checking = true; },
          "Makes the finite-domain filters act only from fixed variables.");
}

}  // namespace hybrid
