#include <set>

#include "separate/products.hpp"

namespace hybrid {
namespace {

constexpr std::size_t smallest_set = 4;  // smaller ones give cycles
constexpr double work_of_a_call = 2e6;

// For a whole sum S of 0/1 columns and a whole k, (S - k) * (S - k - 1) / 2 is nonnegative. It equals the sum of their
// products, less k * S, plus k * (k + 1) / 2. These are Padberg's clique inequalities.
class SquareSeparator : public Separator {
 public:
  SquareSeparator() : Separator(When::Root, "square") {}

  int separate(const std::vector<double>& point, Simplex*, CutPool& pool) override {
    if (graph_.empty()) prepare(pool.lifting());
    const double stop = pool.work + work_of_a_call;
    std::set<std::vector<int>> seen;
    int added = 0;
    for (std::size_t tried = 0; tried < seeds_.size() && pool.work < stop; ++tried) {
      std::vector<int> members = grown_from(seeds_[next_++ % seeds_.size()], point, pool);
      std::sort(members.begin(), members.end());
      if (!members.empty() && seen.insert(members).second) added += pool.offer(cut(members, point), point.data());
    }
    return added;
  }

 private:
  // The seeds are the integers that seem to lie in a large clique.
  void prepare(const Lifting& lifting) {
    graph_ = products_of(lifting);
    for (int column : lifting.integers) {
      const auto& own = graph_[column];
      std::size_t triangles = 0;
      for (std::size_t k = 1; k < own.size(); ++k)
        triangles += find_product(graph_, own[k - 1].other, own[k].other) >= 0;
      if (triangles >= smallest_set && 2 * triangles > own.size()) seeds_.push_back(column);
    }
  }

  // Adds the column whose products with the members fall furthest short. Returns the best set on the way, or none.
  std::vector<int> grown_from(int seed, const std::vector<double>& point, CutPool& pool) const {
    struct Candidate {
      int column;
      double products;  // with the members
    };
    const auto is_open = [&](int k) {
      const bool is_binary = pool.lifting().node_of(k).is_integer && pool.widest_ranges()[k] == Interval(0, 1);
      return is_binary && point[k] > 1e-3 && point[k] < 1 - 1e-3;
    };
    if (!is_open(seed)) return {};
    std::vector<Candidate> candidates;
    for (const auto& [other, column] : graph_[seed]) {
      if (other != seed && is_open(other)) candidates.push_back({other, point[column]});
    }
    std::vector<int> members{seed};
    double sum = point[seed], products = 0, best_depth = 0.01;
    std::size_t best_size = 0;
    while (!candidates.empty()) {
      const auto harm = [&](const Candidate& c) { return c.products - sum * point[c.column]; };
      const Candidate taken =
          *std::min_element(candidates.begin(), candidates.end(),
                            [&](const Candidate& a, const Candidate& b) { return harm(a) < harm(b); });
      members.push_back(taken.column);
      sum += point[taken.column];
      products += taken.products;
      const double k = std::floor(sum), size = static_cast<double>(members.size());
      const double depth = (k * sum - k * (k + 1) / 2 - products) / size;
      if (members.size() >= smallest_set && depth > best_depth) best_depth = depth, best_size = members.size();
      pool.work += 4 * static_cast<double>(candidates.size());
      std::size_t kept = 0;
      for (const Candidate& c : candidates) {
        const int column = c.column == taken.column ? -1 : find_product(graph_, taken.column, c.column);
        if (column >= 0) candidates[kept++] = {c.column, c.products + point[column]};
      }
      candidates.resize(kept);
    }
    members.resize(best_size);
    return members;
  }

  Affine cut(const std::vector<int>& members, const std::vector<double>& point) const {
    double sum = 0;
    for (int column : members) sum += point[column];
    const double k = std::floor(sum);
    Affine form{{}, k * (k + 1) / 2};
    for (std::size_t i = 0; i < members.size(); ++i) {
      form.entries.push_back({members[i], -k});
      for (std::size_t j = 0; j < i; ++j) form.entries.push_back({find_product(graph_, members[i], members[j]), 1});
    }
    form.merge();
    return form;
  }

  Products graph_;
  std::vector<int> seeds_;
  std::size_t next_ = 0;
};

}  // namespace

std::shared_ptr<Separator> square_separator() { return std::make_shared<SquareSeparator>(); }

}  // namespace hybrid
