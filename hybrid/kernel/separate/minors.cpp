#include <array>
#include <set>

#include "separate/products.hpp"

namespace hybrid {
namespace {

constexpr std::size_t most_minors = 20'000;  // of each kind
constexpr std::size_t most_neighbours = 64;  // of a column that may be the real part of a complex number

// The eigenvector of a symmetric matrix's lower eigenvalue, if that is clearly negative.
std::optional<std::array<double, 2>> negative_direction(double p, double q, double mixed) {
  const double least = (p + q - std::hypot(p - q, 2 * mixed)) / 2;
  if (!(least < -least_efficacy) || mixed == 0) return std::nullopt;
  const double x = p < q ? least - q : mixed, y = p < q ? mixed : least - p, length = std::hypot(x, y);
  return std::array<double, 2>{x / length, y / length};
}

// Each cut is a sum of squares, multiplied out. Doubles choose its coefficients, and any choice is valid.
class MinorSeparator : public Separator {
 public:
  explicit MinorSeparator(When timing) : Separator(timing, "minor") {}

  int separate(const std::vector<double>& point, Simplex*, CutPool& pool) override {
    if (!std::exchange(is_prepared_, true)) prepare(pool.lifting());
    int added = 0;
    for (const Real& minor : reals_) added += cut(minor, point, pool);
    for (const Complex& minor : complexes_) added += cut(minor, 1, point, pool) + cut(minor, -1, point, pool);
    pool.work += 4 * static_cast<double>(reals_.size() + 2 * complexes_.size());
    return added;
  }

 private:
  struct Real {
    int x, y, xx, yy, xy;
  };
  // For a + b i and c + d i.
  struct Complex {
    int aa, bb, cc, dd, ac, bd, ad, bc;
  };

  void prepare(const Lifting& lifting) {
    const Products products = products_of(lifting);
    const auto of = [&](int first, int second) { return find_product(products, first, second); };
    const int count = static_cast<int>(products.size());
    std::vector<std::vector<int>> neighbours(count);
    for (int x = 0; x < count; ++x) {
      for (const auto& [y, column] : products[x]) {
        if (y == x || of(x, x) < 0 || of(y, y) < 0) continue;
        neighbours[x].push_back(y);
        if (x < y && reals_.size() < most_minors) reals_.push_back({x, y, of(x, x), of(y, y), column});
      }
    }
    // The two parts of a complex number have the same neighbours and no product of their own, and a row adds their
    // squares.
    std::set<std::pair<int, int>> sums;
    for (const Affine& row : lifting.rows) {
      if (row.entries.size() == 2) sums.insert(std::minmax(row.entries[0].column, row.entries[1].column));
    }
    const auto are_added = [&](int a, int b) { return sums.count(std::minmax({of(a, a), of(b, b)})) > 0; };
    std::vector<int> twin(count, -1);
    for (int a = 0; a < count; ++a) {
      if (twin[a] >= 0 || neighbours[a].empty() || neighbours[a].size() > most_neighbours) continue;
      for (int b : neighbours[neighbours[a][0]]) {
        if (b > a && twin[a] < 0 && twin[b] < 0 && neighbours[b] == neighbours[a] && are_added(a, b))
          twin[a] = b, twin[b] = a;
      }
    }
    for (int a = 0; a < count; ++a) {
      for (int c : neighbours[a]) {
        const int b = twin[a], d = twin[c];
        if (b < a || d < c || c < a || complexes_.size() == most_minors) continue;
        complexes_.push_back({of(a, a), of(b, b), of(c, c), of(d, d), of(a, c), of(b, d), of(a, d), of(b, c)});
      }
    }
  }

  // (u x + v y - k)^2, which is least for the k that makes it 0 at the point's own x and y.
  static bool cut(const Real& m, const std::vector<double>& at, CutPool& pool) {
    const double x = at[m.x], y = at[m.y];
    const auto direction = negative_direction(at[m.xx] - x * x, at[m.yy] - y * y, at[m.xy] - x * y);
    if (!direction) return false;
    const Interval u = (*direction)[0], v = (*direction)[1], k = u.lo * x + v.lo * y;
    if (std::min(u.mag(), v.mag()) < 1e-3 || k.mag() > 1e5) return false;
    return pool.offer({{{m.xx, u * u}, {m.yy, v * v}, {m.xy, 2 * u * v}, {m.x, -2 * u * k}, {m.y, -2 * v * k}}, k * k},
                      at.data());
  }

  // (u a + v c + w d)^2 + (u b + sign (v d - w c))^2, in which a b and c d cancel. It is a plane of Jabr's cone.
  static bool cut(const Complex& m, double sign, const std::vector<double>& at, CutPool& pool) {
    const double real = at[m.ac] + sign * at[m.bd], imaginary = at[m.ad] - sign * at[m.bc];
    const double size = std::hypot(real, imaginary);
    const auto direction = negative_direction(at[m.aa] + at[m.bb], at[m.cc] + at[m.dd], size);
    if (!direction) return false;
    const Interval u = (*direction)[0], v = (*direction)[1] * real / size, w = (*direction)[1] * imaginary / size;
    const Interval first = u * u, second = v * v + w * w, along = 2 * u * v, across = 2 * u * w;
    Affine form{{{m.aa, first}, {m.bb, first}, {m.cc, second}, {m.dd, second}}, 0};
    form.add(along, {{{m.ac, 1}, {m.bd, sign}}, 0});
    form.add(across, {{{m.ad, 1}, {m.bc, -sign}}, 0});
    return pool.add_cut(form, at.data());
  }

  bool is_prepared_ = false;
  std::vector<Real> reals_;
  std::vector<Complex> complexes_;
};

}  // namespace

std::shared_ptr<Separator> minor_separator(When when) { return std::make_shared<MinorSeparator>(when); }

}  // namespace hybrid
