"""What each part of an OSiL file means."""

import base64
import math
import random
import struct
from fractions import Fraction
from itertools import product

import pytest

import hybrid as hy
from hybrid.model.check import exact_point
from hybrid.model.evaluate import Evaluator
from hybrid.model.model import start_of
from support.xml_files import SAMPLES, osil, osil_objective, read_text, tag

X, Y = '<variable idx="0"/>', '<variable idx="1"/>'


def value(model, expr, values):
    return Evaluator(exact_point(model, dict(zip(model.variables, values, strict=True)))).value(expr)


def solutions(text):
    result = hy.solve(read_text(text), all=True, discrete="native")
    assert result.status in ("complete", "infeasible")
    return sorted(tuple(solution.values.values()) for solution in result.solutions)


def test_the_sample_has_the_optimum_that_calculus_gives():
    best = min(3 * (48 / tanks) ** (2 / 3) + tanks + 2 for tanks in range(6, 10))  # with a side of twice the height
    result = hy.solve(hy.read(SAMPLES / "tank.osil"))
    assert result.status == "optimal"
    assert result.bound <= best <= result.objective + 1e-6 <= best * 1.0002


def test_variables_have_their_defaults_types_and_names():
    model = read_text(
        osil(
            '<var/><var name="a" lb="-INF" ub=" .1 " init="0.05"/><var name="b" type="B" mult="2"/>'
            '<var name="v0" type="I" lb="-2.5" ub="Infinity"/><var name="on" type="B" lb="1" ub="7"/>'
        )
    )
    assert [(v.name, v.kind, v.lo, v.hi) for v in model.variables] == [
        ("v0'", "real", 0, None),
        ("a", "real", None, Fraction(1, 10)),
        ("b#2", "boolean", 0, 1),
        ("b#3", "boolean", 0, 1),
        ("v0", "integer", -2, None),
        ("on", "integer", 1, 1),
    ]
    assert (model.objective, model.constraints) == (None, ())
    assert [(v.name, start) for v, start in start_of(model).items()] == [("a", Fraction(1, 20))]


@pytest.mark.parametrize("bounds", ['lb="2" ub="1"', 'ub="-1"', 'lb="INF"', 'lb="-INF" ub="-INF"', 'type="B" lb="2"'])
def test_bounds_that_leave_no_value_are_infeasible(bounds):
    assert hy.solve(read_text(osil(f"<var {bounds}/>"))).status == "infeasible"


@pytest.mark.parametrize(("lo", "hi"), [(2, 4), (-4, -2), (-1, 2), (0, 2), (3, 2), (-2, -3), (2, -2), (0, -1)])
def test_a_semi_integer_is_zero_or_within_its_bounds(lo, hi):
    assert solutions(osil(tag("var", type="J", lb=lo, ub=hi))) == [(k,) for k in sorted({0, *range(lo, hi + 1)})]


@pytest.mark.parametrize(("target", "nearest"), [("1.2", 0), ("1.3", 2.5), ("70", 70)])
def test_a_semicontinuous_variable_skips_its_gap(target, nearest):
    distance = tag("abs", tag("minus", X, tag("number", value=target)))
    result = hy.solve(read_text(osil_objective(distance, '<var name="x" type="D" lb="2.5"/>')))
    assert result.status == "optimal"
    assert result.solutions[0].values["x"] == pytest.approx(nearest, abs=1e-3)


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize(
    "members",
    [
        '<variables numberOfEl="4"><el>3</el><el mult="3" incr="1">0</el></variables>',
        '<var idx="3"/><var idx="0"/><var idx="1"/><var idx="2"/>',
    ],
)
def test_special_ordered_sets(width, members):
    def is_allowed(point):
        places = [place for place, at in enumerate((3, 0, 1, 2)) if point[at]]
        return not places or places[-1] - places[0] < width

    text = osil('<var type="I" lb="-1" ub="1" mult="4"/>', tag("specialOrderedSets", tag("sos", members, type=width)))
    assert solutions(text) == list(filter(is_allowed, product((-1, 0, 1), repeat=4)))


