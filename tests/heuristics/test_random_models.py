"""With every heuristic at work from the first node on, the answers stay right on models of the whole language."""

from collections import Counter
from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.heuristics.schedule import COSTLY_HEURISTICS
from support.random_models import enumerated, for_seeds, planted

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(autouse=True)
def _eager(tune):
    tune(work_before_costly_heuristics=0, advance_by_size=1e9, largest_advance=3e6, least_turn=2e5, turn_by_size=0)


def test_a_discrete_model_has_the_optimum_of_brute_force():
    def check(seed):
        case = enumerated(seed, objective=True)
        result = hy.solve(case.model, gap=0, abs_gap=1e-9, discrete="native")
        assert result.status == ("optimal" if case.solutions else "infeasible"), str(case)
        if case.solutions:
            best = (min if case.model.sense == "minimize" else max)(case.solutions.values())
            assert result.objective == pytest.approx(float(best), rel=1e-15), str(case)
        return result.backends

    assert any("flips" in accounts for accounts in for_seeds(60, check))


def test_a_mixed_model_keeps_room_for_its_planted_point():
    def check(seed):
        case = planted(seed, objective=True, sums=seed % 2 == 1)
        result = hy.solve(case.model, time_limit=0.15, discrete="native")
        assert result.status != "infeasible", str(case)
        for solution in result.solutions:
            assert solution.proved or not hy.check(case.model, solution.values), str(case)
        if result.bound is not None:
            sign = 1 if case.model.sense == "minimize" else -1
            assert sign * (Fraction(result.bound) - case.objective) <= Fraction(1, 10**100), str(case)
        return result.backends

    ran = Counter(name for accounts in for_seeds(60, check) for name in accounts)
    assert sum(make.name in ran for make in COSTLY_HEURISTICS) >= 5
