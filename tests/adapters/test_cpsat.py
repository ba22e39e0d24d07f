"""What the CP-SAT back-end takes, what it narrows, and its guards."""

import math
import signal
from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.adapters.cpsat import CpSat
from hybrid.adapters.cpsat.encoding import encode
from hybrid.base import plugins
from hybrid.interfaces.backend import Part
from hybrid.interfaces.domain import Domain
from hybrid.problems.puzzles import send_more_money
from support.cpsat import among, span


def backend(model):
    assert all(map(CpSat.supports, model.constraints))
    return CpSat(Part(model.variables, model.constraints))


def narrow(model, changes=None):
    return backend(model).narrow(changes or {}, math.inf)


def test_the_entry_point_finds_a_trusted_back_end():
    assert plugins.load("discrete", CpSat.name) is CpSat
    assert CpSat.is_trusted


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1 * x + y / 3 < Fraction(2, 7)", True),
        ("abs(x - y) * hy.min(x, y, 2) != -hy.max(x, 0.5) ** 3", True),
        ("x**0 == whole", True),
        ("x / y == 1", False),
        ("0 * (x / y) == 0", False),
        ("x / 0 == 1", False),
        ("x**-1 == 1", False),
        ("x**0.5 == 1", False),
        ("2**x == 4", False),
        ("hy.sqrt(x) <= 1", False),
        ("hy.pi * x <= 1", False),
        ("x <= real", False),
        ("x <= half", False),
        ("hy.all_different(x, y + 1, 2 + whole - 5, 7)", True),
        ("hy.all_different(x, 2 * y)", False),
        ("hy.all_different(x, x + y)", False),
        ("hy.all_different(x, y + 0.5)", False),
        ("hy.all_different(x, y + 0 * (1 / x))", False),
        ("hy.all_different(x, half)", False),
    ],
)
def test_supports(text, expected):
    model = hy.Model()
    names = {"x": model.integer("x"), "y": model.integer("y", 0, 3), "real": model.real("real", 0, 1)}
    names |= {"whole": model.real("whole", values=[1, 4]), "half": model.real("half", values=[0.5, 1])}
    assert CpSat.supports(eval(text, {"hy": hy, "Fraction": Fraction, **names})) is expected


def test_holes_travel_both_ways():
    model = hy.Model()
    x = model.integer("x", 1, 5, shape=3)
    model.add(hy.all_different(x[0], x[1] + 1, 4), x[2] == x[1])
    assert narrow(model, {0: among(2), 2: among(1, 2, 3, 5)}) == {1: among(2, 5), 2: among(2, 5)}


def test_positions_skip_reals_and_variables_in_no_constraint():
    model = hy.Model()
    model.real("real")
    model.integer("idle", 0, 9)
    model.add(model.integer("x", 0, 9) < 4)
    assert narrow(model, {0: Domain(0.5, 0.75), 1: span(2, 3)}) == {2: span(0, 3)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1 * x <= 0.3", {0: span(-5, 3)}),
        ("0.1 * x < 0.3", {0: span(-5, 2)}),
        ("x / 3 > -0.7", {0: span(-2, 5)}),
        ("x / -3 >= 0.7", {0: span(-5, -3)}),
        ("2 * x == 3", None),
        ("2 * x != 3", {}),
        ("x / 2 != 1.5", {0: Domain(-5, 5, True, ((3, 3),))}),
        ("(x / 2) ** 3 == -27 / 8", {0: among(-3)}),
        ("x - x > 0", None),
        ("x**0 != 1", None),
    ],
)
def test_rational_data_is_exact(text, expected):
    model = hy.Model()
    model.add(eval(text, {"x": model.integer("x", -5, 5)}))
    assert narrow(model) == expected


def test_it_keeps_what_it_narrowed_until_that_is_widened():
    model = hy.Model()
    x, y = model.integer("x", 0, 9, shape=2)
    model.add(x < y)
    solver = backend(model)
    assert solver.narrow({1: span(0, 4)}, math.inf) == {0: span(0, 3), 1: span(1, 4)}
    assert solver.narrow({}, math.inf) == {}
    assert solver.narrow({0: span(6, 9)}, math.inf) is None
    assert solver.narrow({1: span(0, 9)}, math.inf) == {0: span(6, 8), 1: span(7, 9)}
    assert solver.narrow({0: span(1, 0)}, math.inf) is None
    assert solver.narrow({0: span(0, 9)}, math.inf) == {0: span(0, 8)}


