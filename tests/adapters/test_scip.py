"""The SCIP peer on discrete models, against a trial of every point."""

from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.base import plugins
from hybrid.interfaces.options import Options
from support.global_cases import NAMES, case
from support.library import COUNTS, OPTIMA, build
from support.logic_cases import Formulas
from support.random_models import enumerated

pytest.importorskip("pyscipopt")


def solve(model, **options):
    return plugins.load("peers", "scip")().solve(model, Options(time_limit=600, **options))


def listed(answer):
    return sorted(tuple(point.values()) for point in answer.solutions)


def assert_lists(model, expected, label):
    answer = solve(model, all=True)
    assert (answer.status, listed(answer)) == ("complete" if expected else "infeasible", sorted(expected)), label


def telling_case(name, seed):
    """The first from this seed on that has both solutions and failures."""
    cases = (case(name, 1000 * seed + step, plain=seed % 2 == 0) for step in range(1000))
    return next(c for c in cases if 8 <= len(c.assignments()) <= 48 and len(set(map(c.holds, c.assignments()))) == 2)


def doubles(point):
    return tuple(value if isinstance(value, int) else float(value) for value in point)


@pytest.mark.parametrize("negated", [False, True], ids=["alone", "negated"])
@pytest.mark.parametrize("name", NAMES)
def test_each_global_constraint(name, negated):
    for seed in range(2):
        made = telling_case(name, seed)
        made.model.add(~made.constraint if negated else made.constraint)
        expected = made.solutions(negated)
        assert_lists(made.model, [doubles(point) for point in expected], made)
        # With an objective, the rows go one way only.
        weights = [(-2) ** k for k in range(len(made.domains))]
        made.model.minimize(sum(w * x for w, x in zip(weights, made.model.variables, strict=True)))
        best = min(sum(w * x for w, x in zip(weights, point, strict=True)) for point in expected)
        answer = solve(made.model, gap=0)
        assert (answer.status, answer.objective) == ("optimal", pytest.approx(float(best))), made
        assert not hy.check(made.model, answer.solutions[0]), made


@pytest.mark.parametrize("kind", ["integers", "sets"])
def test_logic_elements_and_sets(kind):
    for seed in range(25):
        formulas = Formulas(seed, kind)
        constraint, holds = formulas.constraint(2 + seed % 2)
        formulas.model.add(constraint)
        expected = [tuple(point.values()) for point in formulas.points() if holds(point)]
        assert_lists(formulas.model, expected, (seed, constraint))
        answer = solve(formulas.model)
        assert answer.status == ("feasible" if expected else "infeasible"), (seed, constraint)
        assert all(map(holds, answer.solutions)), (seed, constraint)


def test_all_solutions_of_rational_arithmetic():
    for seed in range(30):
        made = enumerated(seed)
        assert_lists(made.model, list(made.solutions), made)


def test_the_optimum_of_rational_arithmetic():
    for seed in range(2, 32):  # on seed 1 SCIP itself errs, at a negative power of a base that changes sign
        made = enumerated(seed, objective=True)
        answer = solve(made.model, gap=0)
        assert answer.status == ("optimal" if made.solutions else "infeasible"), str(made)
        if made.solutions:
            best = (min if made.model.sense == "minimize" else max)(made.solutions.values())
            assert made.solutions[listed(answer)[0]] == pytest.approx(best, abs=1e-5), str(made)
            assert answer.bound == pytest.approx(float(best), abs=1e-4), str(made)


def test_a_point_within_the_tolerance_of_an_exact_equation_is_passed_over():
    model = hy.Model()
    x = model.integer("x", 1990, 2010)
    model.add(1 / x == Fraction(1, 2000))  # its neighbours miss by less than 1e-6
    assert_lists(model, [(2000,)], model)
    model.maximize(x)
    answer = solve(model)
    assert (answer.status, answer.objective, answer.bound) == ("optimal", 2000, 2000)


def test_a_product_of_variables_with_two_values_each_is_kept():
    model = hy.Model()
    model.add(model.integer("x", values=[-4, 1, 2]) * model.integer("y", -2, -1) > -2)
    assert_lists(model, [(-4, -2), (-4, -1), (1, -1)], model)


def test_whole_exponents_that_vary():
    model = hy.Model()
    base, power = model.integer("base", -2, 2), model.integer("power", -2, 3)
    model.add(base**power <= 1)
    points = [(a, b) for a in range(-2, 3) for b in range(-2, 4) if (a or b >= 0) and Fraction(a) ** b <= 1]
    assert_lists(model, points, model)


@pytest.mark.parametrize("name", ["send-more-money", "magic-square-3", "car-colours"])
def test_built_in_counts(name):
    answer = solve(model := build(name), all=True)
    assert (answer.status, len(answer.solutions)) == ("complete", COUNTS[name])
    assert all(type(value) is int for point in answer.solutions for value in point.values())
    assert not any(hy.check(model, point) for point in answer.solutions)


def test_a_built_in_optimum():
    answer = solve(model := build("radio-links"))
    assert (answer.status, answer.objective) == ("optimal", pytest.approx(OPTIMA["radio-links"], rel=2e-4))
    assert not hy.check(model, answer.solutions[0])


def test_more_workers_than_scip_has_threads():
    model = hy.Model()
    model.maximize(model.integer("i", 0, 3))
    assert solve(model, workers=65).objective == 3
