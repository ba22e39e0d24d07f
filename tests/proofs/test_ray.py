"""Rays on models that are known to be bounded or not, and on random ones. Each ray is walked through the checker."""

import math
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hybrid as hy
from hybrid.model.evaluate import Evaluator
from hybrid.proofs import ray as ray_module
from hybrid.proofs.ray import find_ray


def walked_ray(model, point, seconds=math.inf):
    """The ray from a solution, by name, once far and near points on it have passed the check."""
    assert not hy.check(model, point)
    ray = find_ray(model.variables, model.constraints, model.objective, point, seconds)
    if ray is None:
        return None
    assert all(type(step) is int and step for step in ray.values())
    values = []
    for t in (0, 1, 2, 10**6, 10**30):
        moved = {variable: value + t * ray.get(variable, 0) for variable, value in point.items()}
        assert not hy.check(model, moved)
        values.append(Evaluator(moved).value(model.objective))
    assert values[4] - values[0] < 10**29 * (values[1] - values[0]) < 0
    return {variable.name: step for variable, step in ray.items()}


def ray_of(objective, constraints, seconds=math.inf):
    """x, y and z are free and start at 0; the others start at 2."""
    model = hy.Model()
    names = {name: model.real(name) for name in "xyz"}
    names |= {"up": model.real("up", 0), "down": model.real("down", hi=5), "n": model.integer("n", 0)}
    names |= {"i": model.integer("i", 1, 3), "v": model.real("v", values=[2, 7.5])}
    scope = {"hy": hy, **names}
    model.minimize(eval(objective, scope))
    model.add(eval(f"[{constraints}]", scope))
    return walked_ray(model, {variable: 0 if name in "xyz" else 2 for name, variable in names.items()}, seconds)


@pytest.mark.parametrize(
    ("objective", "constraints", "expected"),
    [
        ("x", "", {"x": -1}),
        ("down + up", "", {"down": -1}),
        ("-x", "x < y + 1", {"x": 1, "y": 1}),
        ("-n", "3 * n - 6 == 7 * x", {"n": 7, "x": 3}),
        ("-x", "y == 0.123456789 * x", {"x": 10**9, "y": 123456789}),
        (
            "-x",
            "y >= 0.123456789 * x, y <= z / 1.7, z <= 0.2098765413 * x",
            {"x": 10**10, "y": 1234567890, "z": 2098765413},
        ),
        ("-x", "y == 1e-12 * x", {"x": 10**12, "y": 1}),
        ("-(10**400) * x", "10**400 * (x - y) <= 1", {"x": 1, "y": 1}),
        ("-x", "i * x == y", {"x": 1, "y": 2}),
        ("-x", "x / (v + i**2) == y", {"x": 6, "y": 1}),
        ("-x", "(i - 2) * x <= 1", {"x": 1}),
        ("-x * n", "n <= 5", {"x": 1}),
        ("-n * x", "n <= 5", {"x": 1}),
        ("-x", "(x - y) ** 2 <= 1", {"x": 1, "y": 1}),
        ("hy.exp(x - 2 * y) - y", "", {"x": 2, "y": 1}),
        ("-x", "x - y != 1, y != 1 + z, x != 1 + z, y <= x, z <= x", {"x": 1, "y": 1, "z": 1}),
        ("-n", "n != 1", {"n": 1}),
        ("-n", "hy.all_different(n - x, i + 1)", {"n": 1, "x": 1}),
        ("-hy.pi * x", "", {"x": 1}),
        ("hy.cos(i) * x", "", {"x": 1}),
        ("-y", "y <= x / hy.sqrt(2), x <= 1.5 * y, 2 * x >= 3 * y", {"x": 3, "y": 2}),
        ("-x", "hy.pi * (x - y) == 0", {"x": 1, "y": 1}),
    ],
)
def test_unbounded(objective, constraints, expected):
    assert ray_of(objective, constraints) == expected


