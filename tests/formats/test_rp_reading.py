"""What each construct of the .rp language means."""

import math
import re
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import mpmath
import pytest

import hybrid as hy
from hybrid.formats import rp
from hybrid.model.evaluate import Evaluator
from support.manual import only_block
from support.random_models import for_seeds
from support.rp_files import parse
from support.saved_forms import assert_every_form_reads_alike

ROOT = Path(__file__).resolve().parents[2]
BENCHMARKS = ROOT.parent / "shared" / "data" / "realpaver"


def value(expression, x=0, y=0, before=""):
    model = parse(f"Variables x in [-inf, +inf], y in [-inf, +inf]; {before} Objectives MIN {expression};")
    return Evaluator({model["x"]: x, model["y"]: y}).value(model.objective)


def solutions(constraints):
    model = parse(f"Variables x in [-3, 3], y in [-3, 3]; Constraints {constraints};")
    return {(x, y) for x, y in product(range(-3, 4), repeat=2) if not hy.check(model, {"x": x, "y": y})}


def solved(text):
    result = hy.solve(parse(text), all=True, discrete="native", time_limit=600)
    assert result.status == "complete"
    return sorted(tuple(solution.values.values()) for solution in result.solutions)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("x - y - 1 + x", -10),
        ("x / y / 2 * 3", Fraction(-3, 2)),
        ("-y^2", -9),
        ("2^y^2", 512),
        ("2^-y*8", 1),
        ("2^-y^2", Fraction(1, 512)),
        ("y*-x - -+-1", 8),
        ("pow(x, 3) + sqr(x) + x^2.0 + x^(4/2)", 0),
        ("x^-1", Fraction(-1, 3)),
        ("x^0.5", None),
        ("|x| * ||x| - |y - 7||", 3),
        ("min(x, y) + MAX(x, 2*y) - MIN(1, 2) + max(1, 2) + abs(-1)", 5),
        ("100*sgn(x) + 10*sgn(x + y) + sgn(y) + sgn(-2) + sgn(0)", -100),
        ("sgn(sqrt(y)) + sgn(1 - sqrt(2))", 0),
        ("sgn(sqrt(x))", None),
        ("1/(x + y)", None),
        ("0^0 + (-1)^1e30", 2),
        ("0^-1", None),
        ("0.1 + .2 + 3. + 1e1 + 1.E+1 + .5e-1 + 007", Fraction("30.35")),
        ("9007199254740993 - 9007199254740992.0", 1),
        ("sin(PI) + cos(Pi) + cos(2*pi)", 0),
    ],
)
def test_an_expression_has_its_exact_value(expression, expected):
    assert value(expression, x=-3, y=3) == expected


@pytest.mark.parametrize("name", ["sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"])
def test_each_function(name):
    assert float(value(f"{name}(y)", y=2)) == pytest.approx(getattr(math, name)(2), rel=1e-15)


def test_operators_group_as_in_python():
    def check(seed):
        rng = Random(seed)

        def text(depth):
            if depth == 0:
                return rng.choice("xy123")
            shape = rng.choice(["{} + {}", "{} - {}", "{}*{}", "{}/{}", "-{}", "+{}", "({})", "({})^2", "y^-2^1*{}"])
            return shape.format(text(depth - 1), text(rng.randrange(depth)))

        written = text(5)
        try:
            python = re.sub(r"\d", r"F(\g<0>)", written).replace("^", "**")
            expected = eval(python, {"F": Fraction, "x": Fraction(-2, 7), "y": Fraction(5)})
        except ZeroDivisionError:
            expected = None
        assert value(written, Fraction(-2, 7), 5) == expected, written

    for_seeds(200, check)


def test_an_expression_stays_as_written_and_equal_parts_are_shared():
    model = parse("Constants h = 1/(3 + 1)^2; Variables x in [0, 1]; Constraints (x + 1)*(x + 1) - h*x <= x + 1;")
    (constraint,) = model.constraints
    assert repr(constraint) == "(x + 1)*(x + 1) - 0.0625*x <= x + 1"
    assert constraint.left.args[0].args[0] is constraint.right


def test_functions_aliases_and_constants():
    before = """Constants a = 10, b = a/4; Aliases s = x + b, t = s*s;
        Functions mono(a, x, d) = a*x^d, poly(y) = mono(2, y, 3) + mono(y, a, 1) + sgn(1/y), seven(u) = 7;"""
    assert value("t", x=1, before=before) == Fraction(49, 4)
    assert value("poly(x - 1) + a + y + seven(x)", x=-1, y=100, before=before) == -16 - 20 - 1 + 10 + 100 + 7
    assert value("poly(x)", x=0, before=before) is None
    assert parse("Functions f(a) = a^2 + 1; Variables x in [f(1), f(f(1))];")["x"].hi == 5


