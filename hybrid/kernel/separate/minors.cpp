// Each cut here is a sum of squares, multiplied out. Doubles choose its coefficients, and any choice is valid.
#include <array>

#include "separate/products.hpp"

namespace hybrid {
namespace {

constexpr std::size_t most_minors = 20'000;
constexpr std::size_t most_neighbours = 64;  // of a column that may be a part of a complex number

// The eigenvector of a symmetric matrix's lower eigenvalue, if that is clearly negative.
std::optional<std::array<double, 2>> negative_direction(double p, double q, double mixed) {
  const double least = (p + q - std::hypot(p - q, 2 * mixed)) / 2;
  if (!(least < -least_efficacy) || mixed == 0) return std::nullopt;
  const double x = p < q ? least - q : mixed, y = p < q ? mixed : least - p, length = std::hypot(x, y);
  return std::array<double, 2>{x / length, y / length};
}

// The products of two columns that both have squares too.
struct Mixed {
  explicit Mixed(const Lifting& lifting) : products(products_of(lifting)), neighbours(products.size()) {
    for (int x = 0; x < lifting.column_count(); ++x) {
      for (const Product& product : products[x]) {
        const int y = product.other;
        if (y != x && of(x, x) >= 0 && of(y, y) >= 0) neighbours[x].push_back(y);
      }
    }
    twins = twins_in(lifting, products);
  }

  int of(int first, int second) const { return find_product(products, first, second); }

  Products products;
  std::vector<std::vector<int>> neighbours;
  std::vector<int> twins;
};

class MinorSeparator : public Separator {
 public:
  MinorSeparator() : Separator(When::Root, "minor") {}

  int separate(const std::vector<double>& point, Simplex*, CutPool& pool) override {
    if (!std::exchange(is_prepared_, true)) prepare(Mixed(pool.lifting()));
    int added = 0;
    for (const Minor& minor : minors_) added += cut(minor, point, pool);
    pool.work += 4 * static_cast<double>(minors_.size());
    return added;
  }

 private:
  struct Minor {
    int x, y, xx, yy, xy;
  };

  void prepare(const Mixed& mixed) {
    for (int x = 0; x < static_cast<int>(mixed.neighbours.size()); ++x) {
      for (int y : mixed.neighbours[x]) {
        if (y < x || mixed.twins[x] >= 0 || minors_.size() == most_minors) continue;
        minors_.push_back({x, y, mixed.of(x, x), mixed.of(y, y), mixed.of(x, y)});
      }
    }
  }

  // (u x + v y - k)^2, which is least for the k that makes it 0 at the point's own x and y.
  static bool cut(const Minor& m, const std::vector<double>& at, CutPool& pool) {
    const double x = at[m.x], y = at[m.y];
    const auto direction = negative_direction(at[m.xx] - x * x, at[m.yy] - y * y, at[m.xy] - x * y);
    if (!direction) return false;
    const Interval u = (*direction)[0], v = (*direction)[1], k = u.lo * x + v.lo * y;
    if (std::min(u.mag(), v.mag()) < 1e-3 || k.mag() > 1e5) return false;
    return pool.offer({{{m.xx, u * u}, {m.yy, v * v}, {m.xy, 2 * u * v}, {m.x, -2 * u * k}, {m.y, -2 * v * k}}, k * k},
                      at.data());
  }

  bool is_prepared_ = false;
  std::vector<Minor> minors_;
};

class PhasorSeparator : public Separator {
 public:
  PhasorSeparator() : Separator(When::Always, "phasor") {}

