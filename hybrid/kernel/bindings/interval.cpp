// The class Interval, and the submodule `interval` with the functions on it.
// Python objects are read before upward() and built after it, so no Python code runs in the kernel's rounding mode.
#include "interval/interval.hpp"

#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>

#include <cmath>
#include <cstdint>
#include <utility>

#include "interval/elementary.hpp"
#include "interval/reverse.hpp"
#include "interval/steps.hpp"

namespace nb = nanobind;
using namespace nb::literals;

namespace hybrid {
namespace {

// A Python number whose exact value can be read: a float, an int, or whatever has as_integer_ratio.
struct Number {
  nb::object value;
};

}  // namespace
}  // namespace hybrid

template <>
struct nanobind::detail::type_caster<hybrid::Number> {
  NB_TYPE_CASTER(hybrid::Number, const_name("float | fractions.Fraction | decimal.Decimal"))

  bool from_python(handle source, std::uint32_t, cleanup_list*) noexcept {
    PyObject* given = source.ptr();
    if (PyFloat_Check(given) || PyLong_Check(given) || PyObject_HasAttrString(given, "as_integer_ratio")) {
      value.value = borrow(source);
    } else {
      value.value = steal(PyNumber_Index(given));  // NumPy's integers
      if (!value.value.is_valid()) PyErr_Clear();
    }
    return value.value.is_valid();
  }
};

