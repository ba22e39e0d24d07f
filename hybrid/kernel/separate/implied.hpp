// The separators that bring what probing has found to the LP.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "presolve/implications.hpp"
#include "separate/separator.hpp"

namespace hybrid {

class ImpliedSeparator : public Separator {
 public:
  ImpliedSeparator(std::shared_ptr<SharedImplications> implications, const std::string& family)
      : Separator(When::Tableau, family), implications_(std::move(implications)) {}

  int separate(const std::vector<double>& point, Simplex*, CutPool& pool) final {
    const std::shared_ptr<const Implications> last = implications_->get();
    pool.work += static_cast<double>(last->box.size()) / 4;
    return last->hold_within(pool.widest_ranges()) ? cut(*last, point, pool) : 0;
  }

 protected:
  static bool is_fractional(double value) { return value > 1e-5 && value < 1 - 1e-5; }

 private:
  virtual int cut(const Implications& implications, const std::vector<double>& point, CutPool& pool) = 0;

  const std::shared_ptr<SharedImplications> implications_;
};

// x <= u0 * (1 - b) + u1 * b, where u0 and u1 bound x at the two values of b; and likewise from below.
class ImpliedBoundSeparator : public ImpliedSeparator {
 public:
  explicit ImpliedBoundSeparator(std::shared_ptr<SharedImplications> implications)
      : ImpliedSeparator(std::move(implications), "implied-bound") {}

 private:
  int cut(const Implications& implications, const std::vector<double>& point, CutPool& pool) override;
};

// Of literals that are in conflict two by two, at most one is true.
class CliqueSeparator : public ImpliedSeparator {
 public:
  explicit CliqueSeparator(std::shared_ptr<SharedImplications> implications)
      : ImpliedSeparator(std::move(implications), "clique") {}

 private:
  int cut(const Implications& implications, const std::vector<double>& point, CutPool& pool) override;
};

// Coefficient tightening: the room that a row is sure to have at one value of a 0/1 variable goes into its weight.
class BigMSeparator : public ImpliedSeparator {
 public:
  explicit BigMSeparator(std::shared_ptr<SharedImplications> implications)
      : ImpliedSeparator(std::move(implications), "big-m") {}

 private:
  struct Side {
    Affine form;                 // is at least 0
    std::vector<int> nonlinear;  // its columns of that kind, by their place in `terms_`
  };

  int cut(const Implications& implications, const std::vector<double>& point, CutPool& pool) override;
  void read_rows(const Lifting& lifting);

  std::vector<Side> sides_;
  std::vector<std::vector<int>> sides_of_;   // for each integer variable
  std::vector<std::pair<int, Tape>> terms_;  // each with its column
};

}  // namespace hybrid
