"""What each status promises, on models with an answer in closed form."""

import math
from fractions import Fraction
from itertools import product

import pytest

import hybrid as hy
from support.mixed_models import scattered_points


def wave(sense):
    """Minimising, the optimum is -1/4 - sqrt(2), at i = 2, x = 5 pi / 4 and y = 1/2."""
    model = hy.Model()
    x, y, i = model.real("x", 0, 7), model.real("y", -1, 2), model.integer("i", 0, 4)
    model.add(x + y >= i)
    cost = hy.sin(x) + hy.cos(x) + y * (y - 1) + (i - 2) ** 2
    getattr(model, sense)(cost if sense == "minimize" else -cost)
    return model


def knapsack():
    weights, worths = [23, 31, 29, 44, 53, 38, 63, 85, 89, 82], [92, 57, 49, 68, 60, 43, 67, 84, 87, 72]
    model = hy.Model()
    take = model.boolean("take", shape=len(weights))
    model.add(take @ weights <= 265)
    model.maximize(take @ worths)
    loads = (zip(choice, weights, worths, strict=True) for choice in product((0, 1), repeat=len(weights)))
    packed = ([(weight, worth) for taken, weight, worth in load if taken] for load in loads)
    return model, max(sum(w for _, w in items) for items in packed if sum(w for w, _ in items) <= 265)


@pytest.mark.parametrize(("sense", "sign"), [("minimize", 1), ("maximize", -1)])
@pytest.mark.parametrize(("gap", "abs_gap"), [(1e-4, 1e-6), (0.2, 0), (0, 1e-3), (1e-6, 0)])
def test_optimal_brackets_the_optimum_within_the_gap(solve, sense, sign, gap, abs_gap):
    model, optimum = wave(sense), -0.25 - math.sqrt(2)
    result = solve(model, gap=gap, abs_gap=abs_gap)
    assert (result.status, result.stopped) == ("optimal", None)
    assert 0 <= sign * (result.objective - result.bound) <= max(abs_gap, gap * abs(result.objective))
    assert sign * result.bound <= optimum <= sign * result.objective + 1e-14
    assert result.objective == pytest.approx(result[model.objective], rel=1e-15)


def test_an_integer_objective_closes_with_no_gap_at_all(solve, discrete):
    model, optimum = knapsack()
    result = solve(model, gap=0, abs_gap=0, discrete=discrete)
    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)


def test_an_objective_in_decimal_steps_closes_with_no_gap_at_all(solve):
    model = hy.Model()
    i, j = model.integer("n", 0, 9, shape=2)
    model.add(2 * i + 3 * j >= 7)
    model.minimize(0.3 * i + 0.4 * j + 0.1)
    result = solve(model, gap=0, abs_gap=0)
    assert (result.status, result[i], result[j]) == ("optimal", 2, 1)
    assert result.objective == pytest.approx(1.1, rel=1e-15)
    assert Fraction(result.bound) <= Fraction(11, 10)


def tight_knapsack():
    """Each item is worth about its weight, so the relaxation cannot tell them apart, even with cuts."""
    weights = [231, 317, 293, 443, 541, 389, 631, 857, 883, 821, 709, 467]
    model = hy.Model()
    take = model.boolean("take", shape=len(weights))
    model.add(take @ weights <= 3001)
    model.maximize(take @ [weight + weight % 7 for weight in weights])
    return model


@pytest.mark.parametrize("build", [lambda: scattered_points(3), tight_knapsack], ids=["points", "knapsack"])
def test_without_memory_the_search_finds_the_same_optimum(solve, build):
    best_first, depth_first = solve(build()), solve(build(), memory_limit=0)
    assert best_first.status == depth_first.status == "optimal"
    assert depth_first.splits > 0
    assert depth_first.objective == pytest.approx(best_first.objective, rel=1e-4)


def test_feasible_is_one_solution_of_a_model_without_an_objective(solve):
    model = hy.Model()
    x, i = model.real("x", 0, 10), model.integer("i", 2, 5)
    model.add(x**2 == i)
    result = solve(model)
    assert (result.status, result.objective, result.bound, result.stopped) == ("feasible", None, None, None)
    assert len(result.solutions) == 1
    assert result[x] == pytest.approx(math.sqrt(result[i]), rel=1e-9)


@pytest.mark.parametrize("goal", ["any", "all", "best"])
def test_infeasible_after_a_search(solve, goal):
    model = hy.Model()
    x, y = model.real("v", -2, 2, shape=2)
    model.add(x**2 + y**2 <= 1, x * y >= 0.51)  # on the disc, x y is at most 1/2
    if goal == "best":
        model.minimize(x)
    result = solve(model, all=goal == "all")
    assert (result.status, result.solutions, result.undecided) == ("infeasible", [], [])
    assert (result.objective, result.bound, result.stopped) == (None, None, None)
    with pytest.raises(LookupError, match="infeasible"):
        result[x]