namespace hybrid {
namespace {

// Even a comparison goes through here: the caller's denormals-are-zero flag would change its outcome.
template <class Function, class... Arguments>
auto upward(Function f, Arguments... arguments) {
  return with_rounding<RoundUpward>([=] { return f(arguments...); });
}

template <class Result, class... Arguments>
auto guarded(Result (*f)(Arguments...)) {
  return [f](Arguments... arguments) { return upward(f, arguments...); };
}

// What the arithmetic needs to know of a Number. An infinity or a NaN is both of the bounds.
struct Reading {
  Interval enclosure;
  nb::object whole;  // the number as an int, if it is whole
};

// The tightest enclosure of a ratio of ints, from the first 60 or 61 bits of its binary expansion. Rounding one way
// in several steps gives the same double as rounding that way once.
Interval enclose_ratio(nb::object numerator, nb::object denominator) {
  const auto bits = [](nb::handle n) { return nb::cast<std::int64_t>(n.attr("bit_length")()); };
  const std::int64_t exponent = bits(numerator) - bits(denominator) - 60;
  if (exponent < 0) numerator = numerator << nb::int_(-exponent);
  if (exponent > 0) denominator = denominator << nb::int_(exponent);
  const nb::object division = numerator.attr("__divmod__")(denominator);
  const auto floor = nb::cast<std::int64_t>(division[0]);
  const bool exact = nb::int_(0).equal(division[1]);
  return upward([=] {
    // Beyond these limits the result is out of range either way. Each half of the scale is a double.
    const std::int64_t scale = std::clamp<std::int64_t>(exponent, -1200, 1200);
    const Interval digits = enclose_integer(floor) | enclose_integer(exact ? floor : floor + 1);
    return digits * pown(2, scale / 2) * pown(2, scale - scale / 2);
  });
}

// Spelling out Decimal("1e999999999") as a ratio would take hours. Far outside the range of doubles, a nearer power of
// ten has the same enclosure and the same parity.
nb::object within_reach(nb::object number) {
  const nb::object decimal = nb::module_::import_("decimal").attr("Decimal");
  if (!nb::isinstance(number, decimal)) return number;
  if (!nb::cast<bool>(number.attr("is_finite")()) || nb::cast<bool>(number.attr("is_zero")())) return number;
  const bool huge = nb::cast<std::int64_t>(number.attr("as_tuple")().attr("exponent")) > 400;
  const bool tiny = nb::cast<std::int64_t>(number.attr("adjusted")()) < -400;
  return huge || tiny ? decimal(huge ? "1e400" : "1e-400").attr("copy_sign")(number) : number;
}

Reading read(const Number& number) {
  const nb::object& value = number.value;
  if (PyFloat_Check(value.ptr())) {
    const double x = PyFloat_AsDouble(value.ptr());
    const bool whole = upward([x] { return std::isfinite(x) && std::floor(x) == x; });
    return {x, whole ? nb::object(nb::int_(value)) : nb::object()};
  }
  if (std::int64_t n; PyLong_Check(value.ptr()) && nb::try_cast(value, n)) return {upward(enclose_integer, n), value};
  try {
    const nb::object ratio = within_reach(value).attr("as_integer_ratio")();
    const nb::object numerator = nb::int_(ratio[0]), denominator = nb::int_(ratio[1]);
    return {enclose_ratio(numerator, denominator), denominator.equal(nb::int_(1)) ? numerator : nb::object()};
  } catch (const nb::python_error& error) {
    // This is how as_integer_ratio refuses a NaN and an infinity.
    if (error.matches(PyExc_ValueError)) return {std::nan(""), {}};
    if (error.matches(PyExc_OverflowError)) return {value > nb::int_(0) ? infinity : -infinity, {}};
    throw;
  }
}

[[noreturn]] void refuse(const nb::str& message) { throw nb::value_error(message.c_str()); }

bool is_real(const Reading& reading) { return reading.enclosure.lo < infinity && reading.enclosure.hi > -infinity; }

Reading read_real(const Number& number) {
  Reading reading = read(number);
  if (!is_real(reading)) refuse(nb::str("{!r} is not a real number, so no Interval holds it").format(number.value));
  return reading;
}

Interval between(const Number& lo, const Number& hi) {
  const Interval low = read(lo).enclosure, high = read(hi).enclosure;
  const auto complaint = [&](const char* why) {
    return nb::str("Interval({!r}, {!r}): {}").format(lo.value, hi.value, why);
  };
  if (std::isnan(low.lo) || std::isnan(high.hi)) refuse(complaint("a bound is NaN"));
  // Only two numbers in one gap between doubles need Python's exact comparison.
  const bool same_gap = upward([=] { return low == high && !low.is_point(); });
  if (same_gap ? lo.value > hi.value : upward([=] { return low.hi > high.lo; })) {
    refuse(complaint("lo is above hi; the empty set is Interval.empty()"));
  }
  if (low.lo == infinity || high.hi == -infinity) refuse(complaint("an infinity is not a real number"));
  return {low.lo, high.hi};
}

Interval power(Interval x, const Number& number) {
  const Reading exponent = read_real(number);
  const Interval y = exponent.enclosure;
  if (!exponent.whole.is_valid()) return upward(pow, x, y);
  if (std::int64_t n; nb::try_cast(exponent.whole, n)) return upward(pown, x, n);
  const bool odd = (exponent.whole & nb::int_(1)).equal(nb::int_(1));
  return upward([=] { return pow(x, y) | (odd ? -pow(-x, y) : pow(-x, y)); });
}

// In Python 3.11, `fraction ** y` rounds the fraction and evaluates `float(fraction) ** y` for a y that it does not
// know. The exact base is then still the first argument of the calling frame.
Interval reflected_power(Interval y, Number base) {
  const nb::handle frame(reinterpret_cast<PyObject*>(PyEval_GetFrame()));
  const nb::object method = nb::module_::import_("fractions").attr("Fraction").attr("__pow__");
  if (frame.is_valid() && frame.attr("f_code").is(nb::getattr(method, "__code__", nb::none()))) {
    const nb::object name = method.attr("__code__").attr("co_varnames")[0];
    base.value = frame.attr("f_locals")[name];
  }
  return upward(pow, read_real(base).enclosure, y);
}

// One pair of bounds for each set: no negative zero, and a single empty set.
Interval canonical(Interval x) {
  return upward([x] { return x.is_empty() ? Interval::empty() : Interval(x.lo + 0.0, x.hi + 0.0); });
}

nb::tuple bounds(Interval x) {
  x = canonical(x);
  return nb::make_tuple(x.lo, x.hi);
}

bool is_empty(Interval x) { return x.is_empty(); }

nb::str repr(Interval x) {
  if (upward(is_empty, x)) return nb::str("Interval.empty()");
  if (x == Interval::entire()) return nb::str("Interval.entire()");
  const auto spell = [](double bound) {
    return std::isinf(bound) ? nb::str("float('{}')").format(bound) : nb::repr(nb::float_(bound));
  };
  x = canonical(x);
  return nb::str("Interval({}, {})").format(spell(x.lo), spell(x.hi));
}

nb::tuple reduce(Interval x) {
  const nb::handle type = nb::type<Interval>();
  if (!upward(is_empty, x)) return nb::make_tuple(type, bounds(x));
  return nb::make_tuple(nb::module_::import_("operator").attr("methodcaller")("empty"), nb::make_tuple(type));
}

using Unary = Interval (*)(Interval);
using Binary = Interval (*)(Interval, Interval);

void bind_operator(nb::class_<Interval>& type, const char* name, const char* reflected, Binary f) {
  type.def(name, guarded(f), nb::is_operator());
  type.def(name, [f](Interval a, const Number& b) { return upward(f, a, read_real(b).enclosure); }, nb::is_operator());
  type.def(
      reflected, [f](Interval b, const Number& a) { return upward(f, read_real(a).enclosure, b); }, nb::is_operator());
}

void bind_class(nb::module_& module) {
  nb::class_<Interval> type(module, "Interval", nb::is_final(),
                            "A closed set of reals. Each operation encloses its exact result on all members.");
  type.def(
          "__init__", [](Interval* self, const Number& x) { new (self) Interval(read_real(x).enclosure); }, "x"_a,
          "The tightest interval that holds x. A float means itself, not the decimal that it prints as.")
      .def(
          "__init__", [](Interval* self, const Number& lo, const Number& hi) { new (self) Interval(between(lo, hi)); },
          "lo"_a, "hi"_a, "The reals from lo to hi. A bound that is not a double is rounded outward.")
      .def_static("empty", &Interval::empty, "The empty set.")
      .def_static("entire", &Interval::entire, "All the reals.")
      .def_prop_ro(
          "lo", [](Interval x) { return canonical(x).lo; }, "The lower bound; inf for the empty set.")
      .def_prop_ro(
          "hi", [](Interval x) { return canonical(x).hi; }, "The upper bound; -inf for the empty set.")
      .def_prop_ro("mid", guarded(+[](Interval x) { return x.mid() + 0.0; }),
                   "A finite member, the middle one if the interval is bounded; nan for the empty set.")
      .def_prop_ro("width", guarded(+[](Interval x) { return x.width() + 0.0; }),
                   "hi - lo, rounded up; 0 for the empty set.")
      .def_prop_ro("is_empty", guarded(is_empty), "Whether there is no member.")
      .def("__contains__",
           [](Interval x, const Number& number) {
             // The bounds are doubles, so they hold a number exactly if they hold its tightest enclosure.
             const Reading reading = read(number);
             return is_real(reading) && upward([x, point = reading.enclosure] { return point.is_subset_of(x); });
           })
      .def("__neg__", [](Interval x) { return -x; })
      .def("__abs__", guarded(Unary{abs}))
      .def("__and__", guarded(Binary{operator&}), nb::is_operator())
      .def("__or__", guarded(Binary{operator|}), nb::is_operator())
      .def("__eq__", guarded(+[](Interval a, Interval b) { return a == b; }), nb::is_operator(),
           nb::sig("def __eq__(self, arg: object, /) -> bool"))
      .def("__hash__", [](Interval x) { return nb::hash(bounds(x)); })
      .def("__repr__", repr)
      .def("__reduce__", reduce, nb::sig("def __reduce__(self) -> tuple[object, ...]"));
  bind_operator(type, "__add__", "__radd__", operator+);
  bind_operator(type, "__sub__", "__rsub__", operator-);
  bind_operator(type, "__mul__", "__rmul__", operator*);
  bind_operator(type, "__truediv__", "__rtruediv__", operator/);
  bind_operator(type, "__floordiv__", "__rfloordiv__",
                [](Interval a, Interval b) { return floor_divide(a, b, false); });
  bind_operator(type, "__mod__", "__rmod__", [](Interval a, Interval b) { return modulo(a, b, false); });
  type.def("__floor__", guarded(Unary{floor})).def("__ceil__", guarded(Unary{ceil}));
  type.def("__pow__", guarded(Binary{pow}), nb::is_operator())
      .def("__pow__", power, nb::is_operator())
      .def("__rpow__", reflected_power, nb::is_operator());
}

struct Function {
  const char* name;
  Unary forward;
  const char* reverse_name;
  Binary reverse;
};

constexpr Function functions[] = {
    {"abs", abs, "abs_rev", abs_rev},         {"sqr", sqr, "sqr_rev", sqr_rev},
    {"sqrt", sqrt, "sqrt_rev", sqrt_rev},     {"exp", exp, "exp_rev", exp_rev},
    {"log", log, "log_rev", log_rev},         {"log10", log10, "log10_rev", log10_rev},
    {"sin", sin, "sin_rev", sin_rev},         {"cos", cos, "cos_rev", cos_rev},
    {"tan", tan, "tan_rev", tan_rev},         {"asin", asin, "asin_rev", asin_rev},
    {"acos", acos, "acos_rev", acos_rev},     {"atan", atan, "atan_rev", atan_rev},
    {"sinh", sinh, "sinh_rev", sinh_rev},     {"cosh", cosh, "cosh_rev", cosh_rev},
    {"tanh", tanh, "tanh_rev", tanh_rev},     {"asinh", asinh, "asinh_rev", asinh_rev},
    {"acosh", acosh, "acosh_rev", acosh_rev}, {"atanh", atanh, "atanh_rev", atanh_rev},
    {"erf", erf, "erf_rev", erf_rev},         {"xlogx", xlogx, "xlogx_rev", xlogx_rev},
    {"floor", floor, "floor_rev", floor_rev}, {"ceil", ceil, "ceil_rev", ceil_rev},
    {"sign", sign, "sign_rev", sign_rev},
};

void bind_functions(nb::module_ module) {
  for (const Function& function : functions) {
    module.def(function.name, guarded(function.forward), "x"_a);
    module.def(function.reverse_name, guarded(function.reverse), "c"_a, "x"_a);
  }
  module.def("pi", pi);
  module.def("mag", guarded(+[](Interval x) { return x.mag(); }), "x"_a);
  module.def("mig", guarded(+[](Interval x) { return x.mig(); }), "x"_a);
  module.def("integer_hull", guarded(integer_hull), "x"_a);
  module.def("min", guarded(min), "a"_a, "b"_a);
  module.def("max", guarded(max), "a"_a, "b"_a);
  module.def("pown", guarded(pown), "x"_a, "n"_a);
  module.def("pow", guarded(pow), "x"_a, "y"_a);
  module.def("atan2", guarded(atan2), "y"_a, "x"_a);
  module.def("pown_rev", guarded(pown_rev), "c"_a, "x"_a, "n"_a);
  module.def("pow_rev_base", guarded(pow_rev_base), "y"_a, "c"_a, "x"_a);
  module.def("pow_rev_exponent", guarded(pow_rev_exponent), "x"_a, "c"_a, "y"_a);
  module.def("mul_rev", guarded(mul_rev), "b"_a, "c"_a, "x"_a);
  module.def(
      "mul_rev_pair",
      [](Interval b, Interval c) {
        const IntervalPair pieces = upward(mul_rev_pair, b, c);
        return std::pair(pieces.first, pieces.second);
      },
      "b"_a, "c"_a);
}

}  // namespace

void bind_interval(nb::module_& module) {
  // Intervals that are still referenced at exit, as in a cache or a test's parameters, are no fault worth printing.
  nb::set_leak_warnings(false);
  bind_class(module);
  bind_functions(module.def_submodule("interval", "Forward and reverse interval functions, under their C++ names."));
}

}  // namespace hybrid