def vector(name, entries, form):
    if form == "base64":
        code = "d" if name == "value" else "i"
        data = base64.encodebytes(struct.pack(f"<{len(entries)}{code}", *entries)).decode()
        return tag(name, tag("base64BinaryData", data, sizeOf=struct.calcsize(code)))
    runs = []
    for entry in entries:
        if form == "runs" and runs and (len(runs[-1]) == 1 or entry - runs[-1][-1] == runs[-1][1] - runs[-1][0]):
            runs[-1].append(entry)
        else:
            runs.append([entry])
    return tag(name, *(tag("el", a, **{"mult": len(b) + 1, "incr": b[0] - a} if b else {}) for a, *b in runs))


@pytest.mark.parametrize("form", ["plain", "runs", "base64"])
@pytest.mark.parametrize("by_row", [True, False])
def test_a_row_adds_up_its_coefficients_quadratic_terms_expressions_and_constant(by_row, form):
    rng = random.Random(form)
    for _ in range(10):
        entries = [(rng.randrange(3), rng.randrange(4), rng.randint(-4, 4) / 4) for _ in range(rng.randint(1, 12))]
        ordered = sorted(entries if by_row else [(column, row, weight) for row, column, weight in entries])
        starts = [sum(major < k for major, _, _ in ordered) for k in range(4 if by_row else 5)]
        text = osil(
            '<var lb="-INF" mult="4"/>',
            '<constraints numberOfConstraints="3"><con ub="0" mult="2"/><con lb="1" constant="-.5"/></constraints>',
            tag(
                "linearConstraintCoefficients",
                vector("start", starts, form),
                vector("colIdx" if by_row else "rowIdx", [minor for _, minor, _ in ordered], form),
                vector("value", [weight for _, _, weight in ordered], form),
                numberOfValues=len(entries),
            ),
            '<quadraticCoefficients><qTerm idx="0" idxOne="1" idxTwo="2" coef="3"/></quadraticCoefficients>',
            tag("nonlinearExpressions", tag("nl", tag("abs", X), idx=1), tag("nl", Y, idx=1)),
        )
        model, x = read_text(text), [rng.randint(-99, 99) for _ in range(4)]
        expected = [3 * x[1] * x[2], abs(x[0]) + x[1], -0.5]
        for row, column, weight in entries:
            expected[row] += weight * x[column]
        assert [value(model, row.left, x) for row in model.constraints] == expected
        assert [(row.name, row.op) for row in model.constraints] == [("c0", "<="), ("c1", "<="), ("c2", ">=")]


def test_a_decimal_increment_is_exact():
    matrix = vector("start", [0, 3], "plain") + vector("colIdx", [0, 1, 2], "runs")
    matrix += '<value><el mult="3" incr="0.1">0.1</el></value>'
    rows = '<constraints><con lb="0.3" ub="0.3"/></constraints>'
    text = osil('<var type="B" mult="3"/>', rows, tag("linearConstraintCoefficients", matrix, numberOfValues=3))
    assert solutions(text) == [(0, 0, 1), (1, 1, 0)]


def test_an_objective_adds_up_repeated_coefficients():
    goal = '<obj maxOrMin="max" constant="1" weight="3"><coef idx="0">2</coef><coef idx="0">.5</coef></obj>'
    assert hy.solve(read_text(osil('<var type="I" ub="4"/>', tag("objectives", goal)))).objective == 11


