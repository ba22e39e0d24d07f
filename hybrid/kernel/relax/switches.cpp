#include "relax/switches.hpp"

#include <utility>

namespace hybrid {
namespace {

using namespace planes;

constexpr std::size_t longest_row = 16;   // of those that a probe follows
constexpr std::size_t further_rows = 60;  // that it follows, beyond those of the 0/1 variable itself
constexpr double nearly_off = 1e-6;

// w = f(a), where `a` lies in `rest` if b == off, and in `on` otherwise.
class Switched : public Shape {
 public:
  Switched(int argument, int variable, const Curve& curve, double off, Interval rest, Interval on)
      : Shape(argument, variable), curve_(curve), off_(off), rest_(rest), on_(on), at_rest_(curve.value(rest)) {}

  double value(Triple<double> at, const Triple<Interval>& range) const override {
    const double share = std::fabs(at.b - off_), plain = value_along(curve_, at.a);
    if (share < nearly_off) return plain;
    const double mixed = share * value_along(curve_, when_on(at, range.a)) + (1 - share) * at_rest_.mid();
    return (curve_.bends(range.a, true) ? mixed > std::max(at.w, plain) : mixed < std::min(at.w, plain)) ? mixed
                                                                                                         : plain;
  }

  // A plane that holds when the switch is on, tilted until it touches the curve when it is off.
  std::optional<Plane> plane(const Triple<Interval>& range, Triple<double> point, bool below) const override {
    if (range.b == Interval(off_)) return plane_along(curve_, range.a, clamped(point.a, range.a), below);
    auto found = plane_along(curve_, on_part(range.a), when_on(point, range.a), below);
    if (!found) return found;
    const double room = (found->slope.w * at_rest_ + found->slope.a * rest_ + found->offset).lo;
    if (!(std::fabs(room) <= steepest)) return plane_along(curve_, range.a, clamped(point.a, range.a), below);
    found->slope.b = off_ == 0 ? room : -room;
    if (off_ == 0) found->offset -= room;
    // Outside `on`, the switch is off.
    if (found->valid.a.lo <= on_.lo) found->valid.a.lo = -infinity;
    if (found->valid.a.hi >= on_.hi) found->valid.a.hi = infinity;
    found->anchor.b = 1 - off_;
    return found;
  }

  IntervalPair slopes(const Triple<Interval>& range) const override {
    const Interval x = range.a, held = curve_.held;
    const bool is_inside = curve_.along_a ? is_defined(curve_.node, x, held) : is_defined(curve_.node, held, x);
    return {is_inside ? curve_.slope(x) : Interval::entire(), 0};
  }

  std::vector<Triple<double>> first_points(Interval x, Interval) const override {
    return spread_over(on_part(x), 1 - off_);
  }

 private:
  Interval on_part(Interval x) const { return (x & on_).is_empty() ? x : x & on_; }

  // The point is a mixture of the argument at rest, and this one.
  double when_on(Triple<double> at, Interval x) const {
    const double share = std::min(1.0, std::fabs(at.b - off_)), rest = rest_.mid();
    return clamped(share < nearly_off ? at.a : rest + (at.a - rest) / share, on_part(x));
  }

  const Curve curve_;
  const double off_;
  const Interval rest_, on_, at_rest_;
};

// Sets a 0/1 variable, and narrows the other kinds of column along the short rows nearby.
class Probe {
 public:
  explicit Probe(const Lifting& lifting) : lifting_(lifting), rows_of_(lifting.column_count()) {
    for (int step : lifting.step_of) ranges_.push_back(lifting.tape.values[step]);
    is_binary.resize(ranges_.size());
    for (int variable : lifting.integers) is_binary[variable] = ranges_[variable] == Interval(0, 1);
    for (std::size_t k = 0; k < lifting.rows.size(); ++k) {
      const auto& entries = lifting.rows[k].entries;
      const auto is_other = [&](const Entry& entry) { return !is_binary[entry.column]; };
      if (entries.size() > longest_row || std::none_of(entries.begin(), entries.end(), is_other)) continue;
      for (const Entry& entry : entries) rows_of_[entry.column].push_back(static_cast<int>(k));
    }
  }

