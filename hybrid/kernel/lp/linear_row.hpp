// Linear forms over the columns of the LP. Their weights are intervals; the LP solver sees the midpoints.
#pragma once

#include <algorithm>
#include <vector>

#include "interval/interval.hpp"

namespace hybrid {

struct Entry {
  int column;
  Interval weight;
};

struct Affine {
  std::vector<Entry> entries;
  Interval offset;

  void add(Interval factor, const Affine& other) {
    if (factor == Interval(0)) return;
    offset += factor * other.offset;
    for (const Entry& entry : other.entries) entries.push_back({entry.column, factor * entry.weight});
  }

  // Leaves one entry for each column.
  void merge() {
    std::stable_sort(entries.begin(), entries.end(),
                     [](const Entry& a, const Entry& b) { return a.column < b.column; });
    std::size_t kept = 0;
    for (const Entry& entry : entries) {
      if (kept > 0 && entries[kept - 1].column == entry.column) {
        entries[kept - 1].weight += entry.weight;
      } else {
        entries[kept++] = entry;
      }
    }
    entries.resize(kept);
  }

  double at(const double* point) const {
    double sum = offset.mid();
    for (const Entry& entry : entries) sum += entry.weight.mid() * point[entry.column];
    return sum;
  }
};

// At each solution in the box, the sum of the entries lies in `side`, for some weights in their intervals.
struct LinearRow {
  std::vector<Entry> entries;
  Interval side;
};

}  // namespace hybrid
