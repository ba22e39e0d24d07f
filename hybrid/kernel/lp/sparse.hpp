// Sparse vectors and matrices in doubles.
#pragma once

#include <vector>

namespace hybrid {

struct Nonzero {
  Nonzero() = default;
  Nonzero(int at, double number) : index(at), value(number) {}

  int index;
  double value;
};

using SparseVector = std::vector<Nonzero>;

inline double dot(const SparseVector& sparse, const double* dense) {
  double sum = 0;
  for (const Nonzero& entry : sparse) sum += entry.value * dense[entry.index];
  return sum;
}

// Lines, which may be rows or columns, one after the other.
struct PackedLines {
  struct Line {
    const Nonzero *first, *last;
    const Nonzero* begin() const { return first; }
    const Nonzero* end() const { return last; }
  };

  std::vector<int> starts{0};
  SparseVector entries;

  int size() const { return static_cast<int>(starts.size()) - 1; }
  Line operator[](int line) const { return {entries.data() + starts[line], entries.data() + starts[line + 1]}; }
  void end_line() { starts.push_back(static_cast<int>(entries.size())); }

  void keep_first(int lines) {
    starts.resize(lines + 1);
    entries.resize(starts.back());
  }

  // Becomes the transpose of a square matrix, whose k-th line is line_of(k).
  template <class LineOf>
  void transpose(int lines, LineOf line_of) {
    starts.assign(lines + 2, 0);
    for (int k = 0; k < lines; ++k) {
      for (const Nonzero& entry : line_of(k)) ++starts[entry.index + 2];
    }
    for (int k = 0; k < lines; ++k) starts[k + 2] += starts[k + 1];
    entries.resize(starts.back());
    for (int k = 0; k < lines; ++k) {
      for (const Nonzero& entry : line_of(k)) entries[starts[entry.index + 1]++] = {k, entry.value};
    }
    starts.pop_back();
  }
};

}  // namespace hybrid
