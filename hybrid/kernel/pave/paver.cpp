#include "pave/paver.hpp"

#include <numeric>
#include <tuple>

#include "domain/split_point.hpp"

namespace hybrid {
namespace {

constexpr double least_share = 0.25;  // of a real range, for a cut to be worth one more box
constexpr double few_values = 16;     // a discrete range of so few is split before any real one
constexpr double few_pieces = 64;
constexpr std::size_t most_verdicts = 10000;  // that are remembered for one constraint

std::vector<int> first_numbers(std::size_t count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

bool can_split(const Axis& axis, Interval range) {
  const bool is_countable = !axis.members.empty() || (axis.is_integer && range.mag() <= 0x1p53);
  return is_countable ? !axis.is_fixed(range) : next_up(range.lo) < range.hi;
}

bool is_worth_cutting(const Axis& axis, Interval piece, Interval range) {
  if (piece.is_empty()) return false;
  return axis.is_discrete() || piece.width() >= least_share * range.width();
}

}  // namespace

Paver::Paver(const System& system, std::vector<Axis> axes, bool eliminates, std::size_t most_boxes)
    : inner(axes.size()),
      boundary(axes.size()),
      axes_(std::move(axes)),
      eliminates_(eliminates),
      most_boxes_(most_boxes),
      whole_(system, first_numbers(axes_.size())),
      violations_(axes_.size()),
      scratch_(axes_.size()),
      is_involved_(axes_.size()) {}

void Paver::add_negation(const System& system, std::vector<int> scope, bool is_exact, bool is_new) {
  Negation& negation = negations_.emplace_back(system, std::move(scope));
  negation.is_exact = is_exact;
  negation.is_new = is_new;
}

void Paver::add_open(const Interval* box, bool was_inner) {
  boundary.push(box);
  was_inner_.push_back(was_inner);
}

void Paver::add_settled(const Interval* box) {
  add_open(box, false);
  cursor_ = boundary.size() - 1;
  settle();
  sweep_end_ = cursor_;
}

Pause Paver::run(double slice, double limit) {
  const Deadline pause(std::min(slice, limit)), end(limit);
  whole_.contractor.deadline = end;
  for (Negation& negation : negations_) negation.contractor.deadline = end;
  while (settled < boundary.size()) {
    if (cursor_ >= sweep_end_) cursor_ = settled, sweep_end_ = boundary.size();
    if (const std::optional<Pause> stop = step()) return *stop;
    if (pause.has_passed()) return Pause::Time;
  }
  return Pause::Finished;
}

void Paver::answer(Verdict verdict) {
  auto& verdicts = negations_.at(question_.first).verdicts;
  if (verdicts.size() == most_verdicts) verdicts.clear();
  verdicts[question_.second] = verdict;
}

std::optional<Pause> Paver::step() {
  Interval* box = boundary[cursor_];
  Finding finding = Finding::NoSolution;
  if (whole_.contract(box)) {
    whole_.read(box);
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      // Only its whole enclosure is known to hold a constant such as 0.1.
      if (axes_[k].members.size() == 1) box[k] = axes_[k].members[0];
    }
    finding = enclose_violations(box, was_inner_[cursor_]);
  }
  if (finding == Finding::Question) return Pause::Question;
  ++nodes;
  if (finding == Finding::OnlySolutions) inner.push(box);
  if (finding != Finding::Mixed) return drop(), std::nullopt;
  const bool had_choices = has_choices(box);
  if (eliminates_ && !eliminate(box)) return Pause::Full;
  if (had_choices && !has_choices(box)) return std::nullopt;  // with its discrete values known, look at it again
  const int variable = choose_variable(box);
  if (variable >= 0) return split(box, variable);
  return settle(), std::nullopt;
}

Paver::Finding Paver::enclose_violations(const Interval* box, bool was_inner) {
  std::fill(violations_.begin(), violations_.end(), Interval::empty());
  std::fill(is_involved_.begin(), is_involved_.end(), false);
  Finding finding = Finding::OnlySolutions;
  for (std::size_t k = 0; k < axes_.size(); ++k) {
    // A bound such as 0.1 lies between two doubles, and the outer one is no solution.
    for (const double end : {box[k].lo, box[k].hi}) {
      if (axes_[k].certain.contains(end)) continue;
      std::copy_n(box, axes_.size(), scratch_.begin());
      scratch_[k] &= end < axes_[k].certain.lo ? Interval(-infinity, next_down(axes_[k].certain.lo))
                                               : Interval(next_up(axes_[k].certain.hi), infinity);
      note_violations();
      is_involved_[k] = true;
      finding = Finding::Mixed;
    }
  }
  for (std::size_t index = 0; index < negations_.size(); ++index) {
    Negation& negation = negations_[index];
    if ((was_inner && !negation.is_new) || !negation.contract(box)) continue;
    const std::optional<Verdict> verdict = verdict_on(index, box);
    if (!verdict) return Finding::Question;
    if (verdict == Verdict::Fails) return Finding::NoSolution;
    if (verdict == Verdict::Holds) continue;
    std::copy_n(box, axes_.size(), scratch_.begin());
    negation.read(scratch_.data());
    note_violations();
    for (int variable : negation.scope) is_involved_[variable] = true;
    finding = Finding::Mixed;
  }
  return finding;
}

// Nothing if the caller must be asked first.
std::optional<Verdict> Paver::verdict_on(std::size_t index, const Interval* box) {
  const Negation& negation = negations_[index];
  if (!negation.is_exact) return Verdict::Unknown;
  question_.first = index;
  question_.second.clear();
  for (int variable : negation.scope) {
    if (!axes_[variable].is_fixed(box[variable])) return Verdict::Unknown;
    question_.second.push_back(box[variable].lo);
  }
  const auto known = negation.verdicts.find(question_.second);
  return known == negation.verdicts.end() ? std::nullopt : std::optional(known->second);
}

void Paver::note_violations() {
  for (std::size_t k = 0; k < axes_.size(); ++k) violations_[k] |= scratch_[k];
}

// False if there is no room for a box.
bool Paver::eliminate(Interval* box) {
  for (std::size_t k = 0; k < axes_.size(); ++k) {
    for (const auto cut : {&Axis::cut_below, &Axis::cut_above}) {
      const auto [piece, rest] = (axes_[k].*cut)(box[k], violations_[k]);
      if (!is_worth_cutting(axes_[k], piece, box[k])) continue;
      if (is_full()) return false;
      std::copy_n(box, axes_.size(), scratch_.begin());
      scratch_[k] = piece;
      inner.push(scratch_.data());
      box[k] = rest;
    }
  }
  return true;
}

bool Paver::has_choices(const Interval* box) const {
  for (std::size_t k = 0; k < axes_.size(); ++k) {
    if (axes_[k].is_discrete() && can_split(axes_[k], box[k])) return true;
  }
  return false;
}

// The variables that no open constraint involves come last: splitting them sooner would only multiply inner boxes.
int Paver::choose_variable(const Interval* box) const {
  using Rank = std::tuple<bool, bool, double, double, double>;
  int best = -1;
  Rank best_rank;
  for (std::size_t k = 0; k < axes_.size(); ++k) {
    const Axis& axis = axes_[k];
    const double excess = axis.excess(box[k]);
    if ((!axis.is_discrete() && excess <= 1) || !can_split(axis, box[k])) continue;
    const bool has_few_values = axis.is_discrete() && axis.measure(box[k]).second <= few_values;
    // The last two decide among infinite excesses: at precision 0, and between unbounded ranges.
    const Rank rank(is_involved_[k], has_few_values, excess, box[k].width(), -box[k].mig());
    if (best < 0 || rank > best_rank) best = static_cast<int>(k), best_rank = rank;
  }
  return best;
}

std::optional<Pause> Paver::split(Interval* box, int variable) {
  Store& store = whole_.contractor.store;
  if (!store.narrow(variable, box[variable])) return drop(), std::nullopt;
  const Interval range = store[variable];
  if (range != box[variable]) return box[variable] = range, std::nullopt;  // an end was in a hole: look again
  if (is_full()) return Pause::Full;

  const Split sides = split_domain(store, variable, std::nullopt);
  IntervalPair halves{range & sides.first.range, range & sides.second.range};
  const double pieces = std::ceil(axes_[variable].excess(range) * (1 + 1e-9));
  if (!axes_[variable].is_discrete() && pieces <= few_pieces) {
    // Halving would end in ranges as narrow as half of what is allowed, and so in many more boxes.
    const double point = range.lo + range.width() * (std::floor(pieces / 2) / pieces);
    if (range.lo < point && point < range.hi) halves = {{range.lo, point}, {point, range.hi}};
  }
  std::copy_n(box, axes_.size(), scratch_.begin());
  scratch_[variable] = halves.second;
  box[variable] = halves.first;
  add_open(scratch_.data(), was_inner_[cursor_++]);
  return std::nullopt;
}

void Paver::settle() {
  boundary.swap(cursor_, settled);
  std::swap(was_inner_[cursor_++], was_inner_[settled++]);
}

void Paver::drop() {
  const std::size_t last = boundary.size() - 1;
  boundary.swap(cursor_, last);
  boundary.pop();
  was_inner_[cursor_] = was_inner_[last];
  was_inner_.pop_back();
  // The box that took its place waits for the next sweep, unless it belongs to this one.
  if (last < sweep_end_) {
    --sweep_end_;
  } else {
    ++cursor_;
  }
}

}  // namespace hybrid
