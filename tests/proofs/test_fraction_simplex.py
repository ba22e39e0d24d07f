"""The simplex in fractions, against Fourier-Motzkin elimination."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybrid.proofs.fraction_simplex import Budget, FractionSimplex, OverBudgetError
from support.linear_oracle import infimum
from support.random_models import COMPARISONS

ROWS = st.lists(
    st.tuples(st.tuples(*[st.integers(-2, 2)] * 3), st.sampled_from(["<", "<=", "==", ">=", ">"]), st.integers(-2, 2)),
    max_size=6,
)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(ROWS, ROWS)
def test_it_agrees_with_elimination_after_taking_rows_back(rows, taken_back):
    simplex = FractionSimplex(Budget(math.inf))
    for weights, op, limit in rows:
        simplex.require(dict(enumerate(weights)), op, limit)
    mark = simplex.mark()
    for weights, op, limit in taken_back:
        simplex.require(dict(enumerate(weights)), op, limit)
    simplex.is_feasible()
    simplex.undo(mark)

    least = infimum(rows, [-1, 0, 0])
    assert simplex.is_feasible() == (least is not None)
    if least is not None:
        point = simplex.point()
        for weights, op, limit in rows:
            assert COMPARISONS[op](sum(weight * point[k] for k, weight in enumerate(weights) if weight), limit)
        assert simplex.maximum(0) == (None if least == -math.inf else -least)


def test_it_stops_at_its_budget():
    simplex = FractionSimplex(Budget(1000))
    with pytest.raises(OverBudgetError):
        simplex.require(dict.fromkeys(range(100), 1), "<=", 0)