  int separate(const std::vector<double>& at, Simplex*, CutPool& pool) override {
    int added = 0;
    if (!std::exchange(is_prepared_, true)) {
      prepare(pool.lifting());
      // The square of the voltages' difference keeps a line from making power. With some of these missing the LP
      // would only move on to other lines, so they are all drawn at once, against a point that breaks each.
      std::vector<double> breach(at.size());
      for (const Line& line : lines_) breach[line.ac] = 1;
      for (const Line& line : lines_) added += cut(line, 1, -1, 0, breach, pool);
    }
    for (const Line& line : lines_) {
      const double real = at[line.ac] + at[line.bd], imaginary = at[line.ad] - at[line.bc];
      const double size = std::hypot(real, imaginary);
      const auto direction = negative_direction(at[line.aa] + at[line.bb], at[line.cc] + at[line.dd], size);
      if (!direction) continue;
      const auto [u, v] = *direction;
      added += cut(line, u, v * real / size, v * imaginary / size, at, pool);
    }
    pool.work += 40 * static_cast<double>(lines_.size());
    return added;
  }

 private:
  // For a + b i and c + d i.
  struct Line {
    int aa, bb, cc, dd, ac, bd, ad, bc;
  };

  void prepare(const Lifting& lifting) {
    const Mixed mixed(lifting);
    std::vector<double> weights(lifting.column_count());  // of each column where it first comes
    const auto note = [&](const Affine& form) {
      for (const Entry& entry : form.entries) {
        if (weights[entry.column] == 0) weights[entry.column] = entry.weight.mid();
      }
    };
    note(lifting.objective);
    std::for_each(lifting.rows.begin(), lifting.rows.end(), note);
    for (int a = 0; a < lifting.column_count(); ++a) {
      for (int c : mixed.neighbours[a]) {
        int b = mixed.twins[a], d = mixed.twins[c];
        if (b < a || d < c || c < a || lines_.size() == most_minors) continue;
        // The model adds the product of the real parts to that of the imaginary parts.
        if (weights[mixed.of(a, c)] * weights[mixed.of(b, d)] < 0) std::swap(c, d);
        lines_.push_back({mixed.of(a, a), mixed.of(b, b), mixed.of(c, c), mixed.of(d, d), mixed.of(a, c),
                          mixed.of(b, d), mixed.of(a, d), mixed.of(b, c)});
      }
    }
  }

  // (u a + v c + w d)^2 + (u b + v d - w c)^2, in which c d cancels. It is a plane of Jabr's cone.
  static bool cut(const Line& line, Interval u, Interval v, Interval w, const std::vector<double>& at, CutPool& pool) {
    const Interval first = u * u, second = v * v + w * w;
    Affine form{{{line.aa, first}, {line.bb, first}, {line.cc, second}, {line.dd, second}}, 0};
    form.add(2 * u * v, {{{line.ac, 1}, {line.bd, 1}}, 0});
    form.add(2 * u * w, {{{line.ad, 1}, {line.bc, -1}}, 0});
    return pool.add_cut(form, at.data());
  }

  bool is_prepared_ = false;
  std::vector<Line> lines_;
};

}  // namespace

std::vector<int> twins_in(const Lifting& lifting, const Products& products) {
  std::vector<int> twins(products.size(), -1);
  const auto others = [&](int x) {
    std::vector<int> found;
    for (const Product& product : products[x]) {
      if (product.other != x) found.push_back(product.other);
    }
    return found;
  };
  for (const Affine& row : lifting.rows) {
    if (row.entries.size() != 2 || row.entries[0].weight != row.entries[1].weight) continue;
    int parts[2];
    for (int k = 0; k < 2; ++k) {
      const int column = row.entries[k].column;
      const Node& node = lifting.node_of(column);
      const bool is_square = node.op == Op::Power && node.exponent == 2 && node.a < lifting.tape.variable_count;
      parts[k] = is_square && twins[node.a] < 0 && products[node.a].size() <= most_neighbours ? node.a : -1;
    }
    const auto [a, b] = parts;
    if (a >= 0 && b >= 0 && a != b && others(a) == others(b)) twins[a] = b, twins[b] = a;
  }
  return twins;
}

std::shared_ptr<Separator> minor_separator() { return std::make_shared<MinorSeparator>(); }
std::shared_ptr<Separator> phasor_separator() { return std::make_shared<PhasorSeparator>(); }

}  // namespace hybrid
