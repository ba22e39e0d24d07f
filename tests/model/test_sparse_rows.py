"""A matrix times variables makes sparse rows, which mean what the sums of products mean."""

import copy
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import hybrid as hy
from hybrid.model.evaluate import Evaluator
from hybrid.model.linear import linear_form
from hybrid.model.numbers import exact, is_long_decimal, looks_computed, typed
from hybrid.model.sparse import SparseRow
from hybrid.model.walk import connected, variables_of

MODEL = hy.Model()
X, N = MODEL.real("x", shape=4), MODEL.integer("n", 0, 5, shape=4)
MATRIX = np.array([[0.1, 0, 1 / 3, 1], [0, 0, 0, 0], [0, 2, 0, 0], [3, -1, 0, 0], [1e-7, 1e22, -2.5, 0]])


def spelled_out(numbers, variables):
    return sum(number * variable for number, variable in zip(numbers.tolist(), variables, strict=True))


@pytest.mark.parametrize("variables", [X, N, np.concatenate([N[:2], X[:2]]), X[[0, 1, 0, 2]]], ids=str)
@pytest.mark.parametrize(
    "times", [lambda v: MATRIX @ v, lambda v: v @ MATRIX.T, lambda v: v @ sparse.csc_array(MATRIX).T]
)
def test_a_row_is_the_sum_of_its_products(times, variables):
    point = {variable: Fraction(k + 1, 7) for k, variable in enumerate(MODEL.variables)}
    for row, numbers in zip(times(variables), MATRIX, strict=True):
        plain = spelled_out(numbers, variables)
        assert linear_form(row, 2 * X[1]) == linear_form(plain, 2 * X[1])
        assert linear_form(row / 3 + row) == linear_form(plain * Fraction(4, 3))
        assert Evaluator(point).value(row) == Evaluator(point).value(plain)
        assert (row.is_exact, row.is_integer, row.computed_float) == (
            plain.is_exact,
            plain.is_integer,
            plain.computed_float,
        )


def test_a_model_of_rows_is_solved_and_checked_without_their_products():
    model = hy.Model()
    x = model.real("x", 0, 10, shape=3)
    rows = np.array([[1, 2, 0.5], [3, 0, 1]]) @ x
    model.add(rows >= [4, 3])
    model.minimize(x.sum())
    result = hy.solve(model)
    assert (result.status, result.objective) == ("optimal", pytest.approx(2.5))
    assert [(type(row), row._products) for row in rows] == [(SparseRow, None)] * 2


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_has_the_same_rows(clone):
    model = hy.Model()
    model.add(MATRIX @ model.real("x", shape=4) <= 1)
    twin = clone(model)
    assert list(map(repr, twin.constraints)) == list(map(repr, model.constraints))
    assert variables_of(twin.constraints[0])[0] is twin["x"][0]


def test_a_file_is_read_to_sparse_rows_that_share_its_numbers(tmp_path):
    model = hy.Model()
    model.add(np.array([[2.5, 1, 2.5], [2.5, 0, 7]]) @ model.real("x", 0, 1, shape=3) <= 3)
    model.write(tmp_path / "rows.nl")
    first, second = (row.left for row in hy.read(tmp_path / "rows.nl").constraints)
    assert (type(first), repr(first)) == (SparseRow, "2.5*x[0] + x[1] + 2.5*x[2]")
    assert first.args[0].args[0] is second.args[0].args[0]


def test_a_row_is_immutable_and_refuses_what_a_sum_refuses():
    with pytest.raises(AttributeError):
        X.sum().weights = {}
    with pytest.raises(hy.InputError, match="NaN"):
        np.array([1, np.nan, 1, 1]) @ X
    with pytest.raises(hy.InputError, match="different models"):
        np.ones(5) @ np.concatenate([X, hy.Model().real("y", shape=1)])
    with pytest.raises(ValueError, match="mismatch"):
        np.ones(3) @ X


def test_a_float_is_the_decimal_that_it_prints_as():
    rng = random.Random(0)
    for _ in range(3000):
        number = float(f"{rng.uniform(-1, 1):.{rng.randrange(1, 18)}f}e{rng.randrange(-30, 16)}")
        value, is_computed = typed(number)
        assert value == exact(np.float64(number))
        assert is_computed == looks_computed(number) == is_long_decimal(value)


def test_connected_groups_are_those_of_a_search_of_the_graph():
    import networkx as nx

    rng, x = random.Random(0), hy.Model().real("x", shape=60)
    for size in range(1, 50):
        scopes = [rng.sample(range(60), rng.randrange(1, 4)) for _ in range(size)]
        graph = nx.Graph((k, ~j) for k, scope in enumerate(scopes) for j in scope)
        expected = sorted(sorted(k for k in group if k >= 0) for group in nx.connected_components(graph))
        assert connected([x[scope].sum() for scope in scopes]) == expected
