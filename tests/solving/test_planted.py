"""No solution is ever lost: an exact one is planted in a random mixed model, and every claim must leave room for it."""

from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.model.walk import bottom_up
from support.random_models import COMPARISONS, FUNCTIONS, JUMPS, RATIONAL, for_seeds, planted, share

# The claims hold wherever the search stops. Most of these models need a few milliseconds, and some never close.
SECONDS = 0.25
CASES = 40

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # NumPy's, on boxes near the largest double


def solved(case, **options):
    result = hy.solve(case.model, time_limit=SECONDS, **options)
    assert result.status != "infeasible", str(case)
    for solution in result.solutions:
        assert solution.proved or not hy.check(case.model, solution.values), str(case)
    return result


@pytest.fixture(autouse=True, scope="module")
def _import_the_back_ends():
    """The time limit counts imports, and the first cases should not spend theirs on them."""
    hy.solve(planted(0, objective=True).model, time_limit=2)


def test_the_models_use_the_whole_language():
    models = [planted(seed).model for seed in range(300)]
    used = {node.op for model in models for node in bottom_up(model.constraints)}
    assert used >= {*COMPARISONS, *FUNCTIONS, *RATIONAL, *JUMPS, "atan2", "pi", "all_different"}
    kinds = {(v.kind, v.values is not None, None in (v.lo, v.hi)) for model in models for v in model.variables}
    assert kinds == {
        ("boolean", False, False),
        *((kind, *form) for kind in ("real", "integer") for form in [(False, False), (True, False), (False, True)]),
    }


def test_the_planted_point_passes_the_check():
    def check(seed):
        case = planted(seed, objective=True)
        assert not hy.check(case.model, case.point), str(case)

    for_seeds(200, check)


def test_propagation_keeps_it(discrete):
    def prunes(seed):
        case = planted(seed)
        domains = hy.propagate(case.model, discrete=discrete)
        assert all(number in domains[name] for name, number in case.point.items()), f"{case}\n{domains}"
        return any(v.lo is not None and domains[v].lo > v.lo + Fraction(1, 1000) for v in case.model.variables)

    assert share(for_seeds(400, prunes)) > 0.3


def test_the_model_is_never_called_infeasible(strategy, discrete):
    results = for_seeds(CASES, lambda seed: solved(planted(seed), strategy=strategy, discrete=discrete))
    assert share(result.status == "feasible" for result in results) > 0.5


def test_the_bound_never_passes_it(strategy, discrete):
    def closes(seed):
        case = planted(seed, objective=True, sums=seed % 2 == 1)
        result = solved(case, strategy=strategy, discrete=discrete)
        if result.bound is not None:
            sign = 1 if case.model.sense == "minimize" else -1
            assert sign * (Fraction(result.bound) - case.objective) <= Fraction(1, 10**100), f"{case}\n{result}"
        return result.status == "optimal"

    assert share(for_seeds(CASES, closes)) > 0.4


def test_a_complete_answer_holds_it(strategy, discrete):
    def closes(seed):
        case = planted(seed, isolated=True)
        result = solved(case, all=True, strategy=strategy, discrete=discrete)
        if result.stopped is None:
            boxes = [solution.box for solution in result.solutions] + result.undecided
            assert any(map(case.is_in, boxes)), f"{case}\n{boxes}"
        assert result.status != "complete" or (result.stopped is None and not result.undecided)
        return result.status == "complete"

    assert share(for_seeds(CASES, closes)) > 0.4
