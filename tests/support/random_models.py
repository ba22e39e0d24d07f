"""Random models whose answers are known without the solver.

A formula is a tree of tuples. `build` turns it into an expression, and `value` evaluates it by code of its own:
in fractions where that is possible, else in mpmath.
"""

import math
import operator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from random import Random

import mpmath

import hybrid as hy

mp = mpmath.MPContext()
mp.prec = 400

COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}
FUNCTIONS = (
    *("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "erf"),
)
STEPS = ("floor", "ceil", "sign")
JUMPS = (*STEPS, "//", "%")
RATIONAL = ("+", "-", "*", "/", "**", "neg", "abs", "min", "max")

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "neg": operator.neg}
_JUMPS = {
    "floor": math.floor,
    "ceil": math.ceil,
    "sign": lambda x: (x > 0) - (x < 0),
    "//": operator.floordiv,
    "%": operator.mod,
}
_DOMAINS = {
    "sqrt": lambda x: x >= 0,
    "log": lambda x: x > 0,
    "log10": lambda x: x > 0,
    "asin": lambda x: abs(x) <= 1,
    "acos": lambda x: abs(x) <= 1,
    "acosh": lambda x: x >= 1,
    "atanh": lambda x: abs(x) < 1,
}
_LARGEST = 10**6


class UndefinedError(Exception):
    """The formula has no value at the point."""


class UnfitError(Exception):
    """The value is huge, or too near the edge of a function's domain for rounded arithmetic to tell its side."""


def for_seeds(count, check):
    """Run `check(seed)` on the same seeds in every run, and return what the calls returned.

    Hypothesis does not do here: even derandomized, it draws numbers that it finds in the sources of imported modules.
    """
    outcomes = []
    for seed in range(count):
        try:
            outcomes.append(check(seed))
        except Exception as error:
            error.add_note(f"with seed {seed}")
            raise
    return outcomes


def share(flags):
    flags = list(flags)
    return sum(map(bool, flags)) / len(flags)


def real(number):
    return mp.mpf(number.numerator) / number.denominator if isinstance(number, Fraction) else mp.mpf(number)


def fraction(number):
    if isinstance(number, Fraction):
        return number
    mantissa, exponent = abs(number).man_exp
    return int(mp.sign(number)) * int(mantissa) * Fraction(2) ** int(exponent)


def build(formula, leaves):
    """The expression, with `leaves[name]` for each variable. A leaf may be a number."""
    if not isinstance(formula, tuple):
        leaf = hy.pi if formula == "pi" else leaves[formula] if isinstance(formula, str) else formula
        return hy.max(leaf)  # makes an expression of a number, so that Python does no arithmetic of its own
    op, *args = formula
    operation = {**_ARITHMETIC, **_JUMPS, "**": operator.pow, "sign": hy.sign}.get(op) or getattr(hy, op)
    return operation(*(build(arg, leaves) for arg in args))


def value(formula, point, largest=_LARGEST):
    """The value at a point. A variable whose name starts with `i` is an integer one."""
    if not isinstance(formula, tuple):
        return +mp.pi if formula == "pi" else point[formula] if isinstance(formula, str) else formula
    op, *operands = formula
    args = [value(operand, point, largest) for operand in operands]
    if op in ("/", "**", "atan2", *JUMPS, *_DOMAINS) and any(map(_is_on_an_edge, args)):
        raise UnfitError
    if op == "**":
        result = _power(*args, _is_whole(operands[1]))
    elif op in FUNCTIONS:
        result = _function(op, *args)
    elif (op in ("/", "//", "%") and args[1] == 0) or (op == "atan2" and not any(args)):
        raise UndefinedError
    elif op == "atan2":
        result = Fraction(0) if args[0] == 0 and args[1] > 0 else mp.atan2(*map(real, args))
    elif op in JUMPS:
        result = _jump(op, args)
    else:
        alike = args if all(isinstance(arg, Fraction) for arg in args) else map(real, args)
        result = {**_ARITHMETIC, "abs": abs, "min": min, "max": max}[op](*alike)
    if abs(result) > largest:
        raise UnfitError
    return result


def _is_on_an_edge(number):
    return not isinstance(number, Fraction) and min(abs(number), abs(abs(number) - 1)) < 1e-30


def _jump(op, args):
    if all(isinstance(arg, Fraction) for arg in args):
        return Fraction(_JUMPS[op](*args))
    ratio = real(args[0]) / (1 if op in STEPS else real(args[1]))
    if abs(ratio - mp.nint(ratio)) < 1e-30:
        raise UnfitError
    result = Fraction(_JUMPS[op](*map(fraction, args)))
    return real(result) if op == "%" else result


def _is_whole(formula):
    if isinstance(formula, tuple):
        return formula[0] in ("+", "-") and all(map(_is_whole, formula[1:]))
    return formula.startswith("i") if isinstance(formula, str) else formula.denominator == 1


