// Domain consistency for a short linear equation, so that holes cross it. The bounds are left to HC4.
#include <algorithm>
#include <cstdlib>

#include "propagate/filters/bit_rows.hpp"
#include "propagate/filters/build.hpp"
#include "propagate/filters/equations.hpp"
#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"

namespace hybrid {
namespace {

constexpr double most_steps = 2048;  // values times words in one call; with more, it waits for smaller domains

class LinearDomains : public Redundant {
 public:
  LinearDomains(Equation equation, const Store& store) : equation_(std::move(equation)) {
    for (Summand summand : equation_.summands) variables.push_back(summand.variable);
    wakes_on = Change::Hole;
    is_idempotent = settles_at_once(variables, store);
    priority = 2;
  }

  bool propagate(Store& store) override {
    // Counted from the end of each domain where its summand is least, every share of the total is at least 0.
    std::int64_t total = equation_.total;
    double values = 0;
    open_.clear();
    for (Summand summand : equation_.summands) {
      const Span span = span_of(store, {summand.variable, 0});
      const std::int64_t origin = summand.weight > 0 ? span.lo : span.hi;
      total -= summand.weight * origin;
      if (span.lo == span.hi) continue;
      open_.push_back({summand.variable, summand.weight, origin, span});
      values += static_cast<double>(span.hi - span.lo + 1);
    }
    cost = 4;
    if (total < 0) return false;
    if (open_.size() < 2) return true;
    const std::int64_t words = open_.size() == 2 ? 1 : total / 64 + 1;
    const double steps = values * static_cast<double>(words);
    if (steps > (open_.size() == 2 ? 4 : 1) * most_steps) return true;
    cost += static_cast<int>(steps) / 3;
    if (open_.size() == 2)
      return pair_up(store, open_[0], open_[1], total) && pair_up(store, open_[1], open_[0], total);
    return words == 1 ? trace_sums<1>(store, total) : trace_sums<0>(store, total);
  }

 private:
  struct Open {
    int variable;
    std::int64_t weight, origin;
    Span span;
  };

  // Calls keep(share) for each value, and removes the values for which it is false.
  template <class Keep>
  static bool sift(Store& store, const Open& open, Keep keep) {
    for (std::int64_t first = open.span.lo; first <= open.span.hi; first += 64) {
      Word lost = 0;
      for (Word rest = store.window(open.variable, first); rest; rest &= rest - 1) {
        if (!keep(open.weight * (first + lowest_bit(rest) - open.origin))) lost |= bit(lowest_bit(rest));
      }
      if (lost && !store.remove_window(open.variable, first, lost)) return false;
    }
    return true;
  }

  static bool pair_up(Store& store, const Open& own, const Open& other, std::int64_t total) {
    const bool is_unit = std::abs(other.weight) == 1;  // which saves a slow division
    return sift(store, own, [&](std::int64_t share) {
      const std::int64_t rest = total - share, steps = is_unit ? rest * other.weight : rest / other.weight;
      return steps * other.weight == rest && (store.window(other.variable, other.origin + steps) & 1);
    });
  }

  // The sums that the first k summands can reach, and then backward those that can still be completed, as rows of
  // bits (Trick, 2003). A nonzero `known_words` lets the compiler drop the loops.
  template <int known_words>
  bool trace_sums(Store& store, std::int64_t total) {
    const int words = known_words ? known_words : static_cast<int>(total / 64 + 1);
    const int count = static_cast<int>(open_.size());
    sums_.assign((count + 2) * words, 0);
    const auto row = [&](int k) { return sums_.data() + k * words; };
    row(0)[0] = 1;
    for (int k = 0; k + 1 < count; ++k) {
      const Word* from = row(k);
      Word* to = row(k + 1);
      const bool is_alive = sift(store, open_[k], [&](std::int64_t share) {
        if (share > total) return false;
        const int skip = known_words ? 0 : static_cast<int>(share / 64), shift = static_cast<int>(share & 63);
        for (int w = skip; w < words; ++w) {
          to[w] |= from[w - skip] << shift | (w > skip ? from[w - skip - 1] >> 1 >> (63 - shift) : 0);
        }
        return true;
      });
      if (!is_alive) return false;
    }
    Word *wanted = row(count), *wanted_before = row(count + 1);
    insert(wanted, static_cast<int>(total));
    for (int k = count - 1; k >= 0; --k) {
      const Word* reached = row(k);
      std::fill_n(wanted_before, words, 0);
      const bool is_alive = sift(store, open_[k], [&](std::int64_t share) {
        if (share > total) return false;
        const int skip = known_words ? 0 : static_cast<int>(share / 64), shift = static_cast<int>(share & 63);
        Word met = 0;
        for (int w = skip; w < words; ++w) {
          const Word before = wanted[w] >> shift | (w + 1 < words ? wanted[w + 1] << 1 << (63 - shift) : 0);
          wanted_before[w - skip] |= before;
          met |= before & reached[w - skip];
        }
        return met != 0;
      });
      if (!is_alive) return false;
      std::swap(wanted, wanted_before);
    }
    return true;
  }

  const Equation equation_;
  std::vector<Open> open_;
  std::vector<Word> sums_;
};

// A domain of two values has no room for a hole.
bool is_roomy(const VariableInfo& info) { return info.bounds.width() >= 2 && info.bounds.width() < widest_bit_set; }

}  // namespace

void spread_holes(const System& system, std::vector<bool>& keeps_holes) {
  if (system.filters.is_forward_checking) return;
  const std::vector<Equation> equations = short_equations(system);
  std::vector<std::vector<const Equation*>> equations_of(system.variables.size());
  for (const Equation& equation : equations) {
    for (Summand summand : equation.summands) equations_of[summand.variable].push_back(&equation);
  }
  std::vector<int> pending;
  for (int variable = 0; variable < system.variable_count(); ++variable) {
    if (!system.variables[variable].members.empty()) keeps_holes[variable] = true;
    if (keeps_holes[variable]) pending.push_back(variable);
  }
  while (!pending.empty()) {
    const int variable = pending.back();
    pending.pop_back();
    if (!is_roomy(system.variables[variable])) continue;
    for (const Equation* equation : equations_of[variable]) {
      for (Summand summand : equation->summands) {
        if (!keeps_holes[summand.variable]) pending.push_back(summand.variable);
        keeps_holes[summand.variable] = true;
      }
    }
  }
}

void add_linear_filters(const System& system, const Store& store, Propagators& propagators) {
  for (Equation& equation : short_equations(system)) {
    const bool sees_holes = std::any_of(equation.summands.begin(), equation.summands.end(), [&](Summand summand) {
      return is_roomy(store.info(summand.variable)) && store.keeps_holes(summand.variable);
    });
    if (!sees_holes) continue;
    const Cause cause{Cause::Kind::Row, equation.row, "value by value"};
    propagators.emplace_back(std::make_unique<LinearDomains>(std::move(equation), store))->cause = cause;
  }
}

}  // namespace hybrid
