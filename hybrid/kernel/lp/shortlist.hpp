// Finds the highest of many scores, few of which change between two questions.
#pragma once

#include <algorithm>
#include <vector>

namespace hybrid {

class Shortlist {
 public:
  // All scores become 0.
  void reset(std::size_t count) {
    scores_.assign(count, 0);
    is_listed_.assign(count, false);
    listed_.clear();
    bar_ = 0;
  }

  void set(int item, double score) {
    scores_[item] = score;
    if (!(score > bar_) || is_listed_[item]) return;
    is_listed_[item] = true;
    listed_.push_back(item);
  }

  // -1 if no score is positive.
  int best() {
    int item = best_listed();
    if (item < 0 && bar_ > 0) {
      bar_ = 0;
      for (std::size_t k = 0; k < scores_.size(); ++k) set(static_cast<int>(k), scores_[k]);
      operations += static_cast<double>(scores_.size());
      item = best_listed();
    }
    if (listed_.size() > 4 * length()) shorten();
    return item;
  }

  double operations = 0;

 private:
  std::size_t length() const { return 50 + scores_.size() / 200; }

  int best_listed() {
    int best = -1;
    double highest = 0;
    std::size_t kept = 0;
    for (int item : listed_) {
      const double score = scores_[item];
      if (score > highest && score >= bar_) best = item, highest = score;
      score > 0 && score >= bar_ ? void(listed_[kept++] = item) : void(is_listed_[item] = false);
    }
    operations += 2 * static_cast<double>(listed_.size());
    listed_.resize(kept);
    return best;
  }

  void shorten() {
    const auto end = listed_.begin() + static_cast<std::ptrdiff_t>(length());
    std::nth_element(listed_.begin(), end, listed_.end(),
                     [&](int a, int b) { return scores_[a] != scores_[b] ? scores_[a] > scores_[b] : a < b; });
    bar_ = scores_[*end];
    for (auto item = end; item != listed_.end(); ++item) is_listed_[*item] = false;
    operations += 10 * static_cast<double>(listed_.size());
    listed_.erase(end, listed_.end());
  }

  std::vector<double> scores_;
  std::vector<char> is_listed_;
  std::vector<int> listed_;  // with every item whose score is above the bar
  double bar_ = 0;
};

}  // namespace hybrid
