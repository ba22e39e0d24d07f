// The columns of a lifting that are products of two others, and the cuts that tie them together.
#pragma once

#include <memory>

#include "separate/separator.hpp"

namespace hybrid {

struct Product {
  int other, column;
};

// For each column, its products in the order of the other factor. A square is its product with itself.
using Products = std::vector<std::vector<Product>>;
Products products_of(const Lifting& lifting);

// The column of a product, or -1.
int find_product(const Products& products, int first, int second);

// A linear row times a column's distance from a bound: the reformulation-linearisation technique of Sherali and Adams.
std::shared_ptr<Separator> rlt_separator(When when);

// The odd-cycle inequalities of Barahona and Mahjoub and of Padberg, on columns with bounds.
std::shared_ptr<Separator> cycle_separator(When when);

// Planes of the cone in which squares and their mixed products lie.
std::shared_ptr<Separator> minor_separator(When when);

// (sum - k) * (sum - k - 1) >= 0, for a sum of integers whose products all have columns.
std::shared_ptr<Separator> square_separator(When when);

}  // namespace hybrid
