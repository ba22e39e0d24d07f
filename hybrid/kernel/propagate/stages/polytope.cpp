// The safe linear relaxation as a contractor. Each row becomes a linear one over the variables and the errors of its
// nonlinear terms. A term that several rows share has one error in all of them, so that it can cancel.
#include <algorithm>

#include "propagate/active_rows.hpp"
#include "propagate/contractor.hpp"
#include "propagate/stages/affine.hpp"
#include "propagate/stages/stage.hpp"
#include "propagate/stages/tableau.hpp"

namespace hybrid {
namespace {

constexpr double moderate = 1e100;
constexpr double most_entries = 1e6;  // of the dense table

class Polytope : public Stage {
 public:
  explicit Polytope(const System& system) : active_(system, ActiveRows::Scope::Everything) {}

  bool narrow(Contractor& contractor) override {
    Store& store = contractor.store;
    RowSet& rows = active_.in(store);
    if (static_cast<double>(rows.lines.size()) * rows.variable_count > most_entries) return true;
    contractor.work += 4 * rows.cost() + 2 * rows.chain_cost;
    if (!rows.forward(store.box.bounds.data()) || !rows.impose()) return false;
    const int moving = choose_columns(rows);
    if (static_cast<double>(rows.lines.size()) * static_cast<double>(columns_.size()) <= most_entries && moving > 0) {
      tableau_.reset(static_cast<int>(columns_.size()), static_cast<int>(rows.lines.size()));
      for (const RowSet::Line& line : rows.lines) {
        if (!add_line(rows, line)) return false;
      }
      tableau_.operations = 0;
      const bool is_alive = tableau_.narrow(moving, contractor.deadline);
      contractor.work += static_cast<std::uint64_t>(tableau_.operations / 16);
      if (!is_alive) return false;
      for (int k = 0; k < moving; ++k) {
        rows.values[columns_[k].step] &= columns_[k].centre + columns_[k].radius * tableau_.range(k);
      }
    }
    for (int step = 0; step < rows.variable_count; ++step) {
      if (!store.narrow(rows.variables[step], rows.values[step])) return false;
    }
    return true;
  }

 private:
  // A variable or an error, as centre + radius * t for a t in [-1, 1].
  struct Column {
    int step;
    double centre, radius;
  };

  // Linearises each operation, and returns how many of the columns are variables. Those come first.
  int choose_columns(RowSet& rows) {
    free_parts_.resize(rows.size());
    column_of_.assign(rows.size(), -1);
    users_.assign(rows.size(), 0);
    for (const RowSet::Line& line : rows.lines) {
      for (int step : line.steps) ++users_[step];
    }
    columns_.clear();
    int moving = 0;
    for (int step = 0; step < rows.size(); ++step) {
      const Node& node = rows.nodes[step];
      Interval& part = free_parts_[step];
      part = node.op == Op::Linear ? node.offset : rows.values[step];
      if (node.is_nonlinear()) {
        const AffineForm form = affine_form(node, rows.values[node.a], rows.values[node.b], part);
        rows.slopes[step] = {form.along_a, form.along_b};
        part = form.error;
      }
      const bool is_wanted = node.op == Op::Variable || (node.is_nonlinear() && users_[step] > 1);
      if (!is_wanted || part.is_point() || part.mag() > moderate) continue;
      const double centre = part.mid();
      column_of_[step] = static_cast<int>(columns_.size());
      columns_.push_back({step, centre, std::max(sub_up(part.hi, centre), sub_up(centre, part.lo))});
      moving += node.op == Op::Variable;
    }
    return moving;
  }

  // The line's value is the sum, over the steps below it, of what the chain rule gives times the step's free part.
  bool add_line(RowSet& rows, const RowSet::Line& line) {
    const std::vector<Interval>& adjoints = rows.chain(line);
    Interval side = rows.values[line.row.node];
    double size = 0;
    weights_.clear();
    for (const std::vector<int>* steps : {&line.columns, &line.steps}) {
      for (int step : *steps) {
        const int column = column_of_[step];
        side -= scaled(column < 0 ? free_parts_[step] : columns_[column].centre, adjoints[step]);
        if (column < 0) continue;
        weights_.emplace_back(column, scaled(columns_[column].radius, adjoints[step]));
        size += weights_.back().second.mag();
      }
    }
    if (!(1 / moderate < size && size < moderate)) return true;
    const Interval scale = 1 / size;
    double* row = tableau_.next_row();
    double doubt = 0;
    for (const auto& [column, weight] : weights_) {
      const Interval range = scaled(scale, weight);
      row[column] = range.mag() < 1e-30 ? 0 : range.hi;
      doubt = add_up(doubt, (range - row[column]).mag());
    }
    return tableau_.add_row(scaled(scale, side) + Interval(-doubt, doubt));
  }

  ActiveRows active_;
  Tableau tableau_;
  std::vector<Column> columns_;
  std::vector<Interval> free_parts_;  // by step: a variable's range, a sum's offset, or an operation's error
  std::vector<int> column_of_, users_;
  std::vector<std::pair<int, Interval>> weights_;
};

}  // namespace

std::unique_ptr<Stage> make_polytope(const System& system) { return std::make_unique<Polytope>(system); }

}  // namespace hybrid
