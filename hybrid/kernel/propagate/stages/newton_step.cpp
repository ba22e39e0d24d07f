#include "propagate/stages/newton_step.hpp"

#include <algorithm>

namespace hybrid {
namespace {

constexpr double moderate = 1e100;              // so that no product of two overflows
constexpr std::size_t most_forms_to_sort = 64;  // a larger system keeps its order, and with it its band

bool is_moderate(Interval x) { return !x.is_empty() && x.mag() < moderate; }

}  // namespace

void NewtonStep::linearise(RowSet& rows, const std::vector<Interval>& box, const std::vector<Equation>& equations,
                           const std::vector<int>& unknowns) {
  work += 3.0 * rows.cost() + rows.chain_cost;
  forms_.clear(), slopes_.clear(), variables_.clear();
  place_.assign(rows.variable_count, -1);
  centre_ = box;
  for (int column : unknowns) {
    const int variable = rows.variables[column];
    place_[column] = static_cast<int>(variables_.size());
    variables_.push_back(variable);
    centre_[variable] = box[variable].mid();
  }
  if (!rows.forward(box.data())) return;
  rows.differentiate();
  for (const Equation& equation : equations) {
    const RowSet::Line& line = rows.lines[equation.line];
    if (!rows.is_defined_everywhere(line)) continue;
    const std::vector<Interval>& gradient = rows.chain(line);
    const int first = static_cast<int>(slopes_.size());
    bool is_usable = true;
    for (int column : line.columns) {
      if (place_[column] < 0) continue;
      slopes_.push_back({place_[column], gradient[column]});
      is_usable = is_usable && is_moderate(gradient[column]);
    }
    if (is_usable) forms_.push_back({equation.line, first, static_cast<int>(slopes_.size()), -equation.side});
  }
  if (!rows.forward(centre_.data())) return forms_.clear();
  for (Form& form : forms_) form.residual += rows.values[rows.lines[form.line].row.node];
  const auto is_wild = [](const Form& form) { return !is_moderate(form.residual); };
  forms_.erase(std::remove_if(forms_.begin(), forms_.end(), is_wild), forms_.end());
}

void NewtonStep::precondition_for(const std::vector<Interval>& box) {
  scales_.clear();
  for (int variable : variables_) scales_.push_back(box[variable].width());
  for (Form& form : forms_) {
    double blur = form.residual.width() + 1e-300, largest = 0;
    for (int k = form.first; k < form.end; ++k) {
      const auto [unknown, value] = slopes_[k];
      blur += (value.width() + 1e-13 * value.mag()) * scales_[unknown];
      largest = std::max(largest, std::fabs(value.mid()) * scales_[unknown]);
    }
    form.floor = 0.01 * blur;
    form.quality = blur < infinity ? largest / blur : 0;
  }
  if (forms_.size() <= most_forms_to_sort) {
    std::stable_sort(forms_.begin(), forms_.end(), [](const Form& a, const Form& b) { return a.quality > b.quality; });
  }
  eliminate(scales_);
}

void NewtonStep::precondition(const std::vector<double>& scales, double tolerance) {
  for (Form& form : forms_) {
    form.floor = 0;
    for (int k = form.first; k < form.end; ++k) {
      form.floor = std::max(form.floor, tolerance * slopes_[k].value.mag() * scales[slopes_[k].unknown]);
    }
  }
  eliminate(scales);
}

void NewtonStep::eliminate(const std::vector<double>& scales) {
  elimination_.reset(static_cast<int>(forms_.size()), static_cast<int>(variables_.size()));
  std::vector<double> floors;
  for (const Form& form : forms_) {
    const int row = static_cast<int>(floors.size());
    for (int k = form.first; k < form.end; ++k) elimination_.at(row, slopes_[k].unknown) = slopes_[k].value.mid();
    floors.push_back(form.floor);
  }
  elimination_.run(scales, std::move(floors), *deadline);
  work += elimination_.operations / 16;
}

// Any multipliers are valid. The slopes go to `combined_`, and the residual is returned.
Interval NewtonStep::combine(const double* multipliers) {
  combined_.assign(variables_.size(), 0);
  Interval residual = 0;
  for (const Form& form : forms_) {
    const double weight = *multipliers++;
    // Products with tinier weights would be subnormal, and slow.
    if (!(1 / moderate < std::fabs(weight) && std::fabs(weight) < moderate)) continue;
    residual = plus(residual, scaled(weight, form.residual));
    for (int k = form.first; k < form.end; ++k) {
      Interval& sum = combined_[slopes_[k].unknown];
      sum = plus(sum, scaled(weight, slopes_[k].value));
    }
    work += 0.25 * (1 + form.end - form.first);
  }
  return residual;
}

NewtonStep::Outcome NewtonStep::sweep(std::vector<Interval>& box, bool intersects) {
  offsets_.clear();
  for (int variable : variables_) offsets_.push_back(box[variable] - centre_[variable]);
  bool is_interior = true;
  for (int row = 0; row < static_cast<int>(forms_.size()); ++row) {
    const int pivot = elimination_.pivots[row];
    if (pivot < 0 && !intersects) continue;
    Interval rest = combine(elimination_.multipliers(row));
    for (int j = 0; j < static_cast<int>(variables_.size()); ++j) {
      if (j != pivot) rest += combined_[j] * offsets_[j];
    }
    work += 0.5 * static_cast<double>(variables_.size());
    if (pivot < 0) {  // it can still show that the equations contradict each other
      if (!rest.contains(0)) return Outcome::Empty;
      continue;
    }
    const int variable = variables_[pivot];
    const Interval before = box[variable], centre = centre_[variable];
    const IntervalPair steps = mul_rev_pair(combined_[pivot], -rest);
    const Interval low = centre + steps.first, high = centre + steps.second, image = low | high;
    is_interior = is_interior && !combined_[pivot].contains(0) && before.lo < image.lo && image.hi < before.hi;
    box[variable] = intersects ? (before & low) | (before & high) : image;
    if (box[variable].is_empty()) return Outcome::Empty;
    offsets_[pivot] = box[variable] - centre;
  }
  return is_interior ? Outcome::Interior : Outcome::Enclosed;
}

std::vector<NewtonStep::Pivot> NewtonStep::pivots() const {
  std::vector<Pivot> found;
  for (std::size_t row = 0; row < forms_.size(); ++row) {
    if (elimination_.pivots[row] >= 0) found.push_back({forms_[row].line, variables_[elimination_.pivots[row]]});
  }
  return found;
}

}  // namespace hybrid
