#include "propagate/active_rows.hpp"

#include "tape/operations.hpp"

namespace hybrid {

ActiveRows::ActiveRows(const System& system, Scope scope) : graph_(system.graph) {
  std::vector<char> has_real, may_be_undefined;
  for (const Node& node : graph_.nodes) {
    bool is_real = node.op == Op::Variable && !system.variables[has_real.size()].is_discrete();
    bool is_risky = is_partial(node);
    graph_.for_arguments(node, [&](int below) { is_real |= has_real[below], is_risky |= may_be_undefined[below]; });
    has_real.push_back(is_real);
    may_be_undefined.push_back(is_risky);
  }
  const auto add = [&](const Row& row, Cause cause, int guard = -1, double value = 0) {
    const bool is_implied = row.inner == Interval::entire();
    if (row.is_unequal || row.outer.is_empty() || is_implied || !has_real[row.node]) return;
    if (scope != Scope::Equations || row.is_equation()) entries_.push_back({row, cause, guard, value});
  };
  const auto add_definition = [&](int variable, int node, Cause cause, int guard = -1, double value = 0) {
    if (!has_real[variable] && !has_real[node]) return;
    Row row;
    row.node = graph_.add_linear({{node, 1}, {variable, -1}}, 0, false);
    row.outer = row.inner = row.equals = 0;
    entries_.push_back({row, cause, guard, value});
  };
  for (int k = 0; k < static_cast<int>(system.rows.size()); ++k) {
    const Row& row = system.rows[k];
    if (row.defines < 0) {
      add(row, {Cause::Kind::Row, k});
    } else if (row.defines != system.objective || scope == Scope::Everything) {
      add_definition(row.defines, row.node, {Cause::Kind::Row, k});
    }
  }
  const std::size_t unconditional = entries_.size();
  for (int k = 0; k < static_cast<int>(system.reified.size()); ++k) {
    const Reified& reified = system.reified[k];
    add(reified.when_true, {Cause::Kind::Reified, k}, reified.variable, 1);
    // A comparison is also false where it is undefined.
    if (!may_be_undefined[reified.when_false.node])
      add(reified.when_false, {Cause::Kind::Reified, k}, reified.variable);
  }
  for (int k = 0; k < static_cast<int>(system.selections.size()); ++k) {
    const Selection& selection = system.selections[k];
    for (int option = 0; option < static_cast<int>(selection.options.size()); ++option) {
      add_definition(selection.variable, selection.options[option], {Cause::Kind::Selection, k}, selection.index,
                     option);
    }
  }
  has_guards_ = entries_.size() > unconditional;
}

RowSet& ActiveRows::in(const Store& store) {
  if (rows_ && !has_guards_) return *rows_;
  found_.clear();
  for (int k = 0; k < static_cast<int>(entries_.size()); ++k) {
    if (entries_[k].guard < 0 || store[entries_[k].guard] == entries_[k].value) found_.push_back(k);
  }
  if (rows_ && found_ == active_) return *rows_;
  active_ = found_;
  std::vector<Row> rows;
  for (int k : active_) rows.push_back(entries_[k].row);
  return rows_.emplace(graph_, rows);
}

}  // namespace hybrid
