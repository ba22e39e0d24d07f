"""Small models at the edges of interval arithmetic, each with an answer in closed form, under every strategy."""

import math
from fractions import Fraction
from functools import partial

import pytest

import hybrid as hy
from hybrid.interfaces.options import STRATEGIES
from support.edge_models import KINDS, draw, judge
from support.random_models import for_seeds, share


@pytest.fixture(params=STRATEGIES)
def strategy(request):
    return request.param


def model_of(declarations, constraints, goal=""):
    model = hy.Model()
    scope = {name: getattr(hy, name) for name in ("exp", "log", "tanh", "sin", "cos", "sqrt", "pi")} | {"hy": hy}
    for declaration in declarations.split(";"):
        name, call = map(str.strip, declaration.split("=", 1))
        makers = {"R": model.real, "I": model.integer, "B": model.boolean}
        scope[name] = eval(call, {key: partial(make, name) for key, make in makers.items()})
    model.add(eval(f"[{constraints}]", scope))
    if goal:
        getattr(model, f"{goal[:3]}imize")(eval(goal[4:], scope))
    return model


OPTIMA = [
    ("i=I(0,40)", "", "min i + 100 * (exp(-i) >= 1e-10)", 24),
    ("i=I(20,30)", "", "max i * (exp(-i) > 0)", 30),
    ("i=I(790,800)", "", "min i - 100 * (exp(-i) > 0) + 1000 * (exp(-i) <= 0)", 690),
    ("i=I(2000,2002)", "", "min (tanh(i) - 1) * exp(2 * i)", -2),
    ("q=R(0); p=R(0,1.1)", "", "max p * q - 1.1 * q", 0),
    ("x=R(0); y=R(-1,1); z=R(0,2)", "y + z <= 1, z >= 1", "max x * y", 0),
    ("x=R(0,10); y=R(0,10); b=B()", "x <= 10 * b, x > 0, x + y >= 1", "min y + 3 * b", 3),
    ("x=R()", "", "min x**4 - 3 * x**3 + x", -6.3184277),
    ("x=R(); y=R()", "", "min 4*x**2 - 2.1*x**4 + x**6/3 + x*y - 4*y**2 + 4*y**4", -1.0316284),
    ("x=R(); y=R()", "", "min x**4 + y**4 - 4 * x * y + 1", -1),
    ("x=R(); y=R()", "", "min x**4 + y**4 - x**2 * y**2 - 2 * x**2 - 2 * y**2", -4),
    ("x=R(); y=R()", "x + y == 1", "min x**3 + y**3", 0.25),
    ("i=I()", "", "min i**4 - 30 * i**3", min(i**4 - 30 * i**3 for i in range(40))),
    ("x=R()", "", "max x / (1 + x**2)", 0.5),
    ("x=R()", "", "min (x**2 + 1) / (x**2 + x + 1)", 2 / 3),
    ("x=R(-2,2)", "", "min 1 / x**2 - 1 / x", -0.25),
    ("x=R(0)", "", "max x * exp(-x)", 1 / math.e),
    ("y=R(0,1)", "", "min y * log(y)", -1 / math.e),
    ("x=R(0,2)", "", "min x**x", math.exp(-1 / math.e)),
    ("x=R(0,1)", "", "max -x * hy.log10(x) - (1 - x) * hy.log10(1 - x)", math.log10(2)),
    (
        "x=R(0); y=R(0)",
        "x + y == 1",
        "min x * (1 + log(x / (x + y))) + y * log(y / (x + y))",
        -math.log(1 + 1 / math.e),
    ),
    ("x=R(0,1); t=R(2,3)", "", "min t * x * log(x)", -3 / math.e),
    ("r=R(0); h=R(0)", "pi * r**2 * h == 1", "min r**2 + r * h", 3 * (2 * math.pi) ** (-2 / 3)),
    ("x=R(0); y=R(0); z=R(0)", "x * y * z == 4", "min x * y + 2 * y * z + 2 * x * z", 12),
]


@pytest.mark.parametrize(("declarations", "constraints", "goal", "optimum"), OPTIMA, ids=[row[2] for row in OPTIMA])
def test_optimum(solve, declarations, constraints, goal, optimum):
    result, sign = solve(model_of(declarations, constraints, goal), gap=1e-3), 1 if goal[:3] == "min" else -1
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-3, abs=1e-6)
    assert sign * result.bound <= sign * optimum + 1e-7


@pytest.mark.parametrize(
    ("declarations", "constraints"),
    [
        ("c=R(None,-8); d=R(-0.5,1)", "-c * d <= c"),
        ("a=R(); b=R(); c=R()", "b == 1, c == b, 1 + a * (b - c) == 0"),
        ("a=R(); b=R(); c=R()", "2 * c == b + 1, 1 + a * (b - 2 * c + 1) == 0"),
        ("x=R(); y=R(); z=R()", "x < y, y < z, z < x"),
        ("x=R(0,10); y=R(0,10); z=R(0,10)", "x <= y, y <= z, z < x"),
        ("x=R(); y=R()", "x == y, x != y"),
        ("a=R(); x=R(); y=R(); z=R()", "x + y == z, a * (x + y - z) >= 1"),
        ("x=R(0,9); y=R(0,9); z=R(0,9); b=B()", "x <= 9 * b, x > 0, y <= 9 * (1 - b), y > 0, x + y + z >= 1"),
        ("x=R(); y=R(); z=R()", "x <= y, y <= z, z <= x, x != z"),
        ("x=R(); y=R(); z=R()", "x + 0.1 <= y, y <= z, z <= x"),
        ("x=R(0,9); y=R(0,9); z=R(0,9)", "x < y, y < z, (z < x) | (2 * z < x + y)"),
    ],
)
def test_infeasible(solve, declarations, constraints):
    assert solve(model_of(declarations, constraints)).status == "infeasible"


