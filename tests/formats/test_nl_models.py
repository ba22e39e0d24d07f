"""What a sound .nl file means."""

import math
from fractions import Fraction

import pytest

from hybrid import check
from hybrid.formats import read
from hybrid.model.check import exact_point
from hybrid.model.evaluate import Evaluator
from hybrid.model.model import start_of
from support.nl_files import SAMPLE, header, objective_file, records, save


def objective_at(model, *values):
    point = exact_point(model, {f"v{index}": value for index, value in enumerate(values)})
    return Evaluator(point).value(model.objective)


def test_sample(tmp_path):
    model = read(save(tmp_path, SAMPLE))
    assert model.name == "sample"
    assert [(v.name, v.kind, v.lo, v.hi) for v in model.variables] == [
        ("v0", "real", -4, 4),
        ("v1", "integer", 0, 5),
        ("v2", "boolean", 0, 1),
    ]
    assert [f"{c.name}: {c}" for c in model.constraints] == [
        "c0: v0*v1 + v2 >= 1",
        "c0: v0*v1 + v2 <= 6",
        "c1: v0 + -0.1*v1 >= 0.25",
    ]
    assert model.constraints[0].left is model.constraints[1].left
    assert model.sense == "minimize"
    assert objective_at(model, 3, 2, 1) == 13


A, B = 0.75, 0.5
OPERATORS = {
    "o0, v0, v1": A + B,
    "o1, v0, v1": A - B,
    "o2, v0, v1": A * B,
    "o3, v0, v1": A / B,
    "o5, v0, v1": A**B,
    "o6, v0, v1": A - B,
    "o6, v1, v0": 0,
    "o11, 3, v0, v1, n2": B,
    "o12, 3, v0, v1, n-2": A,
    "o12, 1, v1": B,
    "o15, o16, v0": A,
    "o16, v0": -A,
    "o37, v0": math.tanh(A),
    "o38, v0": math.tan(A),
    "o39, v0": math.sqrt(A),
    "o40, v0": math.sinh(A),
    "o41, v0": math.sin(A),
    "o42, v0": math.log10(A),
    "o43, v0": math.log(A),
    "o44, v0": math.exp(A),
    "o45, v0": math.cosh(A),
    "o46, v0": math.cos(A),
    "o47, v0": math.atanh(A),
    "o49, v0": math.atan(A),
    "o50, v0": math.asinh(A),
    "o51, v0": math.asin(A),
    "o52, o0, v0, v1": math.acosh(A + B),
    "o53, v0": math.acos(A),
    "o54, 4, v0, v1, s3, l-7": A + B - 4,
    "o76, v0, n3": A**3,
    "o77, v0": A**2,
    "o78, n3, v0": 3**A,
    "o1, o3, v0, o1, v1, n2, o5, o16, v1, n3": A / (B - 2) - (-B) ** 3,
}


@pytest.mark.parametrize(("expression", "value"), OPERATORS.items())
def test_operator(tmp_path, expression, value):
    model = read(save(tmp_path, objective_file(expression)))
    assert float(objective_at(model, A, B)) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("0.1", Fraction(1, 10)),
        ("-.5E+1", -5),
        ("+3.", 3),
        ("0.10000000000000000000001", Fraction(10**22 + 1, 10**23)),
        ("9007199254740993", 2**53 + 1),
        ("1e-400", Fraction(1, 10**400)),
        ("0e999999999999", 0),
    ],
)
def test_a_number_means_the_decimal_typed(tmp_path, typed, value):
    assert read(save(tmp_path, objective_file(f"n{typed}"))).objective.value == value


@pytest.mark.parametrize(
    ("nonlinear", "discrete", "kinds"),
    [
        ("0 0 0", "2 1 0 0 0", "rrrrrrbbi"),
        ("4 6 2", "1 1 1 1 1", "riririrbi"),
        ("5 2 2", "0 0 1 2 0", "ririirrrr"),
        ("0 3 0", "1 0 0 0 2", "riirrrrrb"),
        ("3 7 0", "0 0 0 1 2", "rrirriirr"),
    ],
)
def test_the_order_of_variables_tells_which_are_integers(tmp_path, nonlinear, discrete, kinds):
    model = read(save(tmp_path, header("9 0 0", nonlinear, discrete) + "b\n" + "0 0 1\n" * 9))
    assert "".join(variable.kind[0] for variable in model.variables) == kinds


@pytest.mark.parametrize(
    ("discrete", "bounds", "allowed", "excluded"),
    [
        ("0 0", "1 2.5", [-1e30, 2.5], [2.6]),
        ("0 0", "2 2.5", [2.5, 1e30], [2.4]),
        ("0 0", "4 2.5", [2.5], [2.4, 2.6]),
        ("0 0", "0 -Infinity inf", [-1e300, 1e300], []),
        ("0 0", "0 3 2", [], [2, 2.5, 3]),
        ("0 0", "2 Infinity", [], [0, 1, 1e300]),
        ("0 1", "0 0.5 2.5", [1, 2], [0, 3]),
        ("0 1", "0 0.2 0.8", [], [0, 1]),
        ("0 1", "0 -1e20 1e20", [-(10**20), 10**20], [-(10**20) - 1, 10**20 + 1]),
        ("0 1", "4 9007199254740993", [2**53 + 1], [2**53, 2**53 + 2]),
        ("0 1", "0 1e20 5", [], [5, 10**20]),
        ("1 0", "3", [0, 1], [-1, 2]),
        ("1 0", "4 1", [1], [0]),
        ("1 0", "1 0", [0], [-1, 1]),
        ("1 0", "2 2", [], [0, 1, 2]),
    ],
)
def test_bounds(tmp_path, discrete, bounds, allowed, excluded):
    model = read(save(tmp_path, header("1 0 0", discrete=f"{discrete} 0 0 0") + f"b\n{bounds}\n"))
    assert [value for value in allowed + excluded if not check(model, {"v0": value})] == allowed


