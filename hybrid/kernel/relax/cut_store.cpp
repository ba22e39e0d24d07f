#include "relax/cut_store.hpp"

#include <utility>

namespace hybrid {
namespace {

constexpr double most_cosine = 0.5;   // between two cuts of one round
constexpr double length_power = 0.5;  // a cut's score is divided by this power of its length

}  // namespace

void CutStore::put(Cut cut) {
  double square = 0;
  for (const Entry& entry : cut.row.entries) square += entry.weight.mid() * entry.weight.mid();
  const double scale = 1 / std::sqrt(square);
  Kept kept{{}, {}, cut.row.side.lo * scale};
  kept.direction.reserve(cut.row.entries.size());
  for (const Entry& entry : cut.row.entries) kept.direction.emplace_back(entry.column, entry.weight.mid() * scale);
  kept.cut = std::move(cut);
  kept_.push_back(std::move(kept));
}

template <class Predicate>
void CutStore::drop_if(Predicate should_go) {
  const auto goes = [&](const Kept& kept) { return should_go(kept.cut); };
  kept_.erase(std::remove_if(kept_.begin(), kept_.end(), goes), kept_.end());
}

void CutStore::drop_deeper_than(std::size_t depth) {
  drop_if([depth](const Cut& cut) { return cut.depth > depth; });
}

void CutStore::end_trial(bool has_passed) {
  if (!has_passed) drop_if([](const Cut& cut) { return cut.is_on_trial; });
  for (Kept& kept : kept_) kept.cut.is_on_trial = false;
}

std::vector<CutStore::Cut> CutStore::choose(const std::vector<double>& point, const std::vector<Interval>& ranges,
                                            std::size_t most, std::size_t room, double& work) {
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t k = 0; k < kept_.size(); ++k) {
    Kept& kept = kept_[k];
    --kept.cut.patience;
    double distance = kept.side;
    for (const auto& [column, weight] : kept.direction) distance -= weight * point[column];
    work += 1 + 0.15 * static_cast<double>(kept.direction.size());
    if (!(distance > least_efficacy)) continue;
    // A column that rests on a bound seldom gives way, so it hardly shortens the distance.
    double square = 1e-3;
    for (const auto& [column, weight] : kept.direction) {
      const double to_give = weight > 0 ? ranges[column].hi - point[column] : point[column] - ranges[column].lo;
      const double to_take = weight > 0 ? point[column] - ranges[column].lo : ranges[column].hi - point[column];
      square += weight * weight * (to_give < 1e-7 ? 0 : to_take < 1e-7 ? 0.3 : 1);
    }
    ranked.emplace_back(
        -distance / std::sqrt(square) / std::pow(4.0 + static_cast<double>(kept.direction.size()), length_power), k);
  }
  std::sort(ranked.begin(), ranked.end());

  // The entries of the chosen cuts, linked by column.
  struct Link {
    std::size_t cut;
    double weight;
    int previous;
  };
  std::vector<Link> links;
  std::vector<Cut> chosen;
  std::vector<double> cosines;
  last_in_column_.resize(point.size(), -1);
  for (const auto& [score, k] : ranked) {
    if (chosen.size() == most) break;
    Kept& kept = kept_[k];
    cosines.assign(chosen.size(), 0);
    double steps = 0;
    for (const auto& [column, weight] : kept.direction) {
      for (int at = last_in_column_[column]; at >= 0; at = links[at].previous, ++steps) {
        cosines[links[at].cut] += weight * links[at].weight;
      }
    }
    work += 10 + 0.2 * (steps + static_cast<double>(chosen.size() + kept.direction.size()));
    if (std::any_of(cosines.begin(), cosines.end(), [](double cosine) { return cosine > most_cosine; })) continue;
    for (const auto& [column, weight] : kept.direction) {
      links.push_back({chosen.size(), weight, std::exchange(last_in_column_[column], static_cast<int>(links.size()))});
    }
    chosen.push_back(std::move(kept.cut));
    kept.cut.patience = 0;
  }
  for (const Cut& cut : chosen) {
    for (const Entry& entry : cut.row.entries) last_in_column_[entry.column] = -1;
  }
  thin_out(room);
  return chosen;
}

void CutStore::thin_out(std::size_t room) {
  drop_if([](const Cut& cut) { return cut.patience <= 0; });
  std::size_t entries = 0;
  for (const Kept& kept : kept_) entries += kept.direction.size();
  if (entries <= room) return;
  std::stable_sort(kept_.begin(), kept_.end(),
                   [](const Kept& a, const Kept& b) { return a.cut.patience > b.cut.patience; });
  for (; entries > room - room / 8; kept_.pop_back()) entries -= kept_.back().direction.size();
}

}  // namespace hybrid