@pytest.mark.parametrize(
    ("declared", "expected"),
    [
        ("in [-1, 2.5]", ("real", -1, Fraction(5, 2), None, None)),
        ("real in [-inf, +inf] tol(0., 1e-3)", ("real", None, None, None, (0, 1e-3))),
        ("in [0.1, inf] tol(1e-6, 0)", ("real", Fraction(1, 10), None, None, (1e-6, 0))),
        ("in {0.5, -1, 1/2}", ("real", -1, Fraction(1, 2), (-1, Fraction(1, 2)), None)),
        ("in [[1, 2], [3, 4]]", ("real", 1, 4, None, None)),
        ("integer in [cosh([-1, 2]), 5.5*tanh(1e9)]", ("integer", 1, 5, None, None)),
        ("integer in [-PI, sqrt(2)^2]", ("integer", -3, 2, None, None)),
        ("integer in [0, +inf]", ("integer", 0, None, None, None)),
        ("integer in {4, 0, 1.5, sqrt(4)}", ("integer", 0, 4, (0, 2, 4), None)),
        ("binary", ("boolean", 0, 1, None, None)),
    ],
)
def test_domains(declared, expected):
    model = parse(f"Variables x {declared};")
    x = model["x"]
    assert (x.kind, x.lo, x.hi, x.values, x.tolerance) == expected
    assert not model.constraints


@pytest.mark.parametrize(
    "bound",
    [
        *("2*pi - 1e-8", "-pi/2", "sqrt(2)", "exp(-30)", "log(3)", "sin(1e20)", "cos(2)", "tan(2)", "2^0.5"),
        *("sinh(-1)", "cosh(-1)", "tanh(-3)", "abs(1 - pi)", "min(pi, 4)", "max(pi, 3)", "(-pi)^-3", "1.0001^100000"),
    ],
)
def test_an_irrational_bound_is_rounded_outward_far_below_a_double(bound):
    x = parse(f"Variables x in [{bound}, {bound}];")["x"]
    with mpmath.workdps(100):
        python = re.sub(r"[\d.]+(e-?\d+)?", r"mpf('\g<0>')", bound).replace("^", "**")
        true = eval(python, dict(vars(mpmath)))
        lo, hi = (mpmath.mpf(end.numerator) / end.denominator for end in (x.lo, x.hi))
        assert lo < true < hi < lo + abs(true) * 1e-38


@pytest.mark.parametrize(
    ("constraints", "holds"),
    [
        ("x == y^2, x >= 1", lambda x, y: x == y * y >= 1),
        ("x<-1, y>x", lambda x, y: y > x < -1),
        ("x + 2*y in [1, PI]", lambda x, y: 1 <= x + 2 * y <= 3),
        ("x in [-inf, 0], y in [2, 2]", lambda x, y: x <= 0 and y == 2),
        ("log(x) in [-inf, +inf]", lambda x, y: x > 0),
        ("x <= 0->y^2 >= 2", lambda x, y: x > 0 or y * y >= 2),
        ("x in [0, 1] -> y in [1, 2]", lambda x, y: x not in (0, 1) or y in (1, 2)),
        ("sqrt(x) >= 0 -> y == 1", lambda x, y: x < 0 or y == 1),
        ("table({x, y}, {1, 1, -2, 3, 1.5, 0})", lambda x, y: (x, y) in ((1, 1), (-2, 3))),
        ("table({y, x}, {[0, 1], 2, sqrt(4), [-inf, -3]})", lambda x, y: (x, y) in ((2, 0), (2, 1), (-3, 2))),
        ("x >= 0 -> table({y}, {1, 3})", lambda x, y: x < 0 or y in (1, 3)),
        (
            "piecewise(x, {[-2, 0]: y == -x, [0, 1]: y >= 2})",
            lambda x, y: (0 <= y == -x <= 2) or (x in (0, 1) and y > 1),
        ),
        (
            "piecewise(x, {[0, 0]: piecewise(y, {[0, 1]: y >= 1, [3, +inf]: x <= y}), [2, 2]: y == x})",
            lambda x, y: (x, y) in ((0, 1), (0, 3), (2, 2)),
        ),
    ],
)
def test_constraints(constraints, holds):
    assert solutions(constraints) == {point for point in product(range(-3, 4), repeat=2) if holds(*point)}