  struct Change {
    int column;
    Interval was;
    int depth;  // how many rows led to it
  };

  const std::vector<Change>& set(int variable, double value) {
    for (; !changes_.empty(); changes_.pop_back()) ranges_[changes_.back().column] = changes_.back().was;
    changes_.push_back({variable, std::exchange(ranges_[variable], value), 0});
    std::size_t budget = 2 * rows_of_[variable].size() + further_rows;
    for (std::size_t next = 0; next < changes_.size(); ++next) {
      const Change change = changes_[next];
      for (int row : rows_of_[change.column]) {
        if (budget-- == 0) return changes_;
        revise(row, change.depth + 1);
      }
    }
    return changes_;
  }

  Interval range_of(const Affine& form) const {
    Interval sum = form.offset;
    for (const Entry& entry : form.entries) sum += entry.weight * ranges_[entry.column];
    return sum;
  }

  std::vector<char> is_binary;

 private:
  void revise(int index, int depth) {
    const Affine& row = lifting_.rows[index];
    for (const Entry& entry : row.entries) {
      if (is_binary[entry.column] || entry.weight.contains(0)) continue;
      Interval rest = lifting_.sides[index] - row.offset;
      for (const Entry& other : row.entries) {
        if (&other != &entry) rest -= other.weight * ranges_[other.column];
      }
      const Interval was = ranges_[entry.column], now = was & rest / entry.weight;
      if (now.is_empty() || now == was || (was.is_bounded() && now.width() > 0.999 * was.width())) continue;
      changes_.push_back({entry.column, was, depth});
      ranges_[entry.column] = now;
    }
  }

  const Lifting& lifting_;
  std::vector<std::vector<int>> rows_of_;
  std::vector<Interval> ranges_;
  std::vector<Change> changes_;
};

struct Candidate {
  int step, argument;
  Curve curve;
  int depth = std::numeric_limits<int>::max();  // of its switch; the nearest one is the strongest
};

}  // namespace

void add_switches(const Lifting& lifting, const std::vector<Affine>& forms,
                  std::vector<std::shared_ptr<const Shape>>& shapes) {
  const Tape& tape = lifting.tape;
  if (lifting.integers.empty()) return;
  std::vector<Candidate> candidates;
  std::vector<std::vector<int>> watching(lifting.column_count());
  for (int step : lifting.step_of) {
    int argument = 0;
    const auto curve = shapes[step] ? std::nullopt : curve_at(tape, step, argument);
    if (!curve || forms[argument].entries.size() > longest_row) continue;
    for (const Entry& entry : forms[argument].entries) {
      watching[entry.column].push_back(static_cast<int>(candidates.size()));
    }
    candidates.push_back({step, argument, *curve});
  }
  if (candidates.empty()) return;
  Probe probe(lifting);
  for (int variable : lifting.integers) {
    for (int off = 0; off < 2 && probe.is_binary[variable]; ++off) {
      std::vector<std::pair<const Candidate*, Interval>> stopped;
      for (const Probe::Change& change : probe.set(variable, off)) {
        for (int index : watching[change.column]) {
          Candidate& candidate = candidates[index];
          if (change.depth == 0 || change.depth >= candidate.depth) continue;
          const Interval whole = tape.values[candidate.argument];
          const Interval rest = whole & probe.range_of(forms[candidate.argument]);
          if (!is_usable(rest, steepest) || rest.width() >= 1e-5 * std::min(1.0, whole.width())) continue;
          if (!is_usable(candidate.curve.value(rest), steepest)) continue;
          candidate.depth = change.depth;
          stopped.emplace_back(&candidate, rest);
        }
      }
      if (!stopped.empty()) probe.set(variable, 1 - off);
      for (const auto& [candidate, rest] : stopped) {
        const Interval on = probe.range_of(forms[candidate->argument]);
        shapes[candidate->step] =
            std::make_shared<Switched>(candidate->argument, variable, candidate->curve, off, rest, on);
      }
    }
  }
}

}  // namespace hybrid