@pytest.mark.parametrize(
    ("objective", "constraints"),
    [
        ("up - down - i - v", ""),
        ("3", ""),
        ("x - x", ""),
        ("-x", "x <= y, y <= z, z <= 1e9"),
        ("-x - y", "x + 2 * y <= 1, 2 * x + y <= 1"),
        ("-x", "x <= y, y <= 0.999999999999999 * x + 1"),
        ("-x", "y == 0.1 * x, y == 0.100000000000001 * x"),
        ("-x", "1e-30 * x + up <= 3"),
        ("-x", "x**2 <= 4"),
        ("-x", "0 * hy.log(1 - x) <= 1"),
        ("-x", "(i - 2) * hy.sqrt(1 - x) <= 1"),
        ("-x / n", "x <= n"),
        ("hy.exp(-x)", ""),
        ("(i - 2) * x", ""),
        ("hy.sin(hy.pi) * x", ""),
        ("-x", "hy.pi * x <= y, y <= 3.141592653589793 * x + 1"),
        ("-x", "hy.pi * x >= y, y >= 3.141592653589794 * x - 1"),
        ("-x", "(-v) ** i * x <= 1"),
        ("x", "hy.exp(10**6 * i) * x >= -1"),
    ],
)
def test_bounded(objective, constraints):
    assert ray_of(objective, constraints) is None


@pytest.mark.parametrize("constraints", ["n != 5", "hy.all_different(n, 5)", "hy.sin(n) >= 0"])
def test_no_ray_runs_over_a_gap(constraints):
    assert ray_of("-n", constraints) is None


def test_no_time_no_ray():
    assert ray_of("x", "x <= y", seconds=0) is None


def test_wrong_advice_is_not_followed(monkeypatch):
    monkeypatch.setattr(ray_module, "_advise", lambda cone, *_: dict.fromkeys(cone.columns.values(), 1.0))
    assert ray_of("-x - y", "x + 2 * y <= 1, 2 * x + y <= 1") is None


def test_a_usual_bounded_model_needs_no_lp(monkeypatch):
    monkeypatch.delattr(ray_module, "linprog")
    model = hy.Model()
    flow, built, cost = model.real("flow", 0, shape=100), model.boolean("built", shape=100), model.real("cost")
    model.add(flow <= 50 * built, cost == (built - flow).sum())
    model.minimize(cost)
    assert walked_ray(model, dict.fromkeys(model.variables, 0)) is None


def test_deep_and_shared_expressions():
    model = hy.Model()
    x, i = model.real("x"), model.integer("i", 1, 2)
    expr = x
    for _ in range(1500):
        expr = (i * expr + expr * i) / 2
    model.minimize(expr)
    assert walked_ray(model, {x: 0, i: 1}) == {"x": -1}


@pytest.mark.parametrize("seed", range(10))
def test_a_planted_ray_is_found_among_nine_digit_coefficients(seed):
    rng = random.Random(seed)
    model = hy.Model()
    x = model.real("x", 0, shape=12)
    planted = [rng.randint(1, 9) for _ in x[1:]]
    for row in range(16):
        weights = [Fraction(rng.randint(-(10**9), 10**9), 10**9) for _ in planted]
        balanced = x[1:] @ weights - x[0] * sum(w * step for w, step in zip(weights, planted, strict=True))
        model.add(balanced == 0 if row < 5 else balanced - x[0] / 100 <= 1)
    model.minimize(-x[0])
    assert walked_ray(model, dict.fromkeys(model.variables, 0))


def random_model(rng):
    """A model with a solution by construction: each limit is taken at the point."""
    model = hy.Model()
    point = {}
    for index in range(rng.randint(1, 5)):
        declare = rng.choice([model.real, model.integer])
        point[declare(f"x{index}", rng.choice([None, None, -3]), rng.choice([None, None, 3]))] = rng.randint(-3, 3)
    evaluator = Evaluator(point)
    pool = list(point)

    def expression():
        a, b, c = (rng.choice(pool) for _ in range(3))
        weight = rng.choice([1, -1, 2, 0.3, -0.123456789, hy.pi, -hy.sqrt(2)])
        linear = [a + weight * b, a - b + c, -a]
        expr = rng.choice([*linear, *linear, a * b + c, a / b - c, abs(a - b) + c, hy.atan(a) * b, hy.max(a, b)])
        pool.append(a if evaluator.value(expr) is None else expr)
        return pool[-1]

    for _ in range(rng.randint(0, 4)):
        expr = expression()
        value = evaluator.value(expr)
        options = [expr <= value, expr >= value, expr == value, expr < value + 1, expr > value - 1, expr != value + 2]
        model.add(rng.choice([*options, hy.all_different(expr, value - 1)]))
    model.minimize(expression())
    return model, point


def test_random_rays_pass_the_check():
    found = []

    @settings(max_examples=300, derandomize=True, deadline=None, database=None)
    @given(st.randoms(use_true_random=True))
    def walk(rng):
        found.append(walked_ray(*random_model(rng)) is not None)

    walk()
    assert 50 < sum(found) < 250
