#include <queue>
#include <set>

#include "separate/products.hpp"

namespace hybrid {
namespace {

constexpr double largest_bound = 1e6;
constexpr double step_length = 1e-3;  // added to each edge, so that short cycles come first
constexpr double longest_cycle = 0.97;
constexpr double work_of_a_call = 2e6;

// With each column scaled to u in [0, 1], the edge of a product has the value u + v - 2 u v, which at the corners says
// whether its ends differ. Around a cycle an even number do. So if an odd number of edges are flipped to 1 less their
// value, the sum is at least 1: at the corners, and all over the box, since it is linear in each column.
class CycleSeparator : public Separator {
 public:
  CycleSeparator() : Separator(When::Root, "cycle") {}

  int separate(const std::vector<double>& point, Simplex*, CutPool& pool) override {
    if (graph_.empty()) prepare(pool.lifting());
    if (vertices_.empty() || !measure(point, pool)) return 0;
    const double stop = pool.work + work_of_a_call;
    std::set<std::vector<int>> seen;
    int added = 0;
    for (std::size_t tried = 0; tried < vertices_.size() && pool.work < stop; ++tried) {
      const int source = vertices_[next_++ % vertices_.size()];
      for (const Cycle& cycle : cycles_through(source, 1 + graph_[source].size() / 3, pool.work)) {
        std::vector<int> key;
        for (const Edge& edge : cycle) key.push_back(2 * edge.column + edge.is_flipped);
        std::sort(key.begin(), key.end());
        if (seen.insert(std::move(key)).second) added += pool.offer(cut(cycle, pool.widest_ranges()), point.data());
      }
    }
    return added;
  }

 private:
  struct Edge {
    int from, to, column;
    bool is_flipped;
  };
  using Cycle = std::vector<Edge>;

  // A vertex of the search is a column and the parity of the flips so far: twice the one, plus the other.
  struct Label {
    double distance = infinity;
    int previous = -1, column = -1;
    bool is_settled = false;
  };

  // Leaves out what lies on no cycle, and complex numbers, which lie in a disc and far from the corners.
  void prepare(const Lifting& lifting) {
    graph_ = products_of(lifting);
    const auto erase = [this](int from, int to) {
      auto& own = graph_[from];
      own.erase(std::remove_if(own.begin(), own.end(), [to](Product p) { return p.other == to; }), own.end());
    };
    const int count = static_cast<int>(graph_.size());
    const std::vector<int> twins = twins_in(lifting, graph_);
    for (int column = 0; column < count; ++column) {
      erase(column, column);
      if (twins[column] < 0) continue;
      for (const Product& product : std::exchange(graph_[column], {})) erase(product.other, column);
    }
    std::vector<int> degree, leaves;
    for (int column = 0; column < count; ++column) {
      degree.push_back(static_cast<int>(graph_[column].size()));
      if (degree.back() == 1) leaves.push_back(column);
    }
    for (std::size_t next = 0; next < leaves.size(); ++next) {
      for (const Product& product : graph_[leaves[next]]) {
        if (--degree[product.other] == 1) leaves.push_back(product.other);
      }
    }
    for (int column = 0; column < count; ++column) {
      if (degree[column] > 1) vertices_.push_back(column);
    }
    values_.resize(vertices_.empty() ? 0 : count, -1);
    labels_.resize(2 * values_.size());
  }

  // False if every product is exact, for then no cycle is violated.
  bool measure(const std::vector<double>& point, CutPool& pool) {
    const auto& ranges = pool.widest_ranges();
    const auto is_usable = [&](int k) { return ranges[k].mag() < largest_bound && ranges[k].width() > 1e-3; };
    bool is_inexact = false;
    for (int first : vertices_) {
      for (const auto& [second, column] : graph_[first]) {
        if (second < first) continue;
        values_[column] = -1;
        if (!is_usable(first) || !is_usable(second)) continue;
        const Interval x = ranges[first], y = ranges[second];
        const double u = (point[first] - x.lo) / x.width(), v = (point[second] - y.lo) / y.width();
        const double error = (point[column] - point[first] * point[second]) / (x.width() * y.width());
        values_[column] = std::clamp(u + v - 2 * (u * v + error), 0.0, 1.0);
        is_inexact = is_inexact || std::fabs(error) > 1e-4;
      }
      pool.work += static_cast<double>(graph_[first].size());
    }
    return is_inexact;
  }

