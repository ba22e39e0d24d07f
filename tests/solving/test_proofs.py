"""What is marked as proved has an exact solution in its box, and what has a regular one gets marked."""

import csv
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path
from random import Random

import numpy as np
import pytest

import hybrid as hy
from support.known_roots import circle_and_hyperbola, planted_system
from support.random_models import for_seeds, mp, share

BENCHMARKS = Path(__file__).parents[3] / "shared" / "data" / "realpaver"
HAIR = Fraction(1, 10**25)


def holds(solution, root):
    return all(
        Fraction(lo) <= x <= Fraction(hi) if isinstance(x, Fraction) else lo <= x <= hi
        for x, (lo, hi) in zip(root, solution.box.values(), strict=True)
    )


def assert_proved_once_each(result, roots):
    assert (result.status, len(result.solutions)) == ("complete", len(roots))
    assert all(solution.proved and solution.unique for solution in result.solutions)
    assert all(sum(holds(solution, root) for solution in result.solutions) == 1 for root in roots)


def one_real(lo, hi):
    model = hy.Model()
    return model, model.real("x", lo, hi)


def test_irrational_roots_are_proved_unique(solve):
    model, roots = circle_and_hyperbola()
    assert_proved_once_each(solve(model, all=True), roots)


def test_the_roots_of_a_mixed_up_product_of_polynomials_are_exactly_those_in_the_domain():
    """Each coordinate of A x is a root of its own polynomial, and the equations are mixed by another matrix."""

    def check(seed):
        rng, model = Random(seed), hy.Model()
        size = rng.randint(1, 3)
        a, mixer = (
            np.array([[Fraction(rng.randint(-2, 2) if j < i else i == j) for j in range(size)] for i in range(size)])
            for _ in range(2)
        )
        ends = [sorted(Fraction(k, 10) for k in rng.sample(range(-40, 41, 5), 2)) for _ in range(size)]
        x = np.array([model.real(f"x{k}", lo - 1, hi + 1) for k, (lo, hi) in enumerate(ends)])
        zeros = [[Fraction(k, 10) for k in rng.sample(range(-30, 31, 5), rng.randint(1, 3))] for _ in range(size)]
        sides = np.array([np.prod([form - zero for zero in own]) for form, own in zip(a @ x, zeros, strict=True)])
        model.add([side == 0 for side in mixer @ sides])
        roots = []
        for target in product(*zeros):
            root = []
            for row, value in zip(a, target, strict=True):
                root.append(value - sum(row[: len(root)] * root))
            if all(lo - 1 <= value <= hi + 1 for value, (lo, hi) in zip(root, ends, strict=True)):
                roots.append(root)
        result = hy.solve(model, all=True, time_limit=60)
        if not roots:
            assert result.status == "infeasible"
        else:
            assert_proved_once_each(result, roots)
        return len(roots) > 1

    assert share(for_seeds(60, check)) > 0.3


def test_a_planted_root_is_in_one_box_and_mostly_proved():
    def is_proved(seed):
        case = planted_system(seed, radius=0.01)
        result = hy.solve(case.model, all=True, time_limit=0.2)
        around = [solution for solution in result.solutions if case.is_in(solution.box)]
        assert result.status != "complete" or len(around) == 1, str(case)
        return any(solution.unique for solution in around)

    assert share(for_seeds(100, is_proved)) > 0.7


@pytest.mark.parametrize("every", [True, False])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: x**2 <= 2 - HAIR,
        lambda x: x**2 < 2,
        lambda x: x**4 == 4 + HAIR,
        lambda x: x**3 != 2 * x,
        lambda x: 1 / (x**4 - 4) >= 0,
        lambda x: hy.sqrt(x**4 - 4 - HAIR) >= 0,
        lambda x: x <= Fraction(14142135623730950488, 10**19),
        lambda x: (x**4 < 4) | (x**4 > 4),
    ],
)
def test_a_root_that_another_constraint_just_rules_out_is_never_proved(spoil, every):
    model, x = one_real(0, 2)
    model.add(x**2 == 2, spoil(x))
    assert not any(solution.proved for solution in hy.solve(model, all=every, time_limit=60).solutions)