def test_unions_and_irrational_members_of_a_domain():
    assert solved("Variables i integer in {[1, 2.5], 7, [9, 10]};") == [(1,), (2,), (7,), (9,), (10,)]
    assert solved("Variables x in {PI, 1};") == [(1,), (pytest.approx(math.pi),)]
    roots = solved("Variables x in {[-inf, -1], [0.5, 2]}; Constraints x*(x - 1)*(x + 2)*(x - 3) == 0;")
    assert roots == [(pytest.approx(-2),), (pytest.approx(1),)]


def test_an_integer_bound_beyond_doubles_still_holds():
    model = parse("Variables i integer in [0, 1e20];")
    assert [bool(hy.check(model, {"i": i})) for i in (-1, 10**20, 10**20 + 1)] == [True, False, True]


def test_an_interval_in_an_expression_is_some_number_in_it():
    text = "Constants c = 2*[1, 2]; Variables x in [-9, c + 5];\nConstraints x + c == [0, 1] + 10; Objectives {} x;"
    low, high = (hy.solve(parse(text.format(sense)), discrete="native") for sense in ("MIN", "MAX"))
    assert (low.objective, high.objective) == (pytest.approx(6, rel=1e-4), pytest.approx(9, rel=1e-4))
    assert list(low.solutions[0].values) == ["x", "interval@1:17", "interval@2:22"]


def test_the_example_of_the_manual_and_every_saved_form_of_it(tmp_path):
    text = only_block("docs/realpaver.md", "rp")
    model = assert_every_form_reads_alike(tmp_path, f"# modèle\n{text}Variables débit in [0, 0];", ".rp")
    assert model["débit"].hi == 0
    result = hy.solve(model, discrete="native")
    # With n tanks of radius r, the volume fixes the height, which is at most 3 and at most 2 above a radius of 1.
    tanks = [(n, r, 30 / (n * math.pi * r * r)) for n in range(1, 7) for r in (0.8, 1, 1.25, 1.6)]
    least = min(n * 2 * math.pi * r * (r + h) for n, r, h in tanks if 0.5 <= h <= (2 if r >= 1.1 else 3))
    assert (result.status, result.objective) == ("optimal", pytest.approx(least, rel=1e-4))


@pytest.mark.parametrize(
    ("opener", "closer", "expected"),
    [("(", ")", 3), ("1 - (", ")", 3), ("-", "", 3), ("|", "|", 3), ("f(", ")", 10_003), ("", "^1", 3)],
)
def test_nesting_10_000_deep(opener, closer, expected):
    assert value(f"{opener * 10_000}x{closer * 10_000}", x=3, before="Functions f(a) = a + 1;") == expected


def test_pieces_nested_2_000_deep():
    model = parse(f"Variables x in [0, 3]; Constraints {'piecewise(x, {[0, 2]: ' * 2000}x >= 1{'})' * 2000};")
    assert [bool(hy.check(model, {"x": x})) for x in range(4)] == [True, False, False, True]


def test_a_sum_of_100_000_terms():
    assert value(" + ".join(["x", "y"] * 49_500 + ["x - y"] * 500), x=1, y=2) == 3 * 49_500 - 500


def test_doubling_aliases_and_functions_stay_small():
    aliases = ", ".join(f"a{k + 1} = a{k} + a{k}" for k in range(200))
    functions = ", ".join(f"f{k + 1}(u) = f{k}(u) + f{k}(u)" for k in range(200))
    assert value("a200 + f200(y)", 1, 2, f"Aliases a0 = x, {aliases}; Functions f0(u) = u, {functions};") == 3 << 200


@pytest.mark.skipif(not BENCHMARKS.is_dir(), reason="RealPaver's benchmarks are not in ../shared/data/realpaver")
def test_every_benchmark_is_read_and_the_listed_ones_are_square():
    listed = {line.split(",")[0] for line in (BENCHMARKS / "reference.csv").read_text().splitlines()[1:]}
    models = {path.stem: hy.read(path) for path in BENCHMARKS.glob("*.rp")}
    assert len(listed) > 100
    for name in listed:
        assert [c.op for c in models[name].constraints] == ["=="] * len(models[name].variables), name


def test_inf_is_a_name_unless_its_sign_is_attached():
    model = parse("Constants inf = 3; Variables a in [-inf, +inf], b in [- inf, inf], c in [inf, 2*inf + inf];")
    assert [(v.lo, v.hi) for v in model.variables] == [(None, None), (-3, 3), (3, 9)]
    model = parse("Variables inf in [0, inf]; Constraints inf in [-inf, 4]; Objectives MAX 1 - inf + 3*inf;")
    for version in (model, parse(rp.text(model))):
        assert (version["inf"].hi, hy.solve(version).objective) == (None, pytest.approx(9))
