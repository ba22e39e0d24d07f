"""The SCIP peer on real arithmetic: its functions, its strict comparisons, its statuses and its refusals."""

import math
import sys

import pytest

import hybrid as hy
from hybrid.adapters.scip import Scip
from hybrid.adapters.scip.translate import translate
from hybrid.base.clock import Clock
from hybrid.experiments.peer import UnsupportedError
from hybrid.interfaces.options import Options
from hybrid.model.expression import FUNCTIONS
from support.library import build
from support.logic_cases import Formulas

pytest.importorskip("pyscipopt")


def solve(model, time_limit=600, **options):
    answer = Scip().solve(model, Options(time_limit=time_limit, **options))
    assert not any(hy.check(model, point) for point in answer.solutions)
    return answer


def assert_optimum(model, optimum):
    answer = solve(model)
    near = pytest.approx(optimum, rel=2e-4, abs=1e-5)
    assert (answer.status, answer.objective, answer.bound) == ("optimal", near, near)
    return answer


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name != "erf"])
def test_each_function_at_both_ends_of_a_monotone_stretch(name):
    ends = (1.2, 3) if name == "acosh" else (0.2, 0.9)
    values = [getattr(math, name)(end) for end in ends]
    model = hy.Model()
    x = model.real("x", *ends)
    model.minimize(getattr(hy, name)(x))
    assert_optimum(model, min(values))
    model.maximize(getattr(hy, name)(x))
    assert_optimum(model, max(values))


@pytest.mark.parametrize(
    ("name", "lo", "hi", "x"),
    [("tanh", -100, 100, -0.7), ("tanh", -1, 100, 0.7), ("atan", -50, 50, -4), ("asinh", -50, 50, -9)],
)
def test_a_function_over_a_wide_range(name, lo, hi, x):
    model = hy.Model()
    unknown = model.real("x", lo, hi)
    model.add(getattr(hy, name)(unknown) >= getattr(math, name)(x))
    model.minimize(unknown)
    assert_optimum(model, x)


def test_real_exponents_that_vary():
    model = hy.Model()
    x, y = model.real("x", -1, 2), model.real("y", 1, 3)
    model.maximize(x**y + 2**y)
    assert_optimum(model, 16)
    model.minimize(x**y + x + y)
    assert_optimum(model, 1)  # at a base of exactly 0


def test_minimum_and_maximum_on_either_side():
    model = hy.Model()
    x, y = model.real("x", -1, 4), model.real("y")
    model.add(x + y == 3)
    model.minimize(hy.max(x, y) - hy.min(x, y, 1))
    assert_optimum(model, 0.5)
    model.maximize(hy.max(x, y) - hy.min(x, 2 * y))
    assert_optimum(model, 6)


def test_an_undefined_term_makes_its_comparison_false():
    model = hy.Model()
    x = model.real("x", -3, 5)
    model.add(~(hy.sqrt(x) <= 2), (hy.log(x) >= 1) | (x <= -2))
    model.minimize(x)
    assert_optimum(model, -3)


def test_an_option_that_is_not_chosen_may_be_undefined():
    model = hy.Model()
    x = model.real("x", -2, 3)
    model.minimize(hy.if_then_else(x >= 1, hy.log(x) + 1, (x + 1) ** 2 + 0.5))
    assert_optimum(model, 0.5)


def test_logic_on_reals_loses_no_solution():
    for seed in range(25):
        formulas = Formulas(seed, "reals")
        constraint, holds = formulas.constraint(2)
        model = formulas.model
        model.add(constraint)
        model.minimize(model["x"] - 2 * model["y"] + model["i"])
        sampled = [p["x"] - 2 * p["y"] + p["i"] for p in formulas.points() if holds(p)]
        answer = solve(model)
        if sampled:
            assert answer.bound <= min(sampled) + 1e-5, (seed, constraint)


def test_a_strict_limit_is_approached():
    model = hy.Model()
    x, y = model.real("x", 0, 5), model.real("y", 0, 5)
    model.add(x > 1, x != y, y >= 1)
    model.minimize(x + y)
    assert assert_optimum(model, 2).bound <= 2


