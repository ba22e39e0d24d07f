#include "tape/functions.hpp"

#include <cfloat>

#include "interval/elementary.hpp"
#include "interval/reverse.hpp"
#include "interval/steps.hpp"

namespace hybrid {
namespace {

using I = Interval;

I convex(I) { return 1; }
I concave(I) { return -1; }
I unknown(I) { return I::entire(); }
I like_argument(I x) { return x; }
I unlike_argument(I x) { return -x; }

bool is_positive(I x) { return x.lo > 0; }
bool is_within_one(I x) { return x.mag() <= 1; }

I positive_part(I x) { return x & I::nonnegative(); }

// 1 / x for x >= 0, where x = 0 stands for a vertical tangent.
I steep_inverse(I x) { return x.hi > 0 ? 1 / positive_part(x) : I::nonnegative(); }

// Of a function that rises by jumps alone, given its values.
I slope_of_steps(I values) { return values.is_point() ? I(0) : I::nonnegative(); }
double level(double) { return 0; }

const Function functions[] = {
    {"abs", abs, abs_rev, [](I x) { return I(x.lo > 0 ? 1 : -1, x.hi < 0 ? -1 : 1); }, convex, nullptr,
     [](double x) { return std::fabs(x); }, [](double x) { return x < 0 ? -1.0 : 1.0; }},
    {"sqrt", sqrt, sqrt_rev, [](I x) { return 0.5 * steep_inverse(sqrt(x)); }, concave, [](I x) { return x.lo >= 0; },
     [](double x) { return std::sqrt(x); }, [](double x) { return 0.5 / std::sqrt(x); }},
    {"exp", exp, exp_rev, exp, convex, nullptr, [](double x) { return std::exp(x); },
     [](double x) { return std::exp(x); }},
    {"log", log, log_rev, steep_inverse, concave, is_positive, [](double x) { return std::log(x); },
     [](double x) { return 1 / x; }, true},
    {"log10", log10, log10_rev, [](I x) { return steep_inverse(x) / log(I(10)); }, concave, is_positive,
     [](double x) { return std::log10(x); }, [](double x) { return 1 / (x * std::log(10.0)); }, true},
    {"sin", sin, sin_rev, cos, [](I x) { return -sin(x); }, nullptr, [](double x) { return std::sin(x); },
     [](double x) { return std::cos(x); }},
    {"cos", cos, cos_rev, [](I x) { return -sin(x); }, [](I x) { return -cos(x); }, nullptr,
     [](double x) { return std::cos(x); }, [](double x) { return -std::sin(x); }},
    {"tan", tan, tan_rev, [](I x) { return 1 + sqr(tan(x)); }, tan, [](I x) { return tan(x).is_bounded(); },
     [](double x) { return std::tan(x); }, [](double x) { return 1 + std::tan(x) * std::tan(x); }},
    {"asin", asin, asin_rev, [](I x) { return steep_inverse(sqrt(1 - sqr(x))); }, like_argument, is_within_one,
     [](double x) { return std::asin(x); }, [](double x) { return 1 / std::sqrt(1 - x * x); }},
    {"acos", acos, acos_rev, [](I x) { return -steep_inverse(sqrt(1 - sqr(x))); }, unlike_argument, is_within_one,
     [](double x) { return std::acos(x); }, [](double x) { return -1 / std::sqrt(1 - x * x); }},
    {"atan", atan, atan_rev, [](I x) { return 1 / (1 + sqr(x)); }, unlike_argument, nullptr,
     [](double x) { return std::atan(x); }, [](double x) { return 1 / (1 + x * x); }},
    {"sinh", sinh, sinh_rev, cosh, like_argument, nullptr, [](double x) { return std::sinh(x); },
     [](double x) { return std::cosh(x); }},
    {"cosh", cosh, cosh_rev, sinh, convex, nullptr, [](double x) { return std::cosh(x); },
     [](double x) { return std::sinh(x); }},
    {"tanh", tanh, tanh_rev, [](I x) { return 1 / sqr(cosh(x)); }, unlike_argument, nullptr,
     [](double x) { return std::tanh(x); }, [](double x) { return 1 - std::tanh(x) * std::tanh(x); }},
    {"asinh", asinh, asinh_rev, [](I x) { return 1 / sqrt(1 + sqr(x)); }, unlike_argument, nullptr,
     [](double x) { return std::asinh(x); }, [](double x) { return 1 / std::sqrt(1 + x * x); }},
    {"acosh", acosh, acosh_rev, [](I x) { return steep_inverse(sqrt(sqr(x) - 1)); }, concave,
     [](I x) { return x.lo >= 1; }, [](double x) { return std::acosh(x); },
     [](double x) { return 1 / std::sqrt(x * x - 1); }},
    {"atanh", atanh, atanh_rev, [](I x) { return steep_inverse(1 - sqr(x)); }, like_argument,
     [](I x) { return x.mag() < 1; }, [](double x) { return std::atanh(x); }, [](double x) { return 1 / (1 - x * x); }},
    {"erf", erf, erf_rev, [](I x) { return 2 * exp(-sqr(x)) / sqrt(pi()); }, unlike_argument, nullptr,
     [](double x) { return std::erf(x); }, [](double x) { return 1.1283791670955126 * std::exp(-x * x); }},
    {"xlogx", xlogx, xlogx_rev, [](I x) { return log(x) + 1; }, convex, is_positive,
     [](double x) { return x == 0 ? 0 : x * std::log(x); }, [](double x) { return std::log(x == 0 ? DBL_MIN : x) + 1; },
     true},
    {"floor", floor, floor_rev, [](I x) { return slope_of_steps(floor(x)); }, unknown, nullptr,
     [](double x) { return std::floor(x); }, level},
    {"ceil", ceil, ceil_rev, [](I x) { return slope_of_steps(ceil(x)); }, unknown, nullptr,
     [](double x) { return std::ceil(x); }, level},
    {"sign", sign, sign_rev, [](I x) { return slope_of_steps(sign(x)); }, unknown, nullptr,
     [](double x) { return x == 0 ? 0 : std::copysign(1.0, x); }, level},
};

}  // namespace

const Function* find_function(const std::string& name) {
  for (const Function& function : functions) {
    if (name == function.name) return &function;
  }
  return nullptr;
}

}  // namespace hybrid
