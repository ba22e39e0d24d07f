#include "lp/simplex.hpp"

#include <algorithm>

namespace hybrid {
namespace {

constexpr double primal_tolerance = 1e-9, dual_tolerance = 1e-9, least_pivot = 1e-9;
constexpr double first_reach = 1e5, last_reach = 1e12;
constexpr double drift_to_rebuild = 1e-7;
constexpr int updates_to_rebuild = 2000;

}  // namespace

double Simplex::pivot_of(int variable) const {
  return variable < columns_ ? by_column_[variable] : by_row_[state_.basis.slot[variable]];
}

void Simplex::express(int variable) {
  unit_.columns[0] = variable;
  state_.basis.express(variable < columns_ ? unit_ : rows_[variable - columns_], rows_, by_row_, by_column_);
}

// A change of basis outside the iterations, so values and duals are left for the next solve. False if it is unstable.
bool Simplex::swap_roles(int leaving, int entering) {
  express(leaving);
  const double pivot = pivot_of(entering);
  if (!(std::fabs(pivot) > 1e-6)) return false;
  state_.basis.direction(entering, rows_, moves_);
  state_.basis.exchange(leaving, entering, pivot, by_row_, moves_);
  return true;
}

// Builds the inverse anew, one active row after the other. A row that has become dependent is left inactive.
void Simplex::rebuild(const Deadline& deadline) {
  Basis& basis = state_.basis;
  std::vector<int> active = basis.active, waiting = basis.basic;
  std::stable_sort(active.begin(), active.end(), [&](int a, int b) {
    return rows_[a - columns_].columns.size() < rows_[b - columns_].columns.size();
  });
  basis.clear();
  for (int variable : active) {
    if (basis.size() % 32 == 31 && deadline.has_passed()) break;  // a smaller basis is one too
    express(variable);
    const auto best = std::max_element(waiting.begin(), waiting.end(), [&](int a, int b) {
      return std::fabs(by_column_[a]) < std::fabs(by_column_[b]);
    });
    if (!(std::fabs(by_column_[*best]) > 1e-8)) continue;
    basis.direction(*best, rows_, moves_);
    basis.exchange(variable, *best, by_column_[*best], by_row_, moves_);
    waiting.erase(best);
  }
  basis.updates = 0;
}

void Simplex::compute_duals() {
  Basis& basis = state_.basis;
  basis.express(cost_, rows_, by_row_, by_column_);
  for (int column = 0; column < columns_; ++column) state_.reduced[column] = by_column_[column];
  for (int r = 0; r < basis.size(); ++r) state_.reduced[basis.active[r]] = by_row_[r];
}

// For a row, the farthest that its columns let it go is a stand-in that cuts nothing off.
double Simplex::stand_in(int variable, double direction) const {
  const double inner = std::clamp(0.0, state_.lo[variable], std::max(state_.lo[variable], state_.hi[variable]));
  const double far = inner + direction * (reach_ + std::fabs(inner));
  if (variable < columns_) return far;
  const SparseRow& row = rows_[variable - columns_];
  double extreme = 0;
  for (std::size_t k = 0; k < row.columns.size(); ++k) {
    const double weight = direction * row.weights[k];
    if (weight != 0) extreme += weight * (weight > 0 ? state_.hi : state_.lo)[row.columns[k]];
  }
  const double own = direction * (direction > 0 ? state_.lo : state_.hi)[variable];
  return direction * std::min(direction * far, std::max(own, extreme + 1e-3));
}

// Any basis is dual feasible once each nonbasic variable rests on the side that its reduced cost points to.
void Simplex::place_nonbasic(int variable) {
  const double lo = state_.lo[variable], hi = state_.hi[variable], reduced = state_.reduced[variable];
  Rest& rest = state_.rest[variable];
  if (std::fabs(reduced) > 4 * dual_tolerance) {
    rest = reduced > 0 ? Rest::Lower : Rest::Upper;
  } else if (rest == Rest::Free || std::isinf(rest == Rest::Lower ? lo : hi)) {
    rest = lo > -infinity ? Rest::Lower : hi < infinity ? Rest::Upper : Rest::Free;
  }
  const double bound = rest == Rest::Free ? 0 : rest == Rest::Lower ? lo : hi;
  state_.value[variable] = std::isinf(bound) ? stand_in(variable, bound > 0 ? 1 : -1) : bound;
}

// Corrects the basic columns by what the active rows miss, twice if the first pass moved far. Returns what is left.
double Simplex::compute_values() {
  Basis& basis = state_.basis;
  double* value = state_.value.data();
  const int size = basis.size();
  double drift = 0;
  for (int pass = 0; pass < 3; ++pass) {
    moves_.assign(size, 0);
    drift = 0;
    for (int r = 0; r < size; ++r) {
      const SparseRow& row = rows_[basis.active[r] - columns_];
      const double miss = value[basis.active[r]] - row.dot(value);
      operations_ += 2 * static_cast<double>(row.columns.size()) + 6;
      const double relative = std::fabs(miss) / (1 + std::fabs(value[basis.active[r]]));
      if (relative < 1e-13) continue;
      if (!(relative <= drift)) drift = relative;
      const double* effect = basis.effect_of(r);
      for (int b = 0; b < size; ++b) moves_[b] += miss * effect[b];
      operations_ += size / 2;
    }
    for (int b = 0; b < size; ++b) value[basis.basic[b]] += moves_[b];
    if (drift < 1e-10) break;
  }
  for (int variable = columns_; variable < variable_count(); ++variable) {
    if (basis.slot[variable] < 0) value[variable] = rows_[variable - columns_].dot(value);
  }
  return drift;
}

int Simplex::choose_leaving() const {
  int best = -1;
  double best_score = 0;
  for (int variable = 0, end = variable_count(); variable < end; ++variable) {
    const double value = state_.value[variable];
    const double excess = std::max(state_.lo[variable] - value, value - state_.hi[variable]);
    if (excess <= primal_tolerance * (1 + std::fabs(value)) || !state_.basis.is_basic(variable)) continue;
    const double score = excess * excess / state_.weight[variable];
    if (score > best_score) best = variable, best_score = score;
  }
  return best;
}

// The leaving variable must move in `direction`. Harris's two passes pick a large pivot among near ties, and a group of
// boxed variables is flipped instead as long as that does not yet mend the infeasibility. -1 if nothing can.
int Simplex::choose_entering(double direction, double infeasibility) {
  candidates_.clear();
  flipped_.clear();
  const auto consider = [&](int variable, double pivot) {
    const double towards = direction * pivot;
    const double side =
        state_.rest[variable] == Rest::Free ? (towards > 0 ? 1 : -1) : static_cast<int>(state_.rest[variable]);
    if (towards * side <= least_pivot || state_.lo[variable] == state_.hi[variable]) return;
    candidates_.push_back({variable, towards * side, std::max(0.0, side * state_.reduced[variable])});
  };
  const Basis& basis = state_.basis;
  for (int column = 0; column < columns_; ++column) {
    if (by_column_[column] != 0 && basis.slot[column] < 0) consider(column, by_column_[column]);
  }
  for (int r = 0; r < basis.size(); ++r) {
    if (by_row_[r] != 0) consider(basis.active[r], by_row_[r]);
  }
  for (auto first = candidates_.begin(); first != candidates_.end();) {
    double longest = infinity;
    for (auto it = first; it != candidates_.end(); ++it) {
      longest = std::min(longest, (it->slack + dual_tolerance) / it->size);
    }
    const auto last =
        std::partition(first, candidates_.end(), [longest](const Candidate& c) { return c.slack <= longest * c.size; });
    operations_ += 6 * static_cast<double>(candidates_.end() - first);
    if (last == first) return -1;  // a NaN
    for (auto it = first; it != last; ++it)
      infeasibility -= it->size * (state_.hi[it->variable] - state_.lo[it->variable]);
    if (infeasibility <= primal_tolerance) {
      return std::max_element(first, last, [](const Candidate& a, const Candidate& b) { return a.size < b.size; })
          ->variable;
    }
    for (; first != last; ++first) flipped_.push_back(first->variable);
  }
  return -1;
}

// Moves the flipped variables to their other bounds, and the basic columns with them.
void Simplex::flip() {
  Basis& basis = state_.basis;
  dense_.assign(variable_count(), 0);
  for (int variable : flipped_) {
    const bool goes_up = state_.rest[variable] == Rest::Lower;
    const double target = goes_up ? state_.hi[variable] : state_.lo[variable];
    dense_[variable] = target - state_.value[variable];
    state_.value[variable] = target;
    state_.rest[variable] = goes_up ? Rest::Upper : Rest::Lower;
  }
  for (int r = 0; r < basis.size(); ++r) {
    const double miss = dense_[basis.active[r]] - rows_[basis.active[r] - columns_].dot(dense_.data());
    if (miss == 0) continue;
    for (int b = 0; b < basis.size(); ++b) state_.value[basis.basic[b]] += miss * basis.effect_of(r)[b];
    operations_ += basis.size();
  }
  operations_ += 12 * basis.size();
}

void Simplex::step(int leaving, int entering, double target, double direction) {
  Basis& basis = state_.basis;
  double *value = state_.value.data(), *weight = state_.weight.data(), *reduced = state_.reduced.data();
  const double pivot = pivot_of(entering), dual_step = reduced[entering] / pivot;
  if (dual_step != 0) {
    for (int column = 0; column < columns_; ++column) reduced[column] -= dual_step * by_column_[column];
    for (int r = 0; r < basis.size(); ++r) reduced[basis.active[r]] -= dual_step * by_row_[r];
  }
  reduced[leaving] = dual_step;

  if (!flipped_.empty()) flip();
  const double from = leaving < columns_ ? value[leaving] : rows_[leaving - columns_].dot(value);
  const double length = (target - from) / pivot, reference = weight[leaving] / (pivot * pivot);
  basis.direction(entering, rows_, moves_);
  dense_.assign(columns_, 0);
  if (entering < columns_) dense_[entering] = 1;
  value[entering] += length;
  for (int b = 0; b < basis.size(); ++b) {
    const int column = basis.basic[b];
    dense_[column] = moves_[b];
    value[column] += length * moves_[b];
    weight[column] = std::max(weight[column], moves_[b] * moves_[b] * reference);
  }
  std::size_t entries = 0;
  for (int variable = columns_, end = variable_count(); variable < end; ++variable) {
    if (basis.slot[variable] >= 0) continue;
    const SparseRow& row = rows_[variable - columns_];
    const double move = row.dot(dense_.data());
    value[variable] = flipped_.empty() ? value[variable] + length * move : row.dot(value);
    weight[variable] = std::max(weight[variable], move * move * reference);
    entries += row.columns.size() + 6;
  }
  operations_ += 1.5 * static_cast<double>(entries) + 5 * columns_;
  value[leaving] = target;
  state_.rest[leaving] = direction > 0 ? Rest::Lower : Rest::Upper;
  weight[entering] = std::max(reference, 1.0);
  basis.exchange(leaving, entering, pivot, by_row_, moves_);
  if (reference > 1e7) std::fill(state_.weight.begin(), state_.weight.end(), 1.0);
}

// Whether a variable at its stand-in would mend the leaving one by going further out.
bool Simplex::could_reach_further(double direction) const {
  for (int variable = 0; variable < variable_count(); ++variable) {
    const Rest rest = state_.rest[variable];
    if (state_.basis.is_basic(variable) || rest == Rest::Free) continue;
    const bool is_stand_in = std::isinf(rest == Rest::Lower ? state_.lo[variable] : state_.hi[variable]);
    const bool is_far = std::fabs(state_.value[variable]) >= reach_;
    if (is_stand_in && is_far && direction * pivot_of(variable) * static_cast<int>(rest) < -least_pivot) return true;
  }
  return false;
}

LpStatus Simplex::solve(double cutoff, int most_iterations, const Deadline& deadline) {
  Basis& basis = state_.basis;
  reach_ = first_reach;
  std::fill(state_.weight.begin(), state_.weight.end(), 1.0);
  int rebuilds = 0, since_refresh = 0;
  const auto refresh = [&] {
    compute_duals();
    for (int variable = 0; variable < variable_count(); ++variable) {
      if (!basis.is_basic(variable)) place_nonbasic(variable);
    }
    operations_ += 8 * variable_count();
    since_refresh = 0;
    return compute_values();
  };
  const auto make_sound = [&](double drift) {
    while (!(drift < drift_to_rebuild) || basis.updates > updates_to_rebuild) {
      rebuilds += !(drift < drift_to_rebuild);
      if (rebuilds > 4) return false;
      rebuilds == 3 ? basis.clear() : rebuild(deadline);
      for (int column : basis.basic) state_.value[column] = 0;
      drift = refresh();
    }
    return true;
  };
  for (int column : basis.basic) {
    if (!(std::fabs(state_.value[column]) < first_reach)) state_.value[column] = 0;
  }
  bool is_sound = make_sound(refresh());
  for (int done = 0; is_sound; ++done) {
    const int leaving = choose_leaving();
    if (leaving < 0) {
      if (since_refresh == 0) return std::isfinite(value()) ? LpStatus::Optimal : LpStatus::Failed;
      since_refresh = 0;
      is_sound = make_sound(compute_values());
      continue;
    }
    if (done >= most_iterations || (done % 16 == 15 && deadline.has_passed())) return LpStatus::Stopped;
    if (cutoff < infinity && value() > cutoff) return LpStatus::Stopped;
    const double direction = state_.value[leaving] < state_.lo[leaving] ? 1 : -1;
    const double target = direction > 0 ? state_.lo[leaving] : state_.hi[leaving];
    express(leaving);
    const int entering = choose_entering(direction, std::fabs(target - state_.value[leaving]));
    if (entering >= 0) {
      step(leaving, entering, target, direction);
      ++iterations;
      if (++since_refresh >= 100) is_sound = make_sound(refresh());
    } else if (reach_ < last_reach && could_reach_further(direction)) {
      reach_ *= 3000;
      is_sound = make_sound(refresh());
    } else {
      ray_variable_ = leaving;
      ray_sign_ = direction;
      return LpStatus::Infeasible;
    }
  }
  basis.clear();
  return LpStatus::Failed;
}

}  // namespace hybrid
