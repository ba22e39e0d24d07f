#include "separate/products.hpp"

namespace hybrid {

Products products_of(const Lifting& lifting) {
  Products products(lifting.column_count());
  const auto column_of = [](const Affine& form) {
    const bool is_plain =
        form.entries.size() == 1 && form.entries[0].weight == Interval(1) && form.offset == Interval(0);
    return is_plain ? form.entries[0].column : -1;
  };
  for (int column = lifting.tape.variable_count; column < lifting.column_count(); ++column) {
    const Node& node = lifting.node_of(column);
    const bool is_square = node.op == Op::Power && node.exponent == 2;
    if (!is_square && !lifting.is_product(column)) continue;
    const auto forms = lifting.argument_forms(column);
    const int first = column_of(*forms.first), second = is_square ? first : column_of(*forms.second);
    if (first < 0 || second < 0) continue;
    products[first].push_back({second, column});
    if (first != second) products[second].push_back({first, column});
  }
  for (auto& own : products) {
    std::sort(own.begin(), own.end(),
              [](Product a, Product b) { return std::pair(a.other, a.column) < std::pair(b.other, b.column); });
  }
  return products;
}

int find_product(const Products& products, int first, int second) {
  const auto& own = products[first];
  const auto at = std::partition_point(own.begin(), own.end(), [second](Product p) { return p.other < second; });
  return at != own.end() && at->other == second ? at->column : -1;
}

}  // namespace hybrid
