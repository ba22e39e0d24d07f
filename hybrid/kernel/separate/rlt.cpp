#include <type_traits>
#include <utility>

#include "separate/products.hpp"

namespace hybrid {
namespace {

constexpr double largest_bound = 1e7;
constexpr double work_of_a_column = 200;  // in one call
constexpr int longest_rest = 50;          // calls
constexpr std::size_t most_cuts = 400;

class RltSeparator : public Separator {
 public:
  RltSeparator() : Separator(When::Always, "rlt") {}

  int separate(const std::vector<double>& point, Simplex*, CutPool& pool) override {
    const Lifting& lifting = pool.lifting();
    if (!is_prepared_) prepare(pool);
    if (pairs_.empty() || rest_-- > 0) return 0;
    std::vector<std::pair<double, Affine>> found;
    const double stop = pool.work + work_of_a_column * (100 + lifting.column_count());
    for (std::size_t tried = 0; tried < pairs_.size() && pool.work < stop; ++tried) {
      const Pair& pair = pairs_[next_++ % pairs_.size()];
      pool.work += 5 + 0.5 * static_cast<double>(pair.products.size());
      if (!is_inexact(lifting, pair, point)) continue;
      for (const double row_sign : {1.0, -1.0}) {
        for (const double factor_sign : {1.0, -1.0}) {
          const auto shortfall = violation(pool, pair, row_sign, factor_sign, point);
          if (shortfall > least_efficacy) found.emplace_back(shortfall, cut(pool, pair, row_sign, factor_sign, point));
        }
      }
    }
    std::stable_sort(found.begin(), found.end(), [](const auto& a, const auto& b) { return a.first > b.first; });
    found.resize(std::min(found.size(), most_cuts));
    int added = 0;
    for (const auto& each : found) added += pool.add_cut(each.second, point.data());
    failures_ = added > 0 ? 0 : failures_ + 1;
    rest_ = std::min(longest_rest, failures_ / 8);
    return added;
  }

 private:
  static constexpr int missing = -1;

  struct Pair {
    int row, factor;
    std::vector<int> products;  // for each entry of the row, the column of its product with the factor
  };

  // A pair is worth trying if a third of its products have columns.
  void prepare(CutPool& pool) {
    is_prepared_ = true;
    const Lifting& lifting = pool.lifting();
    const Products products = products_of(lifting);
    const std::vector<int> twins = twins_in(lifting, products);  // whose bounds say little
    std::vector<int> known(lifting.column_count()), factors;
    for (std::size_t row = 0; row < lifting.rows.size(); ++row) {
      const auto& entries = lifting.rows[row].entries;
      for (const Entry& entry : entries) {
        for (const Product& product : products[entry.column]) {
          if (known[product.other]++ == 0) factors.push_back(product.other);
        }
      }
      for (int factor : factors) {
        const std::size_t count = std::exchange(known[factor], 0);
        if (entries.size() > 3 * count || twins[factor] >= 0 || room_ < entries.size()) continue;
        Pair pair{static_cast<int>(row), factor, {}};
        for (const Entry& entry : entries) pair.products.push_back(find_product(products, factor, entry.column));
        room_ -= entries.size();
        pool.work += 2 * static_cast<double>(entries.size());
        pairs_.push_back(std::move(pair));
      }
      factors.clear();
    }
  }

  // The cut is a product of two true inequalities, so the point meets it if its products are exact.
  static bool is_inexact(const Lifting& lifting, const Pair& pair, const std::vector<double>& point) {
    const auto& entries = lifting.rows[pair.row].entries;
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (pair.products[k] == missing) continue;
      if (std::fabs(point[pair.products[k]] - point[pair.factor] * point[entries[k].column]) > 1e-6) return true;
    }
    return false;
  }