def _power(base, exponent, is_whole):
    if abs(exponent) > 50:
        raise UnfitError
    if base == 0 and (exponent < 0 or (exponent == 0 and not is_whole)):
        raise UndefinedError
    if is_whole:
        return base ** int(exponent)
    if base < 0:
        raise UndefinedError
    return Fraction(0) if base == 0 else mp.power(real(base), real(exponent))


def _function(name, x):
    if name in _DOMAINS and not _DOMAINS[name](x):
        raise UndefinedError
    if name == "tan" and abs(mp.cos(real(x))) < 1e-30:
        raise UnfitError
    result = getattr(mp, name)(real(x))
    is_known = isinstance(x, Fraction) and x in (0, 1) and mp.isint(result)  # such as exp(0) and log(1)
    return Fraction(int(result)) if is_known else result


def random_number(rng):
    return Fraction(rng.randint(-12, 12), rng.choice([1, 1, 2, 3, 4, 10]))


def random_formula(rng, names, depth, is_rational=False):
    """Its first leaf is a variable."""
    if depth == 0:
        return rng.choice(names)
    op = rng.choice((*RATIONAL, "+", "-", "*") if is_rational or rng.random() < 0.65 else FUNCTIONS)
    if rng.random() < 0.1:
        op = rng.choice(JUMPS if is_rational else (*JUMPS, "atan2"))
    first = random_formula(rng, names, rng.choice([depth - 1, rng.randrange(depth)]), is_rational)
    if op in ("neg", "abs", *STEPS, *FUNCTIONS):
        return op, first
    if op == "**":
        exponents = [*map(Fraction, (-2, -1, 0, 1, 2, 2, 2, 3, 4)), *(name for name in names if name.startswith("i"))]
        if not is_rational:
            exponents += [Fraction(1, 2), Fraction(3, 2), Fraction(-1, 3), *names]
        return op, first, rng.choice(exponents)
    if rng.random() < 0.3:
        second = "pi" if not is_rational and rng.random() < 0.15 else random_number(rng)
    else:
        second = random_formula(rng, names, rng.randrange(depth), is_rational)
    return (op, first, second) if rng.random() < 0.7 else (op, second, first)


def defined_formula(rng, point, depth):
    """A formula that is defined at the point, and its value there."""
    while True:
        formula = random_formula(rng, list(point), depth)
        try:
            return formula, value(formula, point)
        except (UndefinedError, UnfitError):
            continue


def describe(model):
    lines = [f"{v.kind} {v.name} in {v.values or [v.lo, v.hi]}" for v in model.variables]
    return "\n".join([*lines, *map(repr, model.constraints), f"{model.sense} {model.objective}"])


@dataclass
class Planted:
    """A model with one of its exact solutions, and the objective there (to 400 bits if it is irrational)."""

    model: hy.Model
    point: dict[str, Fraction]
    objective: Fraction | None = None

    def is_in(self, box):
        return all(box[name][0] <= number <= box[name][1] for name, number in self.point.items())

    def __str__(self):
        point = ", ".join(f"{name} = {number}" for name, number in self.point.items())
        return f"{describe(self.model)}\nplanted: {point}"


def planted(seed, *, objective=False, isolated=False, sums=False):
    """A mixed model built around a solution.

    With `isolated` it is bounded, and each real has an equation. With `sums`, each constraint and the objective is a
    weighted sum that repeats variables, which gives a linear relaxation something to do.
    """
    rng = Random(seed)
    model, point = hy.Model(f"planted-{seed}"), {}
    for k in range(rng.randint(1, 3)):
        _plant_integer(rng, model, point, f"i{k}", isolated)
    for k in range(rng.randint(1, 2)):
        _plant_real(rng, model, point, f"x{k}", isolated)
    if isolated:
        for name in [variable.name for variable in model.variables if not variable.is_discrete]:
            formula, _ = defined_formula(rng, point, 2)
            _plant_comparison(rng, model, point, ("+", formula, ("*", Fraction(7, 5), name)), "==")
    draw = _weighted_sum if sums else defined_formula
    for _ in range(rng.randint(1, 3)):
        formula, _ = draw(rng, point, rng.randint(1, 3))
        _plant_comparison(rng, model, point, formula, rng.choice(list(COMPARISONS)))
    if rng.random() < 0.6:
        _plant_all_different(rng, model, point)
    if not objective:
        return Planted(model, point)
    formula, number = draw(rng, point, rng.randint(1, 3))
    rng.choice([model.minimize, model.maximize])(build(formula, model))
    return Planted(model, point, fraction(number))


def _weighted_sum(rng, point, count):
    formula = Fraction(0)
    for term in [*point, *(defined_formula(rng, point, rng.randint(1, 2))[0] for _ in range(count))]:
        formula = ("+", formula, ("*", random_number(rng), term))
    return formula, value(formula, point, math.inf)


def _plant_integer(rng, model, point, name, is_bounded):
    number = rng.randint(-4, 6)
    kind = rng.choice(["range", "range", "holes", "boolean"])
    if kind == "boolean":
        number = rng.randint(0, 1)
        model.boolean(name)
    elif kind == "holes":
        model.integer(name, values=[number, *rng.sample(range(-6, 10), 3)])
    else:
        model.integer(name, *_bounds_around(rng, number, [0, 1, 2, 5], is_bounded))
    point[name] = Fraction(number)