@pytest.mark.parametrize("every", [True, False])
def test_a_root_just_outside_a_decimal_bound_is_never_proved(every):
    model, x = one_real(Fraction(1, 10) + HAIR, 1)
    model.add(x**2 + x == Fraction(11, 100))
    assert not any(solution.proved for solution in hy.solve(model, all=every, time_limit=60).solutions)


def test_roots_on_the_edges_and_on_the_splits_come_once(solve):
    model = hy.Model()
    x, y = model.real("x", 0, 1), model.real("y", -2, 2)
    model.add(x * (x - 1) * (2 * x - 1) * hy.exp(y) == 0, y**2 + x == 2)
    roots = [(x, sign * mp.sqrt(2 - x)) for x in (0, 0.5, 1) for sign in (1, -1)]
    assert_proved_once_each(solve(model, all=True), roots)


def test_a_root_on_a_decimal_bound_is_proved(solve):
    model, x = one_real(0.1, 1)
    model.add(x**2 + x == 0.11)
    assert_proved_once_each(solve(model, all=True), [(Fraction(1, 10),)])


def test_roots_closer_than_the_precision_stay_apart_if_they_are_proved():
    model, x = one_real(-1, 1)
    model.add(x**2 == Fraction(2, 10**22))
    assert_proved_once_each(hy.solve(model, all=True), [(sign * mp.sqrt(2) / 10**11,) for sign in (1, -1)])


def test_the_real_part_of_a_mixed_solution_is_proved(solve):
    model = hy.Model()
    i, b, x = model.integer("i", 0, 2), model.boolean("b"), model.real("x", 0, 9)
    model.add(hy.implies(b, x**2 == hy.element([2, 3.5, hy.exp(x / 9) * 0 + 5], i)), hy.implies(~b, x**3 == i + 2))
    roots = [(k, 1, mp.sqrt(square)) for k, square in enumerate([2, 3.5, 5])] + [
        (k, 0, mp.cbrt(k + 2)) for k in range(3)
    ]
    result = solve(model, all=True)
    assert (result.status, len(result.solutions)) == ("complete", 6)
    assert all(sum(solution.proved and holds(solution, root) for solution in result.solutions) == 1 for root in roots)


@pytest.mark.parametrize("every", [True, False])
def test_a_proof_is_enough_where_no_double_passes_the_check(solve, every):
    model, x = one_real(0, 2)
    model.add(10**30 * x**2 - 2 * 10**30 == 0)
    (solution,) = solve(model, all=every).solutions
    assert solution.proved
    assert holds(solution, [mp.sqrt(2)])
    assert hy.check(model, solution.values)


def test_fewer_equations_than_unknowns(solve):
    model = hy.Model()
    x, y, z = model.real("v", 0.1, 2, shape=3)
    model.add(x**2 + y**2 + z**2 == 3.3, hy.exp(x) - y * z >= 1)
    (solution,) = solve(model).solutions
    corners = [sum(Fraction(end) ** 2 for end in ends) for ends in zip(*solution.box.values(), strict=True)]
    assert (solution.proved, solution.unique) == (True, False)
    assert corners[0] <= Fraction(33, 10) <= corners[1]


@pytest.mark.parametrize("through_a_variable", [False, True])
def test_the_optimum_s_point_is_proved_on_an_active_inequality_and_a_bound(solve, through_a_variable):
    model = hy.Model()
    x, y, z = model.real("v", 0.1, 2, shape=3)
    model.add(x**2 + y**2 <= 3, x * y == z + 1)
    goal = z - x
    if through_a_variable:
        goal = model.real("t")
        model.add(goal == z - x)
    model.minimize(goal)
    result = solve(model)
    (x_lo, _), (y_lo, _), (_, z_hi) = [map(Fraction, ends) for ends in list(result.solutions[0].box.values())[:3]]
    assert (result.status, result.solutions[0].proved) == ("optimal", True)
    assert x_lo**2 + y_lo**2 <= 3
    assert z_hi >= Fraction(1, 10)
    assert all(hi - lo <= 1e-8 * max(1, hi) for lo, hi in result.solutions[0].box.values())