def test_every_kind_of_limit(tmp_path):
    bodies = "".join(f"C{index}\nv0\n" for index in range(7))
    limits = records("r, 0 1 2, 1 3, 2 4, 3, 4 5, 0 6 6, 0 -inf 7, b, 3")
    model = read(save(tmp_path, header("1 7 0") + bodies + limits))
    assert [f"{c.name}: {c}" for c in model.constraints] == [
        *("c0: v0 >= 1", "c0: v0 <= 2", "c1: v0 <= 3", "c2: v0 >= 4", "c4: v0 == 5", "c5: v0 == 6", "c6: v0 <= 7")
    ]
    assert model.objective is None


def test_defined_variables_are_shared(tmp_path):
    body = records("V2 1 0, 1 3, o2, v0, v0, V3 1 0, 2 10, o2, v2, v1, O0 1, o0, v3, v3, b, 3, 3")
    model = read(save(tmp_path, header("2 0 1", defined=2) + body))
    first = 2 * 2 + 3 * 5
    assert objective_at(model, 2, 5) == 2 * (first * 5 + 10 * first)
    assert model.objective.args[0] is model.objective.args[1]
    assert model.sense == "maximize"


def test_the_first_objective_counts(tmp_path):
    body = records("O1 1, n7, O0 0, n1, b, 3, G1 1, 0 9, G0 1, 0 2")
    model = read(save(tmp_path, header("1 0 2", nonzeros="0 2") + body))
    assert (model.sense, objective_at(model, 10)) == ("minimize", 21)


def test_no_variables(tmp_path):
    model = read(save(tmp_path, header("0 1 1") + records("C0, n2, O0 0, n5, r, 1 1")))
    assert objective_at(model) == 5
    assert [violation.name for violation in check(model, {})] == ["c0"]


def test_hints_change_nothing(tmp_path):
    hints = records("S0 1 priority, 1 5, S5 2 scaling_factor, 0 0.5, 1 2e3, d1, 1 -3.5, C0")
    plain, hinted = read(save(tmp_path, SAMPLE)), read(save(tmp_path, SAMPLE.replace("C0\n", hints)))
    assert repr((hinted, hinted.constraints)) == repr((plain, plain.constraints))


def test_a_header_may_count_too_many_terms_if_no_segment_is_missing(tmp_path):
    assert objective_at(read(save(tmp_path, SAMPLE.replace(" 5 3\t", " 6 4\t"))), 3, 2, 1) == 13


def test_deep_and_long_expressions(tmp_path):
    deep = read(save(tmp_path, objective_file("o0, v1, " * 10_000 + "v0")))
    assert objective_at(deep, 1, 2) == 20_001
    long = read(save(tmp_path, objective_file("o54, 100000" + ", v1" * 100_000)))
    assert objective_at(long, 1, 2) == 200_000


def third_of_integer(coefficient):
    return header("1 1 0", discrete="0 1 0 0 0") + records(f"C0, o2, {coefficient}, v0, r, 4 1, b, 3")


@pytest.mark.filterwarnings("error")
def test_an_exact_ratio_is_not_warned_of(tmp_path):
    assert check(read(save(tmp_path, third_of_integer("o3, n1, n3"))), {"v0": 3}) == []


def test_a_file_without_variables_counts_minus_one_column(tmp_path):
    assert objective_at(read(save(tmp_path, header("0 0 1") + records("O0 0, n5, x0, r, b, k-1")))) == 5


def test_a_hint_may_be_nan(tmp_path):
    hints = records("S4 1 scale, 0 nan, d1, 0 NaN, x3, 0 nan, 1 2, 2 -nan")
    model = read(save(tmp_path, SAMPLE.replace("x1\n0 0.5\n", hints)))
    assert start_of(model) == {model["v1"]: 2}


@pytest.mark.parametrize("nonlinear", ["1 0", "1 0 0"])
def test_the_short_header_of_old_writers(tmp_path, nonlinear):
    model = read(save(tmp_path, header("3 0 0", nonlinear, "1 1") + records("b, 3, 0 0 1, 3")))
    assert [variable.kind for variable in model.variables] == ["real", "boolean", "integer"]


@pytest.mark.parametrize(
    ("body", "limits", "holds"),
    [("0", "4 3e-7", True), ("0", "0 -9 -1e-15", True), ("0", "4 3e-6", False), ("9999999", "2 10000000", False)],
)
def test_a_row_without_variables_has_the_tolerance_unless_it_is_whole(tmp_path, body, limits, holds):
    model = read(save(tmp_path, header("0 1 0") + records(f"C0, n{body}, r, {limits}")))
    assert (check(model, {}) == []) == holds