@pytest.mark.parametrize("hi", [math.inf, 1e300, 2**53, 2**31])
def test_a_constraint_waits_for_small_domains_and_leaves_again(hi):
    model = hy.Model()
    x, y = model.integer("x", 0), model.integer("y", 0, 9)
    model.add(x * y == 12, y <= 7)
    solver = backend(model)
    assert solver.narrow({0: span(0, hi)}, math.inf) == {1: span(0, 7)}
    assert solver.narrow({0: span(5, 7)}, math.inf) == {0: among(6), 1: among(2)}
    assert solver.narrow({0: span(0, hi), 1: span(0, 7)}, math.inf) == {}


def test_no_bound_is_invented():
    model = hy.Model()
    x, y = model.integer("x", 0), model.integer("y")
    model.add(x >= 2**40, y <= x, hy.all_different(x, y))
    assert narrow(model) == {}


def test_a_product_that_would_overflow_waits_although_its_factors_fit():
    model = hy.Model()
    x = model.integer("x", 0, 2**20)
    model.add(x**4 >= 81)
    solver = backend(model)
    assert solver.narrow({}, math.inf) == {}
    assert solver.narrow({0: span(0, 10)}, math.inf) == {0: span(3, 10)}


def test_values_31_bits_apart_are_kept_from_cp_sat():
    """Given this model, CP-SAT 9.15 fixes y to 1."""
    model = hy.Model()
    x, y = model.integer("x", values=[4, 7, 2**29]), model.integer("y", values=[1, 2**31 + 1])
    model.add(hy.all_different(x, y, model.integer("z", -5, -4)))
    assert narrow(model) == {}


def test_data_that_can_never_fit_is_left_out():
    model = hy.Model()
    x, y = model.integer("x", 0, 3, shape=2)
    tower = x / 3
    for _ in range(200):
        tower = tower * tower
    model.add(tower <= 1, (x / 3) ** 10**30 <= 1, x + 1e-30 * y >= 0, y >= 2)
    assert narrow(model) == {1: span(2, 3)}


def test_wide_domains_are_not_probed():
    model = hy.Model()
    x, y = model.integer("x", 0, 2**14, shape=2)
    model.add(x * y >= 5)
    solver = backend(model)
    assert not solver._message.current().shape.can_probe
    solver.narrow({0: span(0, 3)}, math.inf)
    assert solver._message.current().shape.can_probe


@pytest.mark.parametrize("seconds", [0, 1e-9, 1e-4, 3e-4])
def test_a_run_cut_short_loses_nothing(seconds):
    model = hy.Model()
    send_more_money(model)
    narrowed = backend(model).narrow({}, seconds)
    assert all([9, 5, 6, 7, 1, 0, 8, 2][position] in domain for position, domain in narrowed.items())


def test_equal_parts_share_a_column():
    model = hy.Model()
    x, y = model.integer("x", 0, 9, shape=2)
    model.add(x * y <= 20, (2 * y) * -x <= -3, (x - y) ** 2 >= 1, (y - x) * (x - y) >= -9)
    kinds = [definition.kind for definition in encode(model.variables, model.constraints).definitions.values()]
    assert kinds == ["product", "sum", "product"]


def test_deep_and_shared_expressions():
    model = hy.Model()
    x, y = model.integer("x", -9, 9, shape=2)
    deep, shared = x, y
    for _ in range(5000):
        deep = deep + 1
    for _ in range(100):
        shared = (abs(shared) + abs(shared)) / 2
    model.add(deep <= 5002, shared <= 4)
    assert narrow(model, {1: span(0, 9)}) == {0: span(-9, 2), 1: span(0, 4)}


def test_work_repeats_and_grows_with_the_model():
    def work(n):
        model = hy.Model()
        model.add(hy.all_different(model.integer("x", 1, n, shape=n)))
        solver = backend(model)
        solver.narrow({0: among(1)}, math.inf)
        return solver.work

    assert 0 < work(5) == work(5) < work(50)


def test_it_is_silent_and_leaves_ctrl_c_alone(capfd):
    model = hy.Model()
    model.add(model.integer("x", 0, 9) <= 3)
    received = []
    previous = signal.signal(signal.SIGINT, lambda *_: received.append(True))
    try:
        narrow(model)
        signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert received
    assert capfd.readouterr() == ("", "")