@pytest.mark.parametrize("power", [2, 3, 4])
def test_a_singular_root_is_one_unproved_cluster(power):
    model = hy.Model()
    x, y = model.real("v", 0, 3, shape=2)
    expanded = sum(int(mp.binomial(power, k)) * (-2) ** (power - k) * x ** (2 * k) for k in range(power + 1))
    model.add(expanded == 0, y == x + 1)
    result = hy.solve(model, all=True, time_limit=120)
    (solution,) = result.solutions
    assert (result.status, solution.proved) == ("complete", False)
    assert holds(solution, (mp.sqrt(2), mp.sqrt(2) + 1))


@pytest.mark.parametrize(
    "curve",
    [
        lambda x, y: [x**2 + y**2 == 1],
        lambda x, y: [x**2 + y**2 == 1, (x**2 + y**2) ** 2 == 1],
        lambda x, y: [x + y == 1, 2 * x + hy.exp(x) + 2 * y == 2 + hy.exp(x)],
        lambda x, y: [x**2 + y**2 <= 1],
    ],
    ids=["circle", "circle twice", "line twice", "disc"],
)
def test_a_continuum_stops_the_search_soon(curve):
    model = hy.Model()
    model.add(curve(*model.real("v", -2, 2, shape=2)))
    result = hy.solve(model, all=True, time_limit=120)
    assert (result.status, result.stopped) == ("feasible", "continuum")
    assert result.nodes < 20_000


def test_a_long_chain_of_equations_is_proved():
    model, size = hy.Model(), 150
    x = [0, *model.real("x", -10, 10, shape=size), 1]
    model.add([2 * x[k] + x[k] ** 3 / size == x[k - 1] + x[k + 1] for k in range(1, size + 1)])
    result = hy.solve(model, all=True, time_limit=120)
    assert (result.status, [solution.unique for solution in result.solutions]) == ("complete", [True])
    assert not hy.check(model, result.solutions[0].values)


def counted_benchmarks():
    rows = csv.DictReader((BENCHMARKS / "reference.csv").read_text().splitlines()) if BENCHMARKS.is_dir() else []
    return [
        pytest.param(row["name"], int(row["solutions"]), marks=[pytest.mark.slow] * (float(row["ibex_seconds"]) > 0.2))
        for row in rows
        if row["solutions"]
    ]


@pytest.mark.skipif(not BENCHMARKS.is_dir(), reason="RealPaver's benchmarks are not in ../shared/data/realpaver")
@pytest.mark.parametrize(("name", "count"), counted_benchmarks())
def test_a_published_system_has_its_count_of_proved_disjoint_roots(name, count):
    model = hy.read(BENCHMARKS / f"{name}.rp")
    result = hy.solve(model, all=True, time_limit=120)
    assert (result.status, [solution.unique for solution in result.solutions]) == ("complete", [True] * count)
    assert not hy.check(model, result.solutions[-1].values)
    for first, second in combinations(result.solutions[:50], 2):
        assert any(first.box[key][1] < lo or hi < first.box[key][0] for key, (lo, hi) in second.box.items())


@pytest.mark.parametrize(
    ("angle", "value", "is_root"),
    [
        (lambda x: hy.sin(hy.pi * x), 0, True),
        (lambda x: hy.cos(x * hy.pi / 2 + hy.pi), 0, True),
        (lambda x: hy.sin(-hy.pi * x / 2), 1, True),
        (lambda x: hy.cos(hy.pi * x), -1, True),
        (lambda x: hy.sin(hy.pi * x + HAIR), 0, False),
        (lambda x: hy.sin(hy.pi * (x + HAIR)), 0, False),
        (lambda x: hy.sin(hy.pi * x + HAIR * hy.pi**2 - HAIR * hy.pi), 0, False),
        (lambda x: hy.cos(hy.pi * x), HAIR - 1, False),
    ],
)
def test_a_redundant_equation_on_a_multiple_of_pi_is_decided_exactly(angle, value, is_root):
    model, x = one_real(0, 9)
    model.add(x**2 + x == 12, angle(x) == value)
    assert any(solution.proved for solution in hy.solve(model, all=True).solutions) == is_root


def test_the_solutions_of_mixed_sin_are_proved(solve):
    assert [solution.unique for solution in solve(hy.read("mixed-sin-3"), all=True).solutions] == [True, True]
