"""Whole solves, with every strategy and every pair of installed back-ends."""

from itertools import product

import pytest

import hybrid as hy
from hybrid.interfaces.options import NATIVE, STRATEGIES
from support import global_cases, random_models
from support.backends import CONTINUOUS, DISCRETE, load
from support.library import build

pytestmark = pytest.mark.parametrize("strategy", STRATEGIES)
every_pair = pytest.mark.parametrize(("discrete", "continuous"), list(product([*DISCRETE, NATIVE], CONTINUOUS)))


def solve(model, strategy, discrete=NATIVE, continuous=NATIVE, **options):
    load("continuous", continuous)
    if discrete != NATIVE:
        load("discrete", discrete)
    return hy.solve(model, strategy=strategy, discrete=discrete, continuous=continuous, time_limit=60, **options)


def values_of(result, model):
    return sorted(tuple(solution[variable] for variable in model.variables) for solution in result.solutions)


def seeds(count, *setting):
    """Other ones for each setting, so that together they cover more."""
    start = sum(map(ord, "".join(setting))) * count
    return range(start, start + count)


@every_pair
def test_all_solutions_are_those_of_brute_force(strategy, discrete, continuous):
    for seed in seeds(6, strategy, discrete, continuous):
        case = random_models.enumerated(seed)
        result = solve(case.model, strategy, discrete, continuous, all=True)
        assert result.status == ("complete" if case.solutions else "infeasible"), str(case)
        assert values_of(result, case.model) == sorted(case.solutions), str(case)


@every_pair
def test_the_optimum_is_that_of_brute_force(strategy, discrete, continuous):
    for seed in seeds(5, strategy, discrete, continuous):
        case = random_models.enumerated(seed, objective=True)
        result = solve(case.model, strategy, discrete, continuous, gap=0)
        assert result.status == ("optimal" if case.solutions else "infeasible"), str(case)
        if case.solutions:
            best = (min if case.model.sense == "minimize" else max)(case.solutions.values())
            assert result.objective == pytest.approx(float(best), abs=2e-6), str(case)


@every_pair
def test_global_constraints_and_their_negations(strategy, discrete, continuous):
    names = ("all_different", "table", "circuit", "lex_less")
    for name, seed in zip(names, seeds(len(names), strategy, discrete, continuous), strict=True):
        case, is_negated = global_cases.case(name, seed), seed % 3 == 0
        case.model.add(~case.constraint if is_negated else case.constraint)
        result = solve(case.model, strategy, discrete, continuous, all=True)
        expected = [tuple(map(float, solution)) for solution in case.solutions(is_negated)]
        assert values_of(result, case.model) == expected, str(case)


@every_pair
def test_logic_and_selection_over_reals(strategy, discrete, continuous):
    model = hy.Model()
    x, (i, j) = model.real("x", -4, 4), model.integer("i", 0, 2, shape=2)
    model.add(hy.all_different(i, j), hy.element([hy.sqrt(x), x**2, hy.exp(x)], i) == j + 1)
    model.add(hy.implies(j == 2, ~(hy.log(x) >= 0)))
    result = solve(model, strategy, discrete, continuous, all=True)
    expected = [(-(3**0.5), 1, 2), (-1, 1, 0), (0, 2, 0), (0.69314718056, 2, 1), (1, 1, 0), (4, 0, 1)]
    assert result.status == "complete"
    assert values_of(result, model) == [pytest.approx(solution, abs=1e-7) for solution in expected]


@pytest.mark.parametrize("discrete", DISCRETE)
def test_int_frac_8(strategy, discrete):
    model = build("int-frac-8")
    result = solve(model, strategy, discrete, all=True)
    assert result.status == "complete"
    assert (1, 2, 3, 4, 5, 6, 7, 8) in values_of(result, model)
    assert values_of(result, model) == values_of(solve(model, "interval-led", all=True), model)
    assert set(result.trusts) <= {discrete}


@pytest.mark.parametrize("continuous", CONTINUOUS)
def test_mixed_sin_3(strategy, continuous):
    result = solve(build("mixed-sin-3"), strategy, continuous=continuous, all=True)
    assert (result.status, len(result.solutions)) == ("complete", 2)
    assert result.backends[continuous].calls > 0
