"""Proofs where doubles run out: roots a hair apart, constraints that a root misses by a hair, and bad scaling."""

import sys
from fractions import Fraction
from random import Random

import pytest

import hybrid as hy
from support.pavings import covers, is_paved
from support.random_models import COMPARISONS, Planted, build, defined_formula, for_seeds, random_number, share

HAIR = Fraction(1, 10**25)


def badly_scaled():
    """Its one root is the square root of 2. The returned expression is 0 there, and about 1e14 at the next doubles."""
    model = hy.Model()
    x = model.real("x", 0, 2)
    residual = 10**30 * x**2 - 2 * 10**30
    model.add(residual == 0)
    return model, x, residual


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("goal", [lambda r: r, hy.tanh, lambda r: hy.max(r, -100)], ids=["itself", "tanh", "max"])
def test_a_point_that_fails_the_check_claims_no_better_objective_than_the_proved_solution_has(goal, sign):
    model, _, residual = badly_scaled()
    model.minimize(goal(sign * residual))
    result = hy.solve(model, discrete="native", time_limit=60)
    assert result.bound is None or result.bound <= 0
    assert result.objective is None or result.objective >= -1e-6


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_a_well_scaled_objective_is_still_optimised_where_no_double_passes_the_check(sense):
    model, x, _ = badly_scaled()
    getattr(model, sense)(1000 * x + model.integer("i", 0, 0) / 2)
    result = hy.solve(model, discrete="native", time_limit=60)
    assert (result.status, result.solutions[0].proved) == ("optimal", True)
    assert result.objective == pytest.approx(1000 * 2**0.5, rel=1e-9)


def crowded_roots(rng):
    """Equations, kinks, inequalities and bounds that all lie within a few tiny steps, and the exact solutions."""
    centre = rng.choice([Fraction(0), Fraction(1), Fraction(1, 10), Fraction(-5, 2), Fraction(10**6, 7)])
    step = max(1, abs(centre)) * Fraction(1, 10 ** rng.choice([6, 8, 9, 11, 13, 15, 16, 17, 25]))
    candidates = set()

    def place():
        return centre + step * rng.randint(-3, 3)

    def equation():
        a, b = place(), place()
        candidates.update([a, b, 2 * a - b])
        return rng.choice(
            [
                lambda x: (x - a) * (x - b) == 0,
                lambda x: abs(x - a) == abs(b - a),
                lambda x: x * (x * x + 1) == a * (a * a + 1),
                lambda x: x == a + (b - a) * (x > a),
            ]
        )

    def inequality():
        a, relation = place(), COMPARISONS[rng.choice(["<", "<=", ">", ">=", "!="])]
        return lambda x: relation(x**3 + x, a**3 + a)

    lo = rng.choice([centre - 1, place()])
    hi = rng.choice([centre + 1, max(lo, place())])
    cases = [[equation(), *(inequality() for _ in range(rng.randint(0, 1)))] for _ in range(rng.randint(1, 2))]
    model = hy.Model()
    x = model.real("x", lo, hi)
    model.add(hy.any_of(hy.all_of(rule(x) for rule in case) for case in cases))
    return model, [x for x in candidates if lo <= x <= hi and any(all(rule(x) for rule in case) for case in cases)]


@pytest.mark.parametrize("every", [True, False])
def test_among_crowded_roots_a_proved_box_has_one_and_a_unique_box_no_other(every):
    def is_proved(seed):
        rng = Random(seed)
        model, roots = crowded_roots(rng)
        precision = rng.choice([1e-3, 1e-8, 1e-14])
        result = hy.solve(model, all=every, precision=precision, slack=1e-10, discrete="native", time_limit=60)
        held = [{x for x in roots if s.box["x"][0] <= x <= s.box["x"][1]} for s in result.solutions]
        for solution, own in zip(result.solutions, held, strict=True):
            assert own or not solution.proved
            assert len(own) == 1 or not solution.unique
        if result.status in ("complete", "infeasible"):
            assert sorted(x for own in held for x in own) == sorted(roots)
        return any(solution.proved for solution in result.solutions)

    assert share(for_seeds(100, is_proved)) > 0.08


def extreme_model(rng):
    """Variables around a point, in ranges from below the least double to beyond the largest; and a maker of
    constraints that the point meets with nothing to spare."""
    model, point = hy.Model(), {}
    for name in "xyz"[: rng.randint(1, 3)]:
        point[name] = at = rng.choice([Fraction(0), Fraction(1), Fraction(1, 10), random_number(rng)])
        exponents = [-330, -160, -17, -16, -13, -3, -1, -1, 0, 0, 0, 1, 99, 101, 308, 320]
        below, above = (rng.randint(0, 5) * Fraction(10) ** rng.choice(exponents) for _ in range(2))
        model.real(name, at - below, at + above)
    point["i"] = Fraction(rng.randint(-1, 2))
    model.integer("i", -1, 2)
    terms = [defined_formula(rng, point, rng.randint(1, 3))[0] for _ in range(3)]

    def tight_constraint():
        formula = rng.choice(list(point))
        for term in rng.sample(terms, rng.randint(1, 2)):
            weight = random_number(rng) * Fraction(10) ** rng.choice([0] * 12 + [-310, -99, 30, 99, 305])
            formula = ("+", formula, ("*", weight, term))
        left, right = build(formula, model), build(formula, point)
        options = [left if k == point["i"] else hy.log(left - right) for k in range(-1, 3)]
        return rng.choice(
            [
                *[left == right] * 4,
                *(left <= right, ~(left < right), ~(left != right), ~(hy.log(left - right) <= 5)),
                hy.element(options, model["i"] + 1) == right,
            ]
        )

    return Planted(model, point), tight_constraint


@pytest.mark.parametrize("contractor", ["lp", "newton", "acid", "bc3", "monotonicity", "mean-value"])
def test_no_contractor_loses_a_solution_at_extreme_scales_or_under_logic(contractor):
    def check(seed):
        case, tight_constraint = extreme_model(Random(seed))
        case.model.add(tight_constraint() for _ in range(3))
        domains = hy.propagate(case.model, discrete="native", contractor=contractor)
        assert all(number in domains[name] for name, number in case.point.items()), f"{case}\n{domains}"

    for_seeds(40, check)


@pytest.mark.parametrize("is_solution", [True, False])
def test_a_paving_puts_a_point_on_the_very_edge_on_the_right_side(is_solution):
    def has_inner_boxes(seed):
        case, tight_constraint = extreme_model(Random(seed))
        case.model.add(tight_constraint() if is_solution else ~tight_constraint())
        paving, point = hy.pave(case.model, 0, max_boxes=100), list(case.point.values())
        assert is_paved(paving, point) if is_solution else not covers(paving.inner, point), str(case)
        return len(paving.inner)

    assert share(for_seeds(60, has_inner_boxes)) > 0.1


def test_no_ray_starts_from_doubles_that_fail_the_check():
    model = hy.Model()
    x, y = model.real("x", 0, 2), model.real("y", 0, None)
    model.add(10**30 * x * x - 2 * 10**30 == 0)
    model.minimize(y * (x * x - 2))  # 0 at every solution
    assert hy.solve(model, time_limit=0.5).status != "unbounded"


def test_a_constant_beyond_the_doubles_gets_a_finite_value():
    model = hy.Model()
    x, y = model.real("x", 10**400, 10**400), model.real("y", 0, 2)
    model.add(y * y + 1 / x == 2)
    assert hy.solve(model, all=True)[x] == sys.float_info.max
