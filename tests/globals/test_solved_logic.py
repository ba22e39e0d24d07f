"""Random logic, elements, sets and soft constraints against brute force, under every strategy and back-end."""

from fractions import Fraction
from itertools import combinations

import pytest

import hybrid as hy
from hybrid.interfaces.options import STRATEGIES
from support.logic_cases import Formulas
from support.solver_setups import SETUPS, listed, seeds_for, setup_name

everywhere = pytest.mark.parametrize("setup", SETUPS, ids=setup_name)


@pytest.mark.parametrize("kind", ["integers", "sets", "reals"])
def test_the_check_agrees_with_plain_python(kind):
    for seed in range(60):
        formulas = Formulas(seed, kind)
        constraint, holds = formulas.constraint(3)
        formulas.model.add(constraint, name="formula")
        formulas.model.add(~constraint, name="negation")
        formulas.model.add(constraint + 0 == 1, name="term")
        for point in formulas.rng.sample(formulas.points(), 16):
            broken = [violation.name for violation in hy.check(formulas.model, point)]
            assert broken == (["negation"] if holds(point) else ["formula", "term"]), (seed, constraint, point)


@everywhere
@pytest.mark.parametrize("kind", ["integers", "sets"])
def test_all_solutions(kind, setup):
    for seed in seeds_for(setup, 72):
        formulas = Formulas(seed, kind)
        constraint, holds = formulas.constraint(2 + seed % 2)
        formulas.model.add(constraint)
        expected = sorted(tuple(point.values()) for point in formulas.points() if holds(point))
        result = hy.solve(formulas.model, all=True, **setup)
        assert (result.status, listed(result)) == ("complete" if expected else "infeasible", expected), (
            seed,
            constraint,
        )


@everywhere
def test_the_least_violation(setup):
    for seed in seeds_for(setup, 48):
        formulas = Formulas(seed)
        model, rng = formulas.model, formulas.rng
        wishes = {f"wish{k}": (*formulas.constraint(1), rng.choice([1, 2, 3, Fraction(1, 2)])) for k in range(5)}
        for name, (constraint, _, weight) in wishes.items():
            model.soft(constraint, weight, name)
        measure = rng.choice(["variables", "pairs"])
        model.soft(hy.soft_all_different([model["i"], model["j"], model["b"], 1], measure), name="apart")

        def costs(point, wishes=wishes, measure=measure):
            values = [point["i"], point["j"], point["b"], 1]
            apart = 4 - len(set(values)) if measure == "variables" else sum(a == b for a, b in combinations(values, 2))
            return {name: int(not holds(point)) for name, (_, holds, _) in wishes.items()} | {"apart": apart}

        def total(point, wishes=wishes, costs=costs):
            return sum(cost * (wishes[name][2] if name in wishes else 1) for name, cost in costs(point).items())

        result = hy.solve(model, **setup)
        assert (result.status, result.objective) == ("optimal", min(map(total, formulas.points()))), seed
        assert result.gave_way == {name: cost for name, cost in costs(result.solutions[0].values).items() if cost}


@everywhere
def test_a_planted_real_solution_is_never_lost(setup):
    """The objective is least at the planted point, so the bound shows whether that point was cut away."""
    for seed in seeds_for(setup, 72):
        formulas = Formulas(seed, "reals")
        model, planted = formulas.model, formulas.rng.choice(formulas.points())
        for _ in range(2):
            constraint, holds = formulas.constraint(2)
            model.add(constraint if holds(planted) else ~constraint)
        if setup["strategy"] == "auto":
            domains = hy.propagate(model, discrete=setup["discrete"], continuous=setup["continuous"])
            assert all(domains[name].lo <= value <= domains[name].hi for name, value in planted.items()), seed
        model.minimize(sum(abs(model[name] - value) for name, value in planted.items()))
        result = hy.solve(model, abs_gap=0.01, time_limit=1, **setup)
        assert result.status != "infeasible", (seed, model.constraints)
        assert result.bound is None or result.bound <= 0, (seed, model.constraints)
        assert all(solution.proved or not hy.check(model, solution.values) for solution in result.solutions)


@everywhere
def test_scheduling_on_real_times(setup):
    model = hy.Model()
    starts, durations = model.real("start", 0, 5, shape=3), [1.5, 0.7, 1.1]
    model.add(hy.cumulative(starts, durations, [1, 1, 1], 2), hy.no_overlap(starts[::2], durations[::2]))
    model.minimize(hy.max(starts + durations) + starts[1] / 10)
    result = hy.solve(model, gap=1e-3, **setup)
    assert (result.status, result.objective) == ("optimal", pytest.approx(2.6, rel=2e-3))


@everywhere
def test_a_model_with_some_of_everything(setup):
    m = hy.Model("arm")
    x, i, b, p = m.real("x", 0, 10), m.integer("i", 2, 5), m.boolean("b"), m.integer("p", 1, 4, shape=4)
    m.add(hy.all_different(p), hy.sin(x * p[0]) + i / p[1] == 2)
    m.add(hy.implies(b, x**2 <= 3), (x < 1) | ~(x <= 4))
    m.minimize(hy.exp(x) - p @ [1, 2, 3, 4])
    result = hy.solve(m, **setup)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-29, abs=3e-3))
    assert (result[p].tolist(), result[i]) == ([1, 2, 3, 4], 4)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_comparison_that_is_false_at_a_pole_does_not_block_solutions(strategy):
    m = hy.Model()
    i, x = m.integer("i", 0, 0), m.real("x", -2, 3)
    m.add((hy.log(i) <= 0) == (x > 2))
    m.minimize(abs(x - 1.5))
    result = hy.solve(m, strategy=strategy)
    assert (result.status, result[x]) == ("optimal", pytest.approx(1.5, abs=1e-5))