def _plant_real(rng, model, point, name, is_bounded):
    point[name] = number = random_number(rng) / rng.choice([1, 1, 5])
    if rng.random() < 0.2:
        # One value is not whole, since a list of whole values would make it an integer.
        model.real(name, values=[number, Fraction(1, 7), random_number(rng), random_number(rng)])
    else:
        model.real(name, *_bounds_around(rng, number, [0, Fraction(1, 10), 1, 3, 10], is_bounded))


def _bounds_around(rng, number, distances, is_bounded):
    return [None if not is_bounded and rng.random() < 0.15 else number + s * rng.choice(distances) for s in (-1, 1)]


def _plant_comparison(rng, model, point, formula, op):
    if rng.random() < 0.3:  # variables on both sides
        other, _ = defined_formula(rng, point, 1)
    else:
        other = Fraction(0)
    difference = value(("-", formula, other), point, math.inf)
    if op == "==" or (op in ("<=", ">=") and rng.random() < 0.4):
        # An irrational limit is met exactly by the same formula on numbers.
        limit = difference if isinstance(difference, Fraction) else build(("-", formula, other), point)
    else:
        margin = rng.choice([Fraction(1, 10**15), Fraction(1, 1000), Fraction(1, 2), 1])
        limit = round(fraction(difference), 20) + (margin if op[0] == "<" else -margin)
    model.add(COMPARISONS[op](build(formula, model), build(other, model) + limit if other else limit))


def _plant_all_different(rng, model, point):
    integers = [name for name in point if name.startswith("i")]
    formulas = [*integers, ("+", rng.choice(integers), Fraction(rng.randint(-2, 2)))]
    formulas += [("*", rng.choice(integers), rng.choice(integers))] * rng.randint(0, 1)
    formulas += [defined_formula(rng, point, rng.randint(0, 2))[0]] * (rng.random() < 0.3)
    distinct = {round(fraction(value(formula, point)), 20): formula for formula in formulas}
    model.add(hy.all_different(build(formula, model) for formula in distinct.values()))


@dataclass
class Enumerated:
    """A discrete model with all its solutions, as doubles in the order of its variables, each with its objective."""

    model: hy.Model
    solutions: dict[tuple[float, ...], Fraction | None]
    has_undefined_terms: bool

    def __str__(self):
        return describe(self.model)


def enumerated(seed, *, objective=False):
    """A small discrete model with divisions and negative powers, solved by trying every point."""
    rng = Random(seed)
    while True:
        try:
            return _enumerated(rng, hy.Model(f"enumerated-{seed}"), objective)
        except UnfitError:
            continue


def _enumerated(rng, model, has_objective):
    domains = {}
    for k in range(rng.randint(2, 4)):
        if k and rng.random() < 0.2:
            domains[f"x{k}"] = values = {Fraction(1, 10), random_number(rng), random_number(rng)}
            model.real(f"x{k}", values=values)
        elif rng.random() < 0.3:
            domains[f"i{k}"] = values = rng.sample(range(-4, 7), rng.randint(1, 4))
            model.integer(f"i{k}", values=values)
        else:
            lo = rng.randint(-3, 1)
            domains[f"i{k}"] = values = range(lo, lo + rng.randint(2, 5))
            model.integer(f"i{k}", values[0], values[-1])
    names = list(domains)
    points = [dict(zip(names, map(Fraction, values), strict=True)) for values in product(*domains.values())]

    def formula(depth):
        return random_formula(rng, names, depth, is_rational=True)

    rules = []  # formulas, and what their values must satisfy
    for _ in range(rng.randint(1, 3)):
        left, relation = formula(rng.randint(1, 3)), rng.choice(list(COMPARISONS.values()))
        reached = _values([left], rng.choice(points))
        right = reached[0] if reached and rng.random() < 0.7 else formula(1)
        model.add(relation(build(left, model), build(right, model)))
        rules.append(([left, right], relation))
    if rng.random() < 0.5:
        terms = [*rng.sample(names, 2), *(formula(rng.randint(0, 2)) for _ in range(rng.randint(0, 1)))]
        model.add(hy.all_different(build(term, model) for term in terms))
        rules.append((terms, lambda *values: all(a != b for a, b in combinations(values, 2))))
    goal = formula(rng.randint(1, 3)) if has_objective else None
    if has_objective:
        rng.choice([model.minimize, model.maximize])(build(goal, model))
        rules.append(([goal], lambda _: True))

    solutions, has_undefined_terms = {}, False
    for point in points:
        rows = [_values(formulas, point) for formulas, _ in rules]
        if None in rows:
            has_undefined_terms = True
        elif all(holds(*row) for row, (_, holds) in zip(rows, rules, strict=True)):
            solutions[tuple(map(float, point.values()))] = rows[-1][0] if has_objective else None
    return Enumerated(model, solutions, has_undefined_terms)


def _values(formulas, point):
    try:
        return [value(formula, point) for formula in formulas]
    except UndefinedError:
        return None
