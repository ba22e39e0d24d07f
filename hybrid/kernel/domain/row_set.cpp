#include "domain/row_set.hpp"

#include <algorithm>
#include <functional>

#include "tape/operations.hpp"

namespace hybrid {
namespace {

constexpr int highest_chain_cost =
    20'000'000;  // many rows over one large term take quadratic room; the rest are left out

std::vector<int> nodes_of(const std::vector<Row>& rows) {
  std::vector<int> nodes;
  for (const Row& row : rows) nodes.push_back(row.node);
  return nodes;
}

}  // namespace

RowSet::RowSet(const Graph& whole, const std::vector<Row>& rows)
    : Tape(whole, nodes_of(rows)), slopes(nodes.size()), adjoints_(nodes.size()) {
  std::vector<std::size_t> last_line(nodes.size(), rows.size());
  for (std::size_t k = 0; k < rows.size() && chain_cost < highest_chain_cost; ++k) {
    Line& line = lines.emplace_back();
    line.row = rows[k];
    line.row.node = roots[k];
    const auto reach = [&](int step) {
      ++chain_cost;
      if (last_line[step] == k) return;
      last_line[step] = k;
      (step < variable_count ? line.columns : line.steps).push_back(step);
    };
    reach(roots[k]);
    for (std::size_t next = 0; next < line.steps.size(); ++next) for_arguments(nodes[line.steps[next]], reach);
    std::sort(line.steps.begin(), line.steps.end(), std::greater<>());
    std::sort(line.columns.begin(), line.columns.end());
  }
  is_whole = lines.size() == rows.size();
}

bool RowSet::impose() {
  for (const Line& line : lines) {
    if (!restrict(line.row.node, line.row.outer)) return false;
  }
  return backward();
}

bool RowSet::is_defined_everywhere(const Line& line) const {
  return std::all_of(line.steps.begin(), line.steps.end(), [this](int step) { return is_defined_at(step); });
}

void RowSet::differentiate() {
  for (int step = variable_count; step < size(); ++step) {
    const Node& node = nodes[step];
    if (node.is_nonlinear()) slopes[step] = partials(node, values[node.a], values[node.b]);
  }
}

const std::vector<Interval>& RowSet::chain(const Line& line) {
  for (int step : line.steps) adjoints_[step] = 0;
  for (int column : line.columns) adjoints_[column] = 0;
  adjoints_[line.row.node] = 1;
  for (int step : line.steps) {
    const Node& node = nodes[step];
    const Interval own = adjoints_[step];
    const auto pass_on = [&](int argument, Interval slope) {
      adjoints_[argument] = plus(adjoints_[argument], scaled(slope, own));
    };
    if (node.op == Op::Linear) {
      for (int k = node.a; k < node.b; ++k) pass_on(terms[k].node, terms[k].weight);
    } else {
      pass_on(node.a, slopes[step].first);
      if (!node.is_unary()) pass_on(node.b, slopes[step].second);
    }
  }
  return adjoints_;
}

}  // namespace hybrid