  // Dijkstra's search, as far as half a violated cycle reaches. Two paths that meet with different parities close one.
  std::vector<Cycle> cycles_through(int source, std::size_t most, double& work) {
    std::vector<Cycle> cycles;
    std::vector<int> reached{2 * source};
    std::priority_queue<std::pair<double, int>> queue;
    labels_[2 * source].distance = 0;
    queue.emplace(0, 2 * source);
    for (std::size_t settled = 0; !queue.empty() && cycles.size() < most && settled < 400;) {
      const int vertex = queue.top().second;
      queue.pop();
      if (std::exchange(labels_[vertex].is_settled, true)) continue;
      ++settled;
      work += 6 + static_cast<double>(graph_[vertex / 2].size());
      bool has_closed = false;  // one cycle for each vertex spreads the cuts
      for (const auto& [other, column] : graph_[vertex / 2]) {
        if (values_[column] < 0 || column == labels_[vertex].column) continue;
        for (const int flip : {0, 1}) {
          const int next = 2 * other + ((vertex & 1) ^ flip);
          const double distance =
              labels_[vertex].distance + step_length + (flip ? 1 - values_[column] : values_[column]);
          if (!has_closed && labels_[next ^ 1].is_settled && distance + labels_[next ^ 1].distance < longest_cycle) {
            cycles.push_back(joined(vertex, next ^ 1, {vertex / 2, other, column, flip == 1}));
            has_closed = true;
          }
          if (distance >= std::min(0.5, labels_[next].distance)) continue;
          if (labels_[next].distance == infinity) reached.push_back(next);
          labels_[next] = {distance, vertex, column, false};
          queue.emplace(-distance, next);
        }
      }
    }
    for (int vertex : reached) labels_[vertex] = {};
    return cycles;
  }

  // The paths back from both ends of an edge, until they meet.
  Cycle joined(int first, int second, Edge edge) const {
    Cycle cycle{edge};
    while (first != second) {
      int& further = labels_[first].distance > labels_[second].distance ? first : second;
      const Label& label = labels_[further];
      cycle.push_back({further / 2, label.previous / 2, label.column, ((further ^ label.previous) & 1) == 1});
      further = label.previous;
    }
    return cycle;
  }

  static Affine cut(const Cycle& cycle, const std::vector<Interval>& ranges) {
    Affine form{{}, -1};
    for (const Edge& edge : cycle) {
      const double sign = edge.is_flipped ? -1 : 1, x = ranges[edge.from].lo, y = ranges[edge.to].lo;
      const Interval across = 1 / Interval(ranges[edge.from].width()), up = 1 / Interval(ranges[edge.to].width());
      const Interval both = -2 * sign * (across * up);
      form.offset += (edge.is_flipped ? 1 : 0) - sign * (across * x + up * y) + both * x * y;
      form.entries.push_back({edge.column, both});
      form.entries.push_back({edge.from, sign * across - both * y});
      form.entries.push_back({edge.to, sign * up - both * x});
    }
    form.merge();
    const auto goes = [&](const Entry& entry) {
      if (entry.weight.contains(0)) form.offset += entry.weight * ranges[entry.column];
      return entry.weight.contains(0);
    };
    form.entries.erase(std::remove_if(form.entries.begin(), form.entries.end(), goes), form.entries.end());
    return form;
  }

  Products graph_;
  std::vector<int> vertices_;
  std::vector<double> values_;  // by the column of the edge; negative for one that cannot be used
  std::vector<Label> labels_;
  std::size_t next_ = 0;
};

}  // namespace

std::shared_ptr<Separator> cycle_separator() { return std::make_shared<CycleSeparator>(); }

}  // namespace hybrid
