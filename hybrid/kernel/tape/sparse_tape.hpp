// Several nodes as functions of some free variables, with their sparse Jacobian and the Hessian of a weighted sum of
// them. It works in plain doubles, for the local solver: nothing rigorous rests on it.
#pragma once

#include <utility>
#include <vector>

#include "tape/bends.hpp"
#include "tape/tape.hpp"

namespace hybrid {

// The places of a sparse matrix's entries.
struct Pattern {
  std::vector<int> rows, columns;
};

// Each step carries its gradient forward, on the free variables below it. The Hessian is then a sum of outer products,
// one for each second derivative of a step, weighed by that step's adjoint.
class SparseTape {
 public:
  // Column k is the variable `free[k]`, and the others keep their values in `point`. Throws std::bad_alloc if the
  // gradients would have more than `most_entries`.
  SparseTape(const Graph& whole, const std::vector<int>& roots, const double* point, const std::vector<int>& free,
             double most_entries);

  int column_count() const { return column_count_; }
  int root_count() const { return static_cast<int>(graph_.roots.size()); }
  std::size_t jacobian_size() const { return jacobian_size_; }
  bool is_affine(int root) const { return is_affine_[graph_.roots[root]]; }

  // The three below tell of the latest point. A value is NaN where it is undefined; a derivative is always finite.
  void move_to(const double* columns);
  void values(double* out) const;
  void jacobian(double* out);
  void hessian(const double* weights, double* out);

  // Both are sorted by row. The Hessian's is its lower triangle.
  Pattern jacobian_pattern() const;
  const Pattern& hessian_pattern();

  // Counts of operations.
  double value_cost = 0, jacobian_cost = 0, hessian_cost = 0;

 private:
  // weight * (gradient of left) * (gradient of right)', where the weight is a second derivative of `step`.
  struct Product {
    int step, left, right;
    double Bends::* bend;
  };
  struct Factor {
    int product, entry;
  };

  int support_size(int step) const { return starts_[step + 1] - starts_[step]; }
  bool is_fixed(int step) const { return support_size(step) == 0; }
  void add_support(int step, std::vector<int>& place);
  void add_products(int step);
  double value_of(int step) const;
  void differentiate(int step);
  void differentiate();

  Subgraph graph_;
  int column_count_;
  std::size_t jacobian_size_ = 0;
  std::vector<std::pair<int, int>> inputs_;  // a step and its column
  std::vector<int> moving_, curved_;         // the steps that depend on a column; those of them that are not affine
  std::vector<char> is_affine_;
  std::vector<BendAt> bend_at_;
  std::vector<double> weights_, values_, adjoints_;
  std::vector<std::pair<double, double>> slopes_;
  bool has_gradients_ = false;

  std::vector<int> starts_{0}, support_;  // the columns of each step's gradient, in increasing order
  std::vector<double> gradients_;
  std::vector<int> target_starts_{0}, targets_;  // where each entry of a step's arguments goes in its own gradient

  std::vector<Product> products_;
  std::vector<std::vector<Factor>> factors_;  // for each column, the products whose left gradient has it
  Pattern hessian_;
};

}  // namespace hybrid
