#include "propagate/journal.hpp"

#include "bindings/common.hpp"

namespace hybrid {
namespace {

using Hole = std::pair<std::int64_t, std::int64_t>;

std::vector<std::tuple<int, double, double, std::vector<Hole>>> to_rows(const std::vector<Journal::Domain>& domains) {
  std::vector<std::tuple<int, double, double, std::vector<Hole>>> rows;
  for (const Journal::Domain& domain : domains) {
    std::vector<Hole> holes;
    for (Interval hole : domain.holes) {
      holes.emplace_back(static_cast<std::int64_t>(hole.lo), static_cast<std::int64_t>(hole.hi));
    }
    rows.emplace_back(domain.variable, domain.bounds.lo, domain.bounds.hi, std::move(holes));
  }
  return rows;
}

}  // namespace

void bind_journal(nb::module_& module) {
  using namespace nb::literals;
  using Entry = Journal::Entry;

  nb::enum_<Journal::Step>(module, "Step")
      .value("NARROWED", Journal::Step::Narrowed)
      .value("FAILED", Journal::Step::Failed)
      .value("ENTERED", Journal::Step::Entered)
      .value("LEFT", Journal::Step::Left);

  nb::enum_<Fate>(module, "Fate")
      .value("REFUTED", Fate::Refuted)
      .value("CLOSED", Fate::Closed)
      .value("LEAF", Fate::Leaf)
      .value("SPLIT", Fate::Split);

  nb::class_<Entry>(module, "Entry")
      .def_ro("step", &Entry::step)
      .def_prop_ro(
          "domains", [](const Entry& entry) { return to_rows(entry.domains); },
          "Those that the cause narrowed. For each: the variable, its bounds and its holes.")
      .def_prop_ro(
          "given", [](const Entry& entry) { return to_rows(entry.given); },
          "Likewise, those that have changed otherwise since the entry before.")
      .def_prop_ro("cause",
                   [](const Entry& entry) {
                     return std::make_tuple(entry.cause.kind, entry.cause.index, std::string(entry.cause.method));
                   })
      .def_ro("fate", &Entry::fate)
      .def_ro("node", &Entry::node)
      .def_ro("parent", &Entry::parent)
      .def_ro("variable", &Entry::variable)
      .def_prop_ro("range", [](const Entry& entry) { return to_bounds(entry.range); });

  nb::class_<Journal>(module, "Journal", "What a contractor and its search did, entry by entry.")
      .def(nb::init<Contractor&>(), "contractor"_a, nb::keep_alive<1, 2>())
      .def("pop", &Journal::pop)
      .def("forget", &Journal::forget)
      .def("close", &Journal::close)
      .def_ro("has_overflowed", &Journal::has_overflowed);
}

}  // namespace hybrid
