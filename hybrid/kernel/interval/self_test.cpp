#include "interval/self_test.hpp"

#include <cmath>

#include "interval/rounding.hpp"

namespace hybrid {
namespace {

// A compiler that takes the rounding to be to nearest works out the operations on these as it compiles.
struct Constant {
  static double of(double x) { return x; }
};

// It cannot see these, but it cancels the two negations that round down.
struct Variable {
  static double of(double x) {
    const volatile double hidden = x;
    return hidden;
  }
};

// No exact result is a double, so rounding to nearest fails at least one case of each operation.
template <class Operand>
const char* first_fault() {
  const auto of = Operand::of;
  constexpr double after_one = 0x1.0000000000001p0, before_one = 0x1.fffffffffffffp-1, small = 0x1p-60;
  constexpr double least = std::numeric_limits<double>::denorm_min();
  if (add_up(of(1), of(small)) != after_one || add_down(of(1), of(-small)) != before_one) return "addition";
  if (sub_up(of(1), of(-small)) != after_one || sub_down(of(1), of(small)) != before_one) return "subtraction";
  if (mul_up(of(after_one), of(after_one)) != 0x1.0000000000003p0) return "multiplication";
  if (mul_down(of(after_one), of(0x1.ffffffffffffep-1)) != before_one) return "multiplication";
  if (div_up(of(1), of(3)) != 0x1.5555555555556p-2) return "division";
  if (div_down(of(1), of(10)) != 0x1.9999999999999p-4) return "division";
  if (std::sqrt(of(3)) != 0x1.bb67ae8584cabp0) return "the square root";
  // By its bits, since a processor that flushes subnormals to zero also compares them as zero.
  if (to_ordinal(mul_up(of(least), of(0.25))) != 1) return "underflow";
  return nullptr;
}

}  // namespace

std::string rounding_fault() {
  if (const char* fault = with_rounding<RoundUpward>([] { return first_fault<Variable>(); })) {
    return std::string(fault) + " of variables";
  }
  if (const char* fault = with_rounding<RoundUpward>([] { return first_fault<Constant>(); })) {
    return std::string(fault) + " of constants";
  }
  return "";
}

}  // namespace hybrid
