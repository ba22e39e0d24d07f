// Contractors that propagate slices of one domain. 3B (Lhomme, 1993) cuts off the end slices that fail. CID
// (Trombettoni and Chabert, 2007) takes the hull of what the slices leave, in every variable. Adaptive CID (Neveu,
// Trombettoni and Araya, 2015) does both, on as many of the most influential variables as have lately paid.
#include <algorithm>
#include <numeric>
#include <utility>

#include "domain/split_point.hpp"
#include "propagate/contractor.hpp"
#include "propagate/smear.hpp"
#include "propagate/stages/stage.hpp"

namespace hybrid {
namespace {

constexpr int shaved_slices = 10;
constexpr int disjunction_slices = 4;
constexpr double narrowest = 1e-10;  // relative width of a domain that is worth slicing
constexpr int calls_to_learn = 20, calls_between_lessons = 400;
constexpr double least_gain = 0.005;

// The ends of equal slices of a domain; of an unbounded one, of two slices.
void cut_up(Interval range, int slices, std::vector<double>& cuts) {
  cuts.assign(1, range.lo);
  if (range.width() == infinity) cuts.push_back(std::clamp(point_in_huge(range), range.lo, range.hi));
  for (int k = 1; k < slices && range.width() < infinity; ++k) {
    cuts.push_back(std::clamp(range.lo + range.width() / slices * k, cuts.back(), range.hi));
  }
  cuts.push_back(range.hi);
}

class Shaving : public Stage {
 public:
  Shaving(const System& system, Method method) : method_(method), smear_(system) {
    for (int variable = 0; variable < system.variable_count(); ++variable) {
      const VariableInfo& info = system.variables[variable];
      if (!info.is_derived && !info.is_discrete()) order_.push_back(variable);
    }
    handled_ = static_cast<double>(order_.size());
  }

  bool narrow(Contractor& contractor) override {
    if (method_ == Method::Acid) return narrow_adaptively(contractor);
    return std::all_of(order_.begin(), order_.end(), [&](int variable) { return shave(contractor, variable); });
  }

 private:
  bool narrow_adaptively(Contractor& contractor) {
    const int phase = calls_++ % calls_between_lessons, size = static_cast<int>(order_.size());
    const bool is_learning = phase < calls_to_learn;
    const int usual = static_cast<int>(handled_ + 0.5);
    const int count = is_learning ? std::clamp(2 * usual, 2, 2 * size) : usual;
    if (count == 0 || size == 0) return true;
    const std::vector<double>& scores = smear_.measure(contractor.store, Branching::SmearSumRelative, contractor.work);
    std::stable_sort(order_.begin(), order_.end(), [&](int a, int b) { return scores[a] > scores[b]; });
    int paid = 0;
    bool is_alive = true;
    for (int k = 0; k < count && is_alive; ++k) {
      is_alive = shave(contractor, order_[k % size]);
      if (!is_alive || gain_ > least_gain * size) paid = k + 1;
    }
    if (is_learning) {
      paid_in_lesson_ = (phase == 0 ? 0 : paid_in_lesson_) + paid;
      if (phase == calls_to_learn - 1) handled_ = paid_in_lesson_ / calls_to_learn;
    }
    return is_alive;
  }

  bool shave(Contractor& contractor, int variable) {
    Store& store = contractor.store;
    const Interval range = store[variable];
    gain_ = 0;
    if (range.is_bounded() && range.width() <= narrowest * std::max(1.0, range.mag())) return true;
    if (contractor.deadline.has_passed()) return true;
    cut_up(range, method_ == Method::Cid ? disjunction_slices : shaved_slices, cuts_);
    const int start = contractor.mark();
    bool has_survivor = false;
    hull_.clear();
    const auto survives = [&](int first, int end) {
      const bool is_alive = contractor.attempt(variable, {cuts_[first], cuts_[end]});
      if (is_alive) std::exchange(has_survivor, true) ? widen_hull(store) : start_hull(store, start, variable);
      contractor.undo(start);
      contractor.work += 5 + store.variable_count() / 4;
      return is_alive;
    };
    int first = 0, end = static_cast<int>(cuts_.size()) - 1;
    if (method_ == Method::Cid) {
      for (; first < end; ++first) survives(first, first + 1);
    } else {
      for (bool is_alive = false; first < end && !is_alive; ++first) is_alive = survives(first, first + 1);
      for (bool is_alive = false; first < end && !is_alive; --end) is_alive = survives(end - 1, end);
    }
    if (first < end && method_ == Method::Acid) survives(first, end);
    contractor.release(start);
    if (!has_survivor) return false;
    for (auto [other, left] : hull_) {
      if (first < end && method_ == Method::ThreeB) left |= Interval(cuts_[first], cuts_[end]);
      const Interval before = store[other];
      if (!store.narrow(other, left)) return false;
      gain_ += share_lost(before, store[other]);
    }
    contractor.tell({Cause::Kind::Stage, static_cast<int>(method_)}, true);
    return contractor.settle();
  }

  // Only a domain that the first surviving slice narrowed can be narrowed by them all. 3B keeps to the sliced one.
  void start_hull(Store& store, int mark, int sliced) {
    store.trail.for_changed(store.trail.position(mark), [&](const Trail::Entry& entry) {
      const int variable = entry.old.variable;
      if (entry.old.word < 0 && (method_ != Method::ThreeB || variable == sliced))
        hull_.emplace_back(variable, store[variable]);
    });
    std::sort(hull_.begin(), hull_.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  }

  void widen_hull(const Store& store) {
    for (auto& [variable, left] : hull_) left |= store[variable];
  }

  const Method method_;
  Smear smear_;
  std::vector<int> order_;
  std::vector<double> cuts_;
  std::vector<std::pair<int, Interval>> hull_;  // of what the surviving slices left
  double gain_ = 0;  // of the last variable's slices: the shares that the domains lost, added up
  double handled_, paid_in_lesson_ = 0;
  unsigned calls_ = 0;
};

}  // namespace

std::unique_ptr<Stage> make_shaving(const System& system, Method method) {
  return std::make_unique<Shaving>(system, method);
}

}  // namespace hybrid