UNARY = {
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"arc{name}": getattr(math, f"a{name}") for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{"abs": abs, "ln": math.log, "squareRoot": math.sqrt, "negate": lambda x: -x, "square": lambda x: x * x},
    "floor": math.floor,
    "ceiling": math.ceil,
    "sign": lambda x: math.copysign(1, x) if x else 0,
    "cot": lambda x: 1 / math.tan(x),
    "coth": lambda x: 1 / math.tanh(x),
    "sec": lambda x: 1 / math.cos(x),
    "sech": lambda x: 1 / math.cosh(x),
    "csc": lambda x: 1 / math.sin(x),
    "csch": lambda x: 1 / math.sinh(x),
    "arccoth": lambda x: math.log((x + 1) / (x - 1)) / 2,
    "arcsec": lambda x: math.acos(1 / x),
    "arcsech": lambda x: math.acosh(1 / x),
    "arccsc": lambda x: math.asin(1 / x),
    "arccsch": lambda x: math.asinh(1 / x),
}
BINARY = {
    **dict.fromkeys(("plus", "sum"), lambda x, y: x + y),
    **dict.fromkeys(("times", "product"), lambda x, y: x * y),
    **{"minus": lambda x, y: x - y, "divide": lambda x, y: x / y, "mean": lambda x, y: (x + y) / 2},
    **{"min": min, "max": max, "log": lambda x, y: math.log(y, x)},
    **{"lt": float.__lt__, "leq": float.__le__, "gt": float.__gt__, "geq": float.__ge__, "eq": float.__eq__},
    **dict.fromkeys(("neq", "allDiff"), float.__ne__),
}
P, Q, ONE = tag("gt", X, "<number value='0'/>"), tag("lt", Y, "<E/>"), "<number value='1' type='real'/>"
MEANINGS = {
    **{tag(name, X): lambda x, y, f=f: f(x) for name, f in UNARY.items()},
    **{tag(name, X, Y): f for name, f in BINARY.items()},
    tag("power", X, "<number value='3'/>"): lambda x, y: x**3,
    tag("quotient", X, "<number value='-.75'/>"): lambda x, y: math.trunc(x / -0.75),
    tag("rem", X, "<number value='.75'/>"): lambda x, y: math.fmod(x, 0.75),
    tag("power", "<PI/>", Y): lambda x, y: math.pi**y,
    tag("signpower", X, "<number value='1.852'/>"): lambda x, y: math.copysign(abs(x) ** 1.852, x),
    tag("signpower", X, "<number value='.5'/>"): lambda x, y: math.copysign(abs(x) ** 0.5, x),
    tag("sign", tag("ln", X)): lambda x, y: math.copysign(1, math.log(x)),
    tag("sum", "<sum/>", "<product/>", tag("min", '<variable idx="1" coef="-2"/>')): lambda x, y: 1 - 2 * y,
    tag("quadratic", '<qpTerm idxOne="0" idxTwo="1" coef="2"/><qTerm idxOne="1" idxTwo="1"/>'): (
        lambda x, y: 2 * x * y + y * y
    ),
    tag("if", P, tag("ln", X), Y): lambda x, y: math.log(x) if x > 0 else y,
    tag("not", tag("if", P, Q, "<TRUE/>")): lambda x, y: x > 0 and y > math.e,
    **{tag(name, P, Q): lambda x, y: x > 0 and y < math.e for name in ("and", "forAll")},
    **{tag(name, P, Q): lambda x, y: x > 0 or y < math.e for name in ("or", "exists")},
    tag("xor", P, Q): lambda x, y: (x > 0) != (y < math.e),
    tag("implies", P, Q): lambda x, y: x <= 0 or y < math.e,
    tag("logicCount", P, Q, "<FALSE/>"): lambda x, y: (x > 0) + (y < math.e),
    tag("atMost", ONE, P, Q): lambda x, y: x <= 0 or y > math.e,
    tag("atLeast", ONE, P, Q): lambda x, y: x > 0 or y < math.e,
    tag("exactly", ONE, P, Q): lambda x, y: (x > 0) != (y < math.e),
}


@pytest.mark.parametrize("expression", MEANINGS, ids=lambda text: text[1:].partition(">")[0])
def test_operators_agree_with_the_math_module(expression):
    model = read_text(osil_objective(expression, '<var lb="-9" ub="9" mult="2"/>'))
    for point in product((-2.5, -0.25, 0.0, 0.5, 3.0), (-2.5, 0.0, 0.5, 3.0)):
        try:
            expected = pytest.approx(float(MEANINGS[expression](*point)), rel=1e-12)
        except (ValueError, ZeroDivisionError):
            expected = None
        found = value(model, model.objective, point)
        assert (None if found is None else float(found)) == expected, point


def test_namespace_prefixes_comments_and_character_references():
    text = """
    <?xml version="1.1" encoding="UTF-16"?><!-- <instance> --><!DOCTYPE osil SYSTEM "nowhere.dtd">
    <os:osil xmlns:os="os.optimizationservices.org"><os:instanceData><os:variables>
    <os:var name="a&lt;&#233;" type="B"/></os:variables><os:objectives><os:obj maxOrMin="max">
    <os:coef idx="0">1<!-- -->2<![CDATA[3]]></os:coef></os:obj></os:objectives></os:instanceData></os:osil>"""
    result = hy.solve(read_text(text))
    assert (result.objective, result.solutions[0].values) == (123, {"a<é": 1})
