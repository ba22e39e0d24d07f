"""Computed numbers: their noise is forgiven by every route into a model, and warned of where it is not."""

import base64
import struct
from decimal import Decimal
from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.formats.model_json import model_from_data, model_to_data
from hybrid.model.computed import written
from hybrid.model.numbers import looks_computed
from support.nl_files import header, packed, records
from support.rp_files import parse
from support.xml_files import osil, read_text, tag

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DECLARED = "Variables i integer in [0, 9], x in [0, 9]; Constraints "
THIRD, THREE = 1 / 3, 3.0000000000000004
INTEGER = {"sizes": "1 1 0", "discrete": "0 1 0 0 0"}
VAR = '<var type="I" ub="3"/>'


def osil_matrix(value):
    parts = tag("start", tag("el", 0), tag("el", 1)), tag("colIdx", tag("el", 0)), tag("value", value)
    return osil(
        VAR, tag("constraints", tag("con", lb=1)), tag("linearConstraintCoefficients", *parts, numberOfValues=1)
    )


def json_limit(value):
    return f"""{{"format": 1, "kind": "model", "name": "m", "variables": [["i", "integer", 0, 3, null]],
        "nodes": [["constant", [], {{"value": {value}}}], [">=", [0, 1]]], "constraints": [2], "objective": null}}"""


# Only the noise lets the one variable be 3, and it can be nothing else.
FILES = {
    "nl limit": header(**INTEGER) + records(f"C0, v0, r, 2 {THREE}, b, 0 0 3"),
    "nl weight": header(**INTEGER, nonzeros="1 0") + records(f"C0, n0, r, 4 1, b, 0 0 3, J0 1, 0 {THIRD}"),
    "nl bound": header(**INTEGER) + records(f"C0, v0, r, 1 3, b, 2 {THREE}"),
    "binary limit": header(**INTEGER, letter="b").encode() + packed("<", "C", 0, "v", 0, "r", "4", THREE, "b", "3"),
    "binary weight": header(**INTEGER, letter="b").encode()
    + packed("<", "C", 0, "o", 2, "n", 0.1, "v", 0, "r", "4", 0.3, "b", "0", 0.0, 3.0),
    "osil limit": osil(
        VAR,
        tag("constraints", tag("con", lb=THREE)),
        tag("nonlinearExpressions", tag("nl", tag("variable", idx=0), idx=0)),
    ),
    "osil weight": osil_matrix(tag("el", THIRD)),
    "osil double": osil_matrix(tag("base64BinaryData", base64.b64encode(struct.pack("<d", THIRD)).decode())),
    "osil bound": osil(tag("var", type="I", lb=THREE, ub=3.5)),
    "rp weight": f"Variables i integer in [0, 3]; Constraints {THIRD}*i >= 1;",
    "rp sum": f"Variables i integer in [0, 3]; Constraints i >= 0 + ({THREE})^1 + 0;",
    "rp bound": f"Variables i integer in [{THREE}, 3.5];",
    "json": json_limit(THREE),
}


def assert_needs_its_noise(model):
    result = hy.solve(model, discrete="native")
    assert (result.status, result[model.variables[0]]) == ("feasible", 3)
    assert hy.solve(model, discrete="native", slack=0).status == "infeasible"


@pytest.mark.parametrize("name", FILES)
def test_a_file(name):
    assert_needs_its_noise(model := read_text(FILES[name]))
    assert_needs_its_noise(model_from_data(model_to_data(model)))


def test_a_ratio_is_exact():
    assert hy.solve(read_text(json_limit(f'"{Fraction(str(THREE))}"')), discrete="native").status == "infeasible"


@pytest.mark.parametrize(
    ("value", "is_computed"),
    [("0.333333333333333", True), ("0.33333333333333", False), ("-1.25e-40", False), ("1/3", False), ("1e30", False)],
)
def test_the_digits_decide(value, is_computed):
    assert written(Fraction(value)).looks_computed == is_computed
    assert "/" in value or looks_computed(Decimal(value)) == is_computed


@pytest.mark.parametrize("suffix", ["nl", "rp", "json"])
@pytest.mark.parametrize(
    "row", [lambda i: i >= THREE, lambda i: THIRD * i == 1, lambda i: i / 7 - 1 >= THREE / 7 - 1 + 2e-16]
)
def test_a_model_that_is_written_and_read_back(tmp_path, suffix, row):
    model = hy.Model()
    model.add(row(model.integer("i", 0, 3)))
    model.write(path := tmp_path / f"model.{suffix}")
    assert_needs_its_noise(hy.read(path))


@pytest.mark.parametrize("shape", [None, 1])
def test_a_computed_bound_of_an_integer(shape):
    model = hy.Model()
    model.integer("i", 2.5, 0.29 * 100 - 26, shape=shape)
    assert_needs_its_noise(model)
    assert (model.integer("j", THIRD, 2.9999999999).lo, model["j"].hi, len(model.constraints)) == (1, 2, 1)


@pytest.mark.parametrize(
    "constraint", ["0.666666666666666666667*i < 2", "i/7 > 0.2857142857142857", "0.333333333333333*i >= 1 -> x >= 1"]
)
def test_a_file_warns_once_of_all_its_rows(constraint):
    with pytest.warns(UserWarning, match=r"test\.rp: .* rounded in c1 \(.*, c10 \(\S+\), and 2 more") as caught:
        parse(f"{DECLARED}i >= 0, {', '.join([constraint] * 12)};")
    assert len(caught) == 1


@pytest.mark.parametrize(
    "constraint",
    ["2/3*i < 2", "0.667*i < 2", "1.4142135623730951*i < 2", f"{THIRD}*x > 1", f"x >= 1 -> {THIRD}*i == 1"],
)
def test_other_numbers_reals_and_other_comparisons_do_not(constraint):
    parse(f"{DECLARED}{constraint};")


@pytest.mark.parametrize("weight", [1 / 3, -2 / 7, 0.1 + 0.2, 100 / 3])
def test_a_computed_float_warns_only_where_it_is_not_forgiven(weight):
    model = hy.Model()
    term = weight * model.integer("i")
    model.add(term >= 1, ~(term < 1))
    for strict in (term > 1, ~(term <= 1)):
        with pytest.warns(UserWarning, match="looks like a rounded result"):
            model.add(strict)
