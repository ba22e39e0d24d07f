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

// For a part of a complex number, the other part; else -1. The two have products with the same columns and none with
// each other, and a row adds their squares.
std::vector<int> twins_in(const Lifting& lifting, const Products& products);

// A linear row times a column's distance from a bound: the reformulation-linearisation technique of Sherali and Adams.
std::shared_ptr<Separator> rlt_separator();

// The odd-cycle inequalities of Barahona and Mahjoub and of Padberg, on columns with bounds.
std::shared_ptr<Separator> cycle_separator();

// Planes of the cone in which squares and their mixed products lie.
std::shared_ptr<Separator> minor_separator();

// The same for the products of two complex numbers.
std::shared_ptr<Separator> phasor_separator();

// (sum - k) * (sum - k - 1) >= 0, for a sum of integers whose products all have columns.
std::shared_ptr<Separator> square_separator();

}  // namespace hybrid