@pytest.mark.parametrize(("sense", "sign"), [("minimize", 1), ("maximize", -1)])
def test_unbounded_comes_with_a_ray_of_ever_better_solutions(solve, sense, sign):
    model = hy.Model()
    x, i, z = model.real("x", 0), model.integer("i"), model.real("z", 0, 2)
    model.add(2 * x - 3 * i == 1, z**2 + x >= 3)
    getattr(model, sense)(sign * (z - x))
    result = solve(model)
    assert (result.status, result.bound) == ("unbounded", None)
    start = result.solutions[0].values
    for distance in (0, 1, 10**20):
        moved = {name: Fraction(number) + distance * result.ray.get(name, 0) for name, number in start.items()}
        assert not hy.check(model, moved)
    assert result.ray.get("z", 0) - result.ray["x"] < 0


def test_an_objective_that_only_approaches_its_limit_is_not_unbounded(solve):
    model = hy.Model()
    model.minimize(hy.exp(-model.real("x", 0)))
    result = solve(model)
    assert (result.status, result.ray) == ("optimal", None)
    assert result.bound <= 0 <= result.objective <= 1e-6


def test_an_infeasible_model_with_a_ray_is_not_unbounded(solve):
    model = hy.Model()
    p = model.integer("p", 1, 2, shape=3)
    model.add(hy.all_different(p))
    model.minimize(model.real("x"))
    result = solve(model)
    assert (result.status, result.ray) == ("infeasible", None)


@pytest.mark.parametrize("goal", ["any", "all", "best"])
def test_unknown_when_there_is_no_time(solve, goal):
    model = hy.Model()
    x = model.real("x", 0, 2)
    model.add(x**2 == 2)
    if goal == "best":
        model.minimize(x)
    result = solve(model, all=goal == "all", time_limit=0)
    assert (result.status, result.stopped, result.solutions, result.objective) == ("unknown", "time limit", [], None)
    assert result.bound is None or result.bound <= math.sqrt(2)


def test_variables_without_bounds_get_no_invented_ones(solve):
    model = hy.Model()
    x, i = model.real("x"), model.integer("i")
    model.minimize((x - 3e12) ** 2 + (i + 5_000_000_000.25) ** 2)
    result = solve(model)
    assert (result.status, result[i]) == ("optimal", -5_000_000_000)
    assert result.bound <= 1 / 16 <= result.objective


def test_a_linear_program_with_free_variables(solve):
    model = hy.Model()
    x, y = model.real("v", shape=2)
    model.add(x + 3 * y >= 1, 3 * x + y >= 2)
    model.minimize(x + y)
    result = solve(model)
    assert result.status == "optimal"
    assert result.bound <= 0.75
    assert [result[x], result[y]] == pytest.approx([5 / 8, 1 / 8], abs=1e-4)


@pytest.mark.parametrize(("all_", "status"), [(False, "feasible"), (True, "complete")])
def test_a_model_without_variables(solve, all_, status):
    model = hy.Model()
    model.add(hy.sqrt(2) < 1.5)
    result = solve(model, all=all_)
    assert (result.status, [solution.values for solution in result.solutions]) == (status, [{}])
    assert solve(hy.Model(), all=all_).status == status
    model.add(hy.pi <= 3.14)
    assert solve(model, all=all_).status == "infeasible"


def test_a_constant_objective(solve):
    model = hy.Model()
    model.maximize(7)
    result = solve(model)
    assert (result.status, result.objective, result.bound) == ("optimal", 7, 7)


def test_a_model_without_constraints(solve):
    model = hy.Model()
    i, x = model.integer("i", values=[2, 5, 9]), model.real("x", values=[0.1, 0.25])
    every = solve(model, all=True)
    assert every.status == "complete"
    assert sorted((solution[i], solution[x]) for solution in every.solutions) == list(product([2, 5, 9], [0.1, 0.25]))
    model.real("unused")
    model.maximize(i - x)
    best = solve(model)
    assert (best.status, best[i], best[x]) == ("optimal", 9, 0.1)
    assert list(best.solutions[0].values) == ["i", "x", "unused"]


def test_independent_parts_multiply_their_solutions(solve):
    model = hy.Model()
    p0, x, p1 = model.integer("p0", 1, 2), model.real("x", -5, 5), model.integer("p1", 1, 2)
    model.add(hy.all_different(p0, p1), x**2 == 4)
    result = solve(model, all=True)
    assert result.status == "complete"
    found = sorted(tuple(round(number, 7) for number in solution.values.values()) for solution in result.solutions)
    assert found == [(1, -2, 2), (1, 2, 2), (2, -2, 1), (2, 2, 1)]


def test_independent_parts_are_not_searched_as_a_product(solve):
    model = hy.Model()
    x = model.real("x", -5, 5, shape=10)
    model.add(x**2 == 2)
    result = solve(model, all=True)
    assert (result.status, len(result.solutions)) == ("complete", 2**10)
    assert result.nodes < 2**7


def test_more_parts_than_are_searched_apart(solve):
    model = hy.Model()
    i = model.integer("i", 0, 100, shape=70)
    model.add(i[k] ** 2 == k**2 for k in range(70))
    model.maximize(i[69])
    result = solve(model, discrete="native")
    assert (result.status, result.objective, result[i].tolist()) == ("optimal", 69, list(range(70)))


def test_an_infeasible_part_does_not_wait_for_an_endless_one(solve):
    model = hy.Model()
    model.add(hy.all_different(model.integer("endless", 1, 30, shape=30)))
    x, y = model.real("v", -2, 2, shape=2)
    model.add(x**2 + y**2 <= 1, x * y >= 0.51)
    assert solve(model, all=True, discrete="native").status == "infeasible"
