// Bit counting that needs no instruction beyond the baseline of each processor.
#pragma once

#include <cstdint>

#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace hybrid {

inline int count_ones(std::uint64_t bits) {
  bits -= (bits >> 1) & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333);
  return static_cast<int>((((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56);
}

// Both need a bit that is set.
#ifdef _MSC_VER
inline int lowest_bit(std::uint64_t bits) {
  unsigned long index;
  _BitScanForward64(&index, bits);
  return static_cast<int>(index);
}
inline int highest_bit(std::uint64_t bits) {
  unsigned long index;
  _BitScanReverse64(&index, bits);
  return static_cast<int>(index);
}
#else
inline int lowest_bit(std::uint64_t bits) { return __builtin_ctzll(bits); }
inline int highest_bit(std::uint64_t bits) { return 63 - __builtin_clzll(bits); }
#endif

inline std::uint64_t bit(int index) { return std::uint64_t{1} << index; }

// The bits from `first` to `last`, both included.
inline std::uint64_t bit_range(int first, int last) {
  return (~std::uint64_t{0} << first) & (~std::uint64_t{0} >> (63 - last));
}

}  // namespace hybrid
