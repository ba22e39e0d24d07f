// Arc consistency for all-different, by matching terms to values (Régin, 1994).
#include <array>
#include <cstdlib>

#include "propagate/filters/flow.hpp"
#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"

namespace hybrid {
namespace {

constexpr std::size_t most_bits = std::size_t{1} << 24;  // in the graph between terms and values

class Matching : public Redundant {
 protected:
  Matching(const Terms& terms, const Store& store) {
    variables = variables_of(terms);
    wakes_on = Change::Hole;
    is_idempotent = settles_at_once(variables, store);
    priority = 2;
  }
};

// For values from `base` to `base + 63`. Every set of values is then one word, and no recursion is deeper than 64.
class MatchingInOneWord : public Matching {
 public:
  MatchingInOneWord(const AllDifferent& constraint, const Store& store, std::int64_t base)
      : Matching(constraint.terms, store) {
    for (Shifted term : constraint.terms) terms_.push_back({term.variable, base - term.offset});
    for (std::int64_t value : constraint.exceptions) {
      if (value >= base && value < base + 64) exceptions_ |= bit(static_cast<int>(value - base));
    }
    cost = 2 * static_cast<int>(terms_.size());
  }

  bool propagate(Store& store) override {
    if (!repair_matching(store)) return false;
    // What stays are the values of the Hall sets: their takers can reach no free value, however the others move.
    Word hall = matched_;
    for (Word before = 0; before != hall;) {
      before = hall;
      for (Word rest = hall; rest; rest &= rest - 1) {
        if (takers_[lowest_bit(rest)]->domain & ~hall) hall &= ~bit(lowest_bit(rest));
      }
    }
    for (Term& term : terms_) term.kept = ~hall;
    unvisited_ = hall, stacked_ = 0;
    while (unvisited_) find_components(lowest_bit(unvisited_));
    return std::all_of(terms_.begin(), terms_.end(), [&](const Term& term) {
      return !(term.domain & ~term.kept) || store.remove_window(term.variable, term.first, ~term.kept);
    });
  }

 private:
  struct Term {
    int variable;
    std::int64_t first;  // the variable's value at bit 0
    Word domain = 0, kept = 0;
    int match = 0;
  };

  // A term that may take an exception needs no value of its own, so it stays out of the matching.
  bool repair_matching(const Store& store) {
    matched_ = 0;
    unmatched_.clear();
    for (Term& term : terms_) {
      term.domain = store.window(term.variable, term.first);
      if (term.domain & exceptions_) continue;
      if (term.domain & ~matched_ & bit(term.match)) {
        take(term, term.match);
      } else {
        unmatched_.push_back(&term);
      }
    }
    return std::all_of(unmatched_.begin(), unmatched_.end(), [&](Term* term) {
      unvisited_ = matched_;
      return augment(*term);
    });
  }

  bool take(Term& term, int value) {
    term.match = value;
    takers_[value] = &term;
    matched_ |= bit(value);
    return true;
  }

  bool augment(Term& term) {
    if (const Word free = term.domain & ~matched_) return take(term, lowest_bit(free));
    while (const Word untried = term.domain & unvisited_) {
      const int value = lowest_bit(untried);
      unvisited_ &= ~bit(value);
      if (augment(*takers_[value])) return take(term, value);
    }
    return false;
  }

  // Tarjan's search, where a value leads to the domain of its taker. Returns all that the subtree leads to.
  Word find_components(int value) {
    const Word earlier = stacked_, successors = takers_[value]->domain;
    Word reached = successors;
    unvisited_ &= ~bit(value);
    stacked_ |= bit(value);
    while (successors & unvisited_) reached |= find_components(lowest_bit(successors & unvisited_));
    if (reached & earlier) return reached;
    const Word component = stacked_ & ~earlier;
    for (Word rest = component; rest; rest &= rest - 1) takers_[lowest_bit(rest)]->kept = component;
    stacked_ = earlier;
    return reached;
  }

  std::vector<Term> terms_;
  std::vector<Term*> unmatched_;
  std::array<Term*, 64> takers_{};
  Word exceptions_ = 0, matched_ = 0, unvisited_ = 0, stacked_ = 0;
};

// A flow in which each listed value has room for one term.
class MatchingByFlow : public Matching {
 public:
  MatchingByFlow(const Terms& terms, const Store& store, ValueList values)
      : Matching(terms, store), flow_(terms, std::move(values), false) {
    std::fill_n(flow_.most.begin(), flow_.values.size(), 1);
    cost = flow_.cost();
  }

  bool propagate(Store& store) override { return flow_.repair(store) && flow_.prune(store); }

 private:
  Flow flow_;
};

}  // namespace

Filter make_matching(const AllDifferent& constraint, const Store& store) {
  const Terms& terms = constraint.terms;
  std::vector<Span> small;
  Span all{far_away, -far_away};
  for (Shifted term : terms) {
    if (std::abs(term.offset) > largest_listed) return nullptr;
    const Span span = span_of(store, term);
    all = {std::min(all.lo, span.lo), std::max(all.hi, span.hi)};
    if (span.hi - span.lo < static_cast<std::int64_t>(widest_bit_set) && span.lo >= -largest_listed &&
        span.hi <= largest_listed)
      small.push_back(span);
  }
  if (small.size() == terms.size() && all.hi - all.lo < 64) {
    return std::make_unique<MatchingInOneWord>(constraint, store, all.lo);
  }
  // Exceptions stay unlisted, like the values that only large domains hold: the flow sets no limit on those.
  std::sort(small.begin(), small.end(), [](Span a, Span b) { return a.lo < b.lo; });
  Values values;
  std::int64_t next = -far_away;
  for (Span span : small) {
    for (next = std::max(next, span.lo); next <= span.hi; ++next) {
      if (!std::binary_search(constraint.exceptions.begin(), constraint.exceptions.end(), next)) values.push_back(next);
    }
    if (values.size() * terms.size() > most_bits) return nullptr;
  }
  if (values.empty()) return nullptr;
  return std::make_unique<MatchingByFlow>(terms, store, ValueList(std::move(values)));
}

}  // namespace hybrid