@pytest.mark.parametrize(
    ("declarations", "constraints"),
    [
        ("x=R(0,10); y=R(0,10); b=B()", "x <= 10 * b, x > 0, x + y >= 1"),
        ("x=R(0,10); y=R(0,10); u=B(shape=8); b=B()", "x <= 10 * b, x > 0, x + y >= 1 + u.sum() / 8"),
        ("x=R(-5,10); y=R(0,10)", "sin(x)**2 + cos(x)**2 + hy.max(x - 8, 0) > 1, x + y >= 1"),
        ("x=R(0,1); y=R(0,1)", "x == 1 / 3, y == x, 3 * y >= 1"),
        ("x=R(0,1)", "x == 1.00000000001"),
    ],
)
def test_feasible(solve, declarations, constraints):
    model = model_of(declarations, constraints)
    result = solve(model)
    assert (result.status, result.undecided, result.slack) == ("feasible", [], 1e-10)
    assert not hy.check(model, result.solutions[0].values)


@pytest.mark.parametrize(
    ("declarations", "constraints", "goal"),
    [
        ("x=R()", "x**2 >= 1", "min x"),
        ("x=R()", "", "max abs(x)"),
        ("x=R()", "(x <= 0) | (x >= 1)", "max x"),
        ("x=R()", "", "min x**3 - x"),
        ("x=R(1)", "", "max log(x)"),
        ("x=R(0,0.1); y=R(0)", "y >= x", "min sqrt(0.1 - x) - y"),
        ("i=I()", "i % 3 == 1", "min i"),
        ("x=R(); y=R()", "", "max hy.max(x, y) + sin(x)"),
        ("x=R(); y=R()", "y**2 == 2", "min x + y"),
        ("x=R(); y=R()", "", "min x**2 + y**2 - 2.5 * x * y"),
        ("x=R(); y=R(0,1); z=R(0,1)", "y + z == 0.3, y - z == 0.1, 3 * y + z == 0.7", "min x"),
        ("x=R(); y=R(); z=R()", "3 * x + 7 * y == 1, 6 * x + 14 * y == 2, z == x - y", "min z"),
    ],
)
def test_unbounded(solve, declarations, constraints, goal):
    model = model_of(declarations, constraints, goal)
    result = solve(model)
    assert (result.status, result.bound, result.solutions[0].proved) == ("unbounded", None, True)
    for steps in (0, 1, 7, 10**20):
        values = result.solutions[0].values
        assert not hy.check(model, {name: Fraction(x) + steps * result.ray.get(name, 0) for name, x in values.items()})


def test_a_model_with_solutions_only_within_the_slack_is_not_unbounded(solve):
    result = solve(model_of("x=R(); y=R(0,1); z=R(0,1)", "y + z >= 2.00000000001", "min x"))
    assert (result.status, result.ray) == ("feasible", None)


def test_a_factor_beyond_the_doubles_is_no_crash():
    model = model_of("x=R(1e5,1e6); y=R(); z=R()", "y**2 + z**2 <= x**60 * y + 1", "min y * z")
    assert hy.solve(model, time_limit=0.5).status in ("feasible", "unknown")


def test_a_huge_variable_does_not_magnify_the_slack():
    model = model_of("q=R(0); x=R(0,2); y=R(0.7,1.1)", "0.3 * x - y >= -0.55", "min (x - 0.5) * q")
    result = hy.solve(model, time_limit=1)
    assert result.status != "unbounded"
    assert result.objective is None or result.objective > -1e-3


FLOWS = "sum((1.5 if t % 10 else -10) / (1 + u)**t for t in range(100))"


@pytest.mark.parametrize(
    ("declarations", "constraints", "roots"),
    [
        ("u=R()", "u**2 - 3 * u + 2 == 0", [1, 2]),
        ("u=R()", "u**3 - 2 * u**2 - 5 * u + 6 == 0", [-2, 1, 3]),
        ("u=R(); v=R()", "u**2 - v == 1, v**2 - u == 1", [-1, (1 - 5**0.5) / 2, 0, (1 + 5**0.5) / 2]),
        ("u=R(-2,2)", f"{FLOWS} == 0", [0.0646316]),
        ("u=R(-2,2)", "1 / (u - 0.1) - 1 / (u - 0.1)**2 + 1 / (u - 0.1)**3 == 1", [1.1]),
    ],
)
def test_every_root(solve, declarations, constraints, roots):
    result = solve(model_of(declarations, constraints), all=True)
    assert result.status == "complete"
    assert sorted(solution["u"] for solution in result.solutions) == pytest.approx(roots, abs=1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_no_wrong_claim_on_random_models(kind):
    def is_settled(seed):
        known = draw(kind, seed)
        return judge(known, hy.solve(known.model, all=known.roots is not None, time_limit=0.5))

    assert share(for_seeds(60, is_settled)) > 0.5
