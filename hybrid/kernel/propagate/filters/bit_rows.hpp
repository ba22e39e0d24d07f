// Sets of small numbers, as rows of words.
#pragma once

#include <cstdint>
#include <vector>

#include "base/bits.hpp"

namespace hybrid {

using Word = std::uint64_t;

inline int words_for(std::size_t bits) { return static_cast<int>((bits + 63) / 64); }

inline bool has(const Word* row, int index) { return (row[index >> 6] >> (index & 63)) & 1; }
inline void insert(Word* row, int index) { row[index >> 6] |= bit(index & 63); }
inline void erase(Word* row, int index) { row[index >> 6] &= ~bit(index & 63); }

inline int count_ones(const Word* row, int words) {
  int total = 0;
  for (int w = 0; w < words; ++w) total += count_ones(row[w]);
  return total;
}

// The least member of both, or -1.
inline int first_common(const Word* a, const Word* b, int words) {
  for (int w = 0; w < words; ++w) {
    if (a[w] & b[w]) return 64 * w + lowest_bit(a[w] & b[w]);
  }
  return -1;
}

inline bool is_subset(const Word* a, const Word* b, int words) {
  for (int w = 0; w < words; ++w) {
    if (a[w] & ~b[w]) return false;
  }
  return true;
}

// The visitor may erase the member that it is given.
template <class Visit>
void for_members(const Word* row, int words, Visit visit) {
  for (int w = 0; w < words; ++w) {
    for (Word rest = row[w]; rest; rest &= rest - 1) visit(64 * w + lowest_bit(rest));
  }
}

class BitRows {
 public:
  BitRows() = default;
  BitRows(std::size_t rows, int words) : words_(words), bits_(rows * words) {}

  Word* operator[](std::size_t row) { return bits_.data() + row * words_; }

 private:
  std::size_t words_ = 0;
  std::vector<Word> bits_;
};

}  // namespace hybrid