def test_the_margin_of_a_strict_limit_supports_no_claim():
    model = hy.Model()
    x = model.real("x", -1, 1)
    model.add(x > 0, x < 1e-8)
    assert solve(model).status in ("feasible", "unknown")
    model = hy.Model()
    x = model.real("x", 0, 1)
    model.add(x > 0)
    model.minimize(1e6 * x)
    answer = solve(model)
    assert (answer.status, answer.bound) == ("feasible", 0)


def test_a_term_that_cancels_must_still_be_defined():
    model = hy.Model()
    x = model.real("x", -2, 2)
    model.add(x + 0 * hy.sqrt(x) <= 1)
    model.minimize(x)
    assert solve(model).objective == pytest.approx(0, abs=1e-6)


def test_unbounded_and_infeasible():
    model = hy.Model()
    x, y = model.real("x", 0), model.real("y", 0)
    model.add(x - y <= 1)
    model.maximize(x)
    answer = solve(model)
    assert (answer.status, answer.bound) == ("unbounded", None)
    model.add(x**2 + y**2 <= 1, x + y >= 2)
    assert solve(model).status == "infeasible"


def test_infeasible_or_unbounded_is_no_claim(monkeypatch):
    from hybrid.adapters.scip.search import Outcome, Search

    monkeypatch.setattr(Search, "best", lambda _: Outcome("inforunbd", [], -math.inf, 0))
    assert solve(build("radio-links")).status == "unknown"


def test_a_closed_gap_is_optimal():
    answer = solve(build("radio-links"), gap=0.9)
    assert answer.status == "optimal"
    assert answer.bound < answer.objective * (1 - 1e-3)


@pytest.mark.parametrize("every", [False, True])
def test_no_time_gives_no_claim(every):
    answer = solve(build("queens-8"), time_limit=0, all=every)
    assert (answer.status, answer.solutions) == ("unknown", [])


def test_long_deep_and_shared_expressions():
    model = hy.Model()
    x = model.real("x", 0.5, 0.5)
    long = deep = shared = x
    for _ in range(5000):
        long = long + x
    for _ in range(1200):
        deep = hy.cos(deep)
    for _ in range(40):
        shared = hy.cos(shared) * hy.cos(shared) + hy.sin(shared) ** 2
    model.minimize(long + deep + shared)
    assert_optimum(model, 2500.5 + 0.739085 + 1)


def test_a_product_of_sums_is_not_multiplied_out():
    model = hy.Model()
    x = model.real("x", 0, 0.5, shape=(30, 2))
    model.maximize(math.prod(a + b for a, b in x))
    assert_optimum(model, 1)


def test_linear_rows_are_linear_constraints():
    from hybrid.adapters.scip.loading import Loaded

    model = hy.Model()
    x, y = model.real("x"), model.integer("y")
    model.add(2 * (x - y / 3) <= hy.pi * y, x * y >= 1)
    scip = Loaded(translate(model, Clock())).scip
    assert [row.getConshdlrName() for row in scip.getConss()] == ["linear", "nonlinear"]


@pytest.mark.parametrize(
    ("state", "cause"),
    [(lambda x, i: x**i <= 2, "too many whole exponents"), (lambda x, i: 1e25 * x <= i, "takes the number")],
)
def test_what_scip_cannot_say_is_named(state, cause):
    model = hy.Model()
    model.add(state(model.real("x", -1, 1), model.integer("i", 0)))
    with pytest.raises(UnsupportedError, match=cause):
        solve(model)


def test_all_solutions_need_a_discrete_model():
    model = hy.Model()
    model.add(model.real("depth") ** 2 == 2)
    with pytest.raises(UnsupportedError, match="depth is real"):
        solve(model, all=True)


def test_the_version_or_what_to_install(monkeypatch):
    assert "PySCIPOpt" in Scip().version()
    for name in ("search", "loading"):
        monkeypatch.delitem(sys.modules, f"hybrid.adapters.scip.{name}")
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    with pytest.raises(hy.InputError, match="install the extra `scip`"):
        Scip().version()
