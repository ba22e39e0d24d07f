#include "tape/sparse_tape.hpp"

#include <algorithm>
#include <new>

#include "tape/point_tape.hpp"

namespace hybrid {
namespace {

constexpr double steep = 1e8;  // stands for a vertical tangent
constexpr int cost_of_libm_call = 8;

double finite(double x) { return std::isfinite(x) ? x : std::isnan(x) ? 0 : std::copysign(steep, x); }

}  // namespace

SparseTape::SparseTape(const Graph& whole, const std::vector<int>& roots, const double* point,
                       const std::vector<int>& free, double most_entries)
    : graph_(whole, roots),
      column_count_(static_cast<int>(free.size())),
      is_affine_(graph_.size(), true),
      bend_at_(graph_.size()),
      values_(graph_.size()),
      adjoints_(graph_.size()),
      slopes_(graph_.size()) {
  std::vector<int> column_of(whole.variable_count, -1), place(free.size(), -1);
  for (int column = 0; column < column_count_; ++column) column_of.at(free[column]) = column;
  for (const Term& term : graph_.terms) weights_.push_back(term.weight.mid());
  for (int step = 0; step < graph_.variable_count; ++step) {
    values_[step] = point[graph_.variables[step]];
    if (const int column = column_of[graph_.variables[step]]; column >= 0) {
      inputs_.emplace_back(step, column);
      support_.push_back(column);
    }
    starts_.push_back(static_cast<int>(support_.size()));
    target_starts_.push_back(0);
  }
  for (int step = graph_.variable_count; step < graph_.size(); ++step) {
    values_[step] = value_of(step);
    add_support(step, place);
    if (static_cast<double>(targets_.size()) > most_entries) throw std::bad_alloc();
    if (is_fixed(step)) continue;
    const Node& node = graph_.nodes[step];
    moving_.push_back(step);
    value_cost += node.op == Op::Linear ? 1 + node.b - node.a : node.op == Op::Mul ? 2 : cost_of_libm_call;
    is_affine_[step] = node.op == Op::Linear || (node.op == Op::Mul && is_fixed(node.a)) ||
                       ((node.op == Op::Mul || node.op == Op::Div) && is_fixed(node.b));
    if (!is_affine_[step]) add_products(step);
    graph_.for_arguments(node, [&](int argument) { is_affine_[step] &= is_affine_[argument]; });
    if (is_affine_[step]) continue;
    curved_.push_back(step);
    jacobian_cost += cost_of_libm_call + target_starts_[step + 1] - target_starts_[step];
  }
  for (int root : graph_.roots) jacobian_size_ += support_size(root);
  jacobian_cost += static_cast<double>(jacobian_size_);
  hessian_cost += value_cost;
  gradients_.assign(support_.size(), 1.0);
  for (int step : moving_) differentiate(step);  // for good, where it is affine
}

// `place` is scratch space: all -1 before and after.
void SparseTape::add_support(int step, std::vector<int>& place) {
  const int first = starts_[step];
  const auto for_columns = [&](auto visit) {
    graph_.for_arguments(graph_.nodes[step], [&](int argument) {
      for (int k = starts_[argument]; k < starts_[argument + 1]; ++k) visit(support_[k]);
    });
  };
  for_columns([&](int column) {
    if (std::exchange(place[column], 0) < 0) support_.push_back(column);
  });
  const int last = static_cast<int>(support_.size());
  std::sort(support_.begin() + first, support_.end());
  for (int k = first; k < last; ++k) place[support_[k]] = k;
  for_columns([&](int column) { targets_.push_back(place[column]); });
  for (int k = first; k < last; ++k) place[support_[k]] = -1;
  starts_.push_back(last);
  target_starts_.push_back(static_cast<int>(targets_.size()));
}

void SparseTape::add_products(int step) {
  const Node& node = graph_.nodes[step];
  const auto add = [&](int left, int right, double Bends::* bend) {
    if (is_fixed(left) || is_fixed(right)) return;
    products_.push_back({step, left, right, bend});
    hessian_cost += cost_of_libm_call + support_size(left) * (1 + 0.5 * support_size(right));
  };
  if (node.op == Op::Call && !(bend_at_[step] = find_bend(*node.function))) return;
  if (node.op == Op::Min || node.op == Op::Max || node.op == Op::FloorDiv || node.op == Op::Mod) return;
  if (node.op != Op::Mul && node.op != Op::Div) add(node.a, node.a, &Bends::aa);
  if (node.is_unary()) return;
  add(node.a, node.b, &Bends::ab);
  add(node.b, node.a, &Bends::ab);
  if (node.op != Op::Mul) add(node.b, node.b, &Bends::bb);
}

double SparseTape::value_of(int step) const {
  const Node& node = graph_.nodes[step];
  if (node.op != Op::Linear) return value_at(node, values_[node.a], values_[node.b]);
  double sum = node.offset.mid();
  for (int k = node.a; k < node.b; ++k) sum += weights_[k] * values_[graph_.terms[k].node];
  return sum;
}

void SparseTape::move_to(const double* columns) {
  const auto is_there = [&](std::pair<int, int> input) { return values_[input.first] == columns[input.second]; };
  if (std::all_of(inputs_.begin(), inputs_.end(), is_there)) return;
  for (const auto& [step, column] : inputs_) values_[step] = columns[column];
  for (int step : moving_) values_[step] = value_of(step);
  has_gradients_ = false;
}

void SparseTape::values(double* out) const {
  for (int root : graph_.roots) *out++ = values_[root];
}

void SparseTape::differentiate(int step) {
  const Node& node = graph_.nodes[step];
  std::fill(gradients_.begin() + starts_[step], gradients_.begin() + starts_[step + 1], 0.0);
  const int* target = targets_.data() + target_starts_[step];
  const auto add = [&](int argument, double slope) {
    for (int k = starts_[argument]; k < starts_[argument + 1]; ++k) gradients_[*target++] += slope * gradients_[k];
  };
  if (node.op == Op::Linear) {
    for (int k = node.a; k < node.b; ++k) add(graph_.terms[k].node, weights_[k]);
    return;
  }
  const auto [along_a, along_b] = slopes_at(node, values_[node.a], values_[node.b], values_[step]);
  slopes_[step] = {finite(along_a), finite(along_b)};
  add(node.a, slopes_[step].first);
  if (!node.is_unary()) add(node.b, slopes_[step].second);
}

void SparseTape::differentiate() {
  if (std::exchange(has_gradients_, true)) return;
  for (int step : curved_) differentiate(step);
}

void SparseTape::jacobian(double* out) {
  differentiate();
  for (int root : graph_.roots) {
    for (int k = starts_[root]; k < starts_[root + 1]; ++k) *out++ = finite(gradients_[k]);
  }
}

Pattern SparseTape::jacobian_pattern() const {
  Pattern pattern;
  for (int row = 0; row < root_count(); ++row) {
    const int root = graph_.roots[row];
    pattern.rows.insert(pattern.rows.end(), support_size(root), row);
    pattern.columns.insert(pattern.columns.end(), support_.begin() + starts_[root],
                           support_.begin() + starts_[root + 1]);
  }
  return pattern;
}

const Pattern& SparseTape::hessian_pattern() {
  if (!factors_.empty()) return hessian_;
  factors_.resize(column_count_);
  for (int k = 0; k < static_cast<int>(products_.size()); ++k) {
    const int left = products_[k].left;
    for (int entry = starts_[left]; entry < starts_[left + 1]; ++entry) factors_[support_[entry]].push_back({k, entry});
  }
  std::vector<int> seen_in(column_count_, -1);
  for (int row = 0; row < column_count_; ++row) {
    for (const Factor& factor : factors_[row]) {
      const int right = products_[factor.product].right;
      for (int k = starts_[right]; k < starts_[right + 1] && support_[k] <= row; ++k) {
        if (std::exchange(seen_in[support_[k]], row) != row) hessian_.columns.push_back(support_[k]);
      }
    }
    std::sort(hessian_.columns.begin() + static_cast<std::ptrdiff_t>(hessian_.rows.size()), hessian_.columns.end());
    hessian_.rows.resize(hessian_.columns.size(), row);
  }
  return hessian_;
}

void SparseTape::hessian(const double* weights, double* out) {
  const Pattern& pattern = hessian_pattern();
  differentiate();
  std::fill(adjoints_.begin(), adjoints_.end(), 0.0);
  for (int root : graph_.roots) adjoints_[root] += *weights++;
  for (auto step = curved_.rbegin(); step != curved_.rend(); ++step) {
    const Node& node = graph_.nodes[*step];
    const double adjoint = adjoints_[*step];
    if (node.op == Op::Linear) {
      for (int k = node.a; k < node.b; ++k) adjoints_[graph_.terms[k].node] += adjoint * weights_[k];
    } else {
      adjoints_[node.a] += adjoint * slopes_[*step].first;
      adjoints_[node.b] += adjoint * slopes_[*step].second;
    }
  }

  std::vector<double> sizes;
  sizes.reserve(products_.size());
  for (const Product& product : products_) {
    const Node& node = graph_.nodes[product.step];
    const double a = values_[node.a], b = values_[node.b];
    const double bend =
        node.op == Op::Call ? bend_at_[product.step](a) : bends_at(node, a, b, values_[product.step]).*product.bend;
    sizes.push_back(adjoints_[product.step] * finite(bend));
  }

  // Row by row, as in Gustavson's product of sparse matrices.
  std::vector<double> sums(column_count_);
  std::size_t next = 0;
  for (int row = 0; row < column_count_; ++row) {
    for (const Factor& factor : factors_[row]) {
      const int right = products_[factor.product].right;
      const double size = sizes[factor.product] * gradients_[factor.entry];
      for (int k = starts_[right]; k < starts_[right + 1] && support_[k] <= row; ++k)
        sums[support_[k]] += size * gradients_[k];
    }
    for (; next < pattern.rows.size() && pattern.rows[next] == row; ++next)
      out[next] = finite(std::exchange(sums[pattern.columns[next]], 0.0));
  }
}

}  // namespace hybrid