  // Multiplies out (row_sign * (row - side)) * (factor_sign * (factor - bound)) >= 0. It calls add(column, weight) for
  // each term, with -1 for the constant. The numbers are doubles for a first look, and intervals for the cut.
  template <class Number, class Add>
  static bool multiply(const CutPool& pool, const Pair& pair, double row_sign, double factor_sign,
                       const std::vector<double>& point, Add add) {
    const Lifting& lifting = pool.lifting();
    const auto number = [](Interval x) {
      if constexpr (std::is_same_v<Number, double>) {
        return x.hi;
      } else {
        return x;
      }
    };
    const Affine& row = lifting.rows[pair.row];
    const Interval range = factor_sign * lifting.ranges[pair.factor];
    const double side = (row_sign * lifting.sides[pair.row]).lo;
    if (!(std::fabs(side) < 1e12 && std::fabs(range.lo) < largest_bound) || range.is_point()) return false;
    const auto add_distance = [&](Number weight) {  // of the factor from its bound
      add(pair.factor, weight * factor_sign);
      add(-1, -weight * range.lo);
    };
    const double distance = factor_sign * point[pair.factor] - range.lo, width = range.width();
    add_distance(row_sign * number(row.offset) - side);
    for (std::size_t k = 0; k < row.entries.size(); ++k) {
      const int column = row.entries[k].column;
      const Number weight = row_sign * number(row.entries[k].weight);
      const bool is_own_square =
          column == pair.factor && lifting.node_of(column).is_integer && lifting.ranges[column] == Interval(0, 1);
      if (is_own_square || pair.products[k] != missing) {
        add(is_own_square ? column : pair.products[k], weight * factor_sign);
        add(column, -weight * range.lo);
        continue;
      }
      // McCormick's planes bound term * distance from above.
      const Interval term = row_sign * row.entries[k].weight * lifting.ranges[column];
      const double value = row_sign * row.entries[k].weight.hi * point[column];
      const bool has_top = std::fabs(term.hi) < largest_bound;
      const bool has_bottom = std::fabs(term.lo) < largest_bound && width < largest_bound;
      if (has_top && (!has_bottom || term.hi * distance <= term.lo * distance + width * (value - term.lo))) {
        add_distance(term.hi);
      } else if (has_bottom) {
        add_distance(term.lo);
        add(column, weight * width);
        add(-1, -Number(term.lo) * width);
      } else {
        return false;
      }
    }
    return true;
  }

  static double violation(CutPool& pool, const Pair& pair, double row_sign, double factor_sign,
                          const std::vector<double>& point) {
    double sum = 0, square = 1e-12;
    const bool has_cut = multiply<double>(pool, pair, row_sign, factor_sign, point, [&](int column, double weight) {
      sum += weight * (column < 0 ? 1 : point[column]);
      if (column >= 0) square += weight * weight;
    });
    pool.work += 2 + (has_cut ? static_cast<double>(pair.products.size()) : 0);
    return has_cut ? -sum / std::sqrt(square) : 0;
  }

  static Affine cut(CutPool& pool, const Pair& pair, double row_sign, double factor_sign,
                    const std::vector<double>& point) {
    Affine form;
    multiply<Interval>(pool, pair, row_sign, factor_sign, point, [&](int column, Interval weight) {
      if (column < 0) {
        form.offset += weight;
      } else if (weight != Interval(0)) {
        form.entries.push_back({column, weight});
      }
    });
    form.merge();
    // An equation's slack leaves weights that only trouble an LP solver. They go, at their worst.
    const auto& ranges = pool.lifting().ranges;
    const auto goes = [&](const Entry& entry) {
      const Interval term = entry.weight * ranges[entry.column];
      const bool is_small = entry.weight.mag() < 1e-8 && term.width() < 1e-6;
      if (is_small) form.offset += term.hi;
      return is_small;
    };
    form.entries.erase(std::remove_if(form.entries.begin(), form.entries.end(), goes), form.entries.end());
    pool.work += 30 + 10 * static_cast<double>(pair.products.size());
    return form;
  }

  bool is_prepared_ = false;
  int failures_ = 0, rest_ = 0;   // it skips more calls the longer it has found nothing
  std::size_t room_ = 4'000'000;  // entries
  std::vector<Pair> pairs_;
  std::size_t next_ = 0;  // a call that runs out of work leaves the rest to the next one
};

}  // namespace

std::shared_ptr<Separator> rlt_separator() { return std::make_shared<RltSeparator>(); }

}  // namespace hybrid
