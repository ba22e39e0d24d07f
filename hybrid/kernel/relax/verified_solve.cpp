#include "relax/verified_solve.hpp"

#include <map>

namespace hybrid {
namespace {

using Matrix = std::vector<std::vector<double>>;

struct Elimination {
  std::vector<int> equations, pivots;  // the k-th equation taken is solved for the k-th pivot
  Matrix inverse;                      // inverse[k][e]: how much of equation e goes into pivot k; approximate
};

void subtract_multiple(std::vector<double>& row, double factor, const std::vector<double>& other, double& work) {
  if (factor == 0) return;
  for (std::size_t j = 0; j < row.size(); ++j) row[j] -= factor * other[j];
  work += static_cast<double>(row.size()) / 16;
}

// Gauss-Jordan on the midpoints, each row carrying the combination of equations that it stands for.
Elimination eliminate(const std::vector<SparseEquation>& equations, const std::map<int, int>& place, double& work) {
  const std::size_t width = place.size();
  Elimination result;
  Matrix rows;
  for (std::size_t e = 0; e < equations.size(); ++e) {
    std::vector<double> row(width + equations.size());
    double size = 0;
    for (const Entry& entry : equations[e].left) {
      row[place.at(entry.column)] += entry.weight.mid();
      size = std::max(size, entry.weight.mag());
    }
    if (size == 0) continue;
    row[width + e] = 1;
    for (std::size_t k = 0; k < rows.size(); ++k) subtract_multiple(row, row[result.pivots[k]], rows[k], work);
    const auto largest = std::max_element(row.begin(), row.begin() + width,
                                          [](double a, double b) { return std::fabs(a) < std::fabs(b); });
    const double pivot_value = *largest;
    if (!(std::fabs(pivot_value) > 1e-9 * size)) continue;
    const auto pivot = static_cast<int>(largest - row.begin());
    for (double& value : row) value /= pivot_value;
    for (auto& earlier : rows) subtract_multiple(earlier, earlier[pivot], row, work);
    rows.push_back(std::move(row));
    result.equations.push_back(static_cast<int>(e));
    result.pivots.push_back(pivot);
  }
  for (const auto& row : rows) result.inverse.emplace_back(row.begin() + width, row.end());
  return result;
}

}  // namespace

// With C close to the inverse of B, and E = I - C B, the solution of B x = r satisfies x = C r + E x. If |E| < 1 in the
// row-sum norm, B is regular and |x| <= |C r| / (1 - |E|).
PartialSolution solve_by_inverse(const std::vector<SparseEquation>& equations, double& work) {
  std::map<int, int> place;
  std::vector<int> unknown_at;
  for (const SparseEquation& equation : equations) {
    for (const Entry& entry : equation.left) {
      if (place.emplace(entry.column, static_cast<int>(place.size())).second) unknown_at.push_back(entry.column);
    }
  }
  const Elimination found = eliminate(equations, place, work);
  const std::size_t size = found.pivots.size();
  std::vector<int> rank_of(place.size(), -1);
  for (std::size_t k = 0; k < size; ++k) rank_of[found.pivots[k]] = static_cast<int>(k);

  PartialSolution solution{found.equations, {}};
  std::vector<double> row_sums;
  double norm_of_error = 0, norm_of_guess = 0;
  for (std::size_t k = 0; k < size; ++k) {
    std::vector<Interval> error(size);
    error[k] = 1;
    Interval guess;
    for (int e : found.equations) {
      const double factor = found.inverse[k][e];
      if (!std::isfinite(factor)) return {};
      if (factor == 0) continue;
      guess += factor * equations[e].right;
      for (const Entry& entry : equations[e].left) {
        const int rank = rank_of[place.at(entry.column)];
        if (rank >= 0) error[rank] -= factor * entry.weight;
      }
      work += static_cast<double>(equations[e].left.size());
    }
    double sum = 0;
    for (Interval entry : error) sum = add_up(sum, entry.mag());
    row_sums.push_back(sum);
    norm_of_error = std::max(norm_of_error, sum);
    norm_of_guess = std::max(norm_of_guess, guess.mag());
    solution.unknowns.push_back({unknown_at[found.pivots[k]], guess});
  }
  if (!(norm_of_error < 0.5) || !(norm_of_guess < 1e300)) return {};
  const double norm = div_up(norm_of_guess, sub_down(1, norm_of_error));
  for (std::size_t k = 0; k < size; ++k) solution.unknowns[k].weight += Interval(-norm, norm) * row_sums[k];
  return solution;
}

}  // namespace hybrid
