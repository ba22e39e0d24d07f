"""Declaring variables, constraints and the objective."""

import math
import pickle
import warnings
from fractions import Fraction
from itertools import product

import pytest

import hybrid as hy


def test_variables_keep_their_order_and_are_found_by_name():
    model = hy.Model()
    x, q = model.real("x"), model.boolean("q", shape=(2, 2))
    assert [variable.name for variable in model.variables] == ["x", "q[0,0]", "q[0,1]", "q[1,0]", "q[1,1]"]
    assert model["x"] is x
    assert model["q"] is q
    assert model["q[1,0]"] is q[1, 0]
    with pytest.raises(KeyError, match="no variable named 'y'"):
        model["y"]


@pytest.mark.parametrize(
    ("declare", "expected"),
    [
        (lambda m: m.real("x", 0.1, math.inf), (Fraction(1, 10), None, None, False)),
        (lambda m: m.integer("x", -2.5, 2.5), (-2, 2, None, True)),
        (lambda m: m.integer("x", hi=2**53), (None, 2**53, None, True)),
        (lambda m: m.integer("x", 3, values=[5, 2, 3.0, 5]), (3, 5, (3, 5), True)),
        (lambda m: m.real("x", values=[2, 0.5]), (0.5, 2, (0.5, 2), True)),
        (lambda m: m.boolean("x"), (0, 1, None, True)),
        (lambda m: m.real("x", [1, 2], [[3], [None]], shape=(2, 2))[1, 1], (2, None, None, False)),
    ],
)
def test_domains(declare, expected):
    variable = declare(hy.Model())
    assert (variable.lo, variable.hi, variable.values, variable.is_discrete) == expected


@pytest.mark.parametrize(
    ("declare", "cause"),
    [
        (lambda m: m.real("x", 2, 1), "'x': its lower bound 2 is above"),
        (lambda m: m.real("x", math.nan), "'x': NaN"),
        (lambda m: m.real("x", math.inf), "'x': infinity"),
        (lambda m: m.real("x", [1, 2]), "shape="),
        (lambda m: m.real("x", [0, 2], 1, shape=2), "lower bound 2"),
        (lambda m: m.real("x", [0, 1], shape=3), "'x'.*broadcast"),
        (lambda m: m.integer("x", 0.2, 0.8), "no integer between"),
        (lambda m: m.integer("x", values=[]), "no value"),
        (lambda m: m.integer("x", values=[1.5]), r"model\.real"),
        (lambda m: m.integer("x", 0, 2**53 + 1), r"2\*\*53"),
        (lambda m: m.real("p[1]"), "already has"),
        (lambda m: m.real("p", shape=2), "already has"),
    ],
)
def test_a_bad_declaration_is_named_and_leaves_no_trace(declare, cause):
    model = hy.Model()
    model.real("p[1]")
    with pytest.raises(hy.InputError, match=cause):
        declare(model)
    assert len(model.variables) == 1


def test_constraints_come_in_any_nesting_and_get_names():
    model = hy.Model()
    p, b = model.integer("p", shape=2), model.boolean("b")
    model.add(p >= 0, [b, (term < 5 for term in p[:1])])
    model.add(hy.all_different(p), name="distinct")
    assert [(constraint.name, str(constraint)) for constraint in model.constraints] == [
        ("c0", "p[0] >= 0"),
        ("c1", "p[1] >= 0"),
        ("c2", "b == 1"),
        ("c3", "p[0] < 5"),
        ("distinct", "all_different(p[0], p[1])"),
    ]


def test_what_python_already_decided_counts():
    model = hy.Model()
    model.add(sum([]) <= 3, sum([]) >= 3)
    assert [violation.name for violation in hy.check(model, {})] == ["c1"]


def test_a_refused_call_adds_nothing():
    model = hy.Model("mine")
    x, stranger = model.real("x", shape=2), hy.Model().real("z")
    with pytest.raises(TypeError, match="compare it with something"):
        model.add(x >= 0, x[0] + 1)
    with pytest.raises(hy.InputError, match="z belongs to another model than 'mine'"):
        model.add(x >= 0, stranger >= 0)
    with pytest.raises(hy.InputError, match="another model"):
        model.minimize(stranger)
    with pytest.raises(TypeError, match=r"maximize\(array\.sum\(\)\)"):
        model.maximize(x)
    assert (model.constraints, model.objective, model.sense) == ((), None, None)


def test_the_last_objective_counts():
    model = hy.Model()
    x = model.real("x")
    model.minimize(x)
    model.maximize(2 * x)
    assert (model.sense, str(model.objective)) == ("maximize", "2*x")


@pytest.mark.parametrize("other", [None, "1", {1, 2}])
def test_a_comparison_with_what_is_no_number_is_refused(other):
    x = hy.Model().real("x")
    for compare in (lambda: x == other, lambda: other == x, lambda: x != other):
        with pytest.raises(TypeError, match="an expression or a number"):
            compare()


def test_adding_a_chain_of_definitions_does_not_walk_the_chain(monkeypatch):
    visited = []
    monkeypatch.setattr("hybrid.model.computed.id", lambda node: visited.append(node) or id(node), raising=False)
    model = hy.Model()
    stock = model.integer("start") + 1 / 3
    for level in model.integer("level", shape=300):
        stock = 2 * stock - level
        model.add(stock == level)
    assert 300 <= len(visited) <= 2 * 300
    with pytest.warns(UserWarning, match="0.3333333333333333 looks like"):
        model.add((stock == 0) | (2 * (stock + 1 / 3) != 1))


def test_a_computed_float_warns_only_in_a_strict_comparison_of_discrete_variables():
    model = hy.Model()
    i, x = model.integer("i"), model.real("x")
    with pytest.warns(UserWarning, match=r"Fraction\(1, 3\)") as caught:
        model.add(i / 6 != 1 / 3)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model.add(i / 6 < 2**0.5, x < 1 / 3, i / 6 == 1 / 3, i / 6 != Fraction(1, 3), i != 0.12345678901234, i != 1e20)


def test_a_pickled_model_owns_its_variables():
    model = hy.Model()
    model.add(model.real("x", shape=2).sum() <= 1)
    restored = pickle.loads(pickle.dumps(model))
    restored.add(restored["x"] >= 0)
    assert [violation.name for violation in hy.check(restored, {"x[0]": 3, "x[1]": -1})] == ["c0", "c2"]


@pytest.mark.parametrize("count", [1, 2, 3])
def test_all_different_decomposes_into_the_same_solutions(count):
    whole, parts = hy.Model(), hy.Model()
    for model in (whole, parts):
        a, b = model.integer("a"), model.integer("b")
        constraint = hy.all_different([2 / a, b, a + 1][:count])
        model.add(constraint if model is whole else constraint.decompose())
    for a, b in product(range(-2, 3), repeat=2):
        expected = a != 0 and len(set([Fraction(2, a), b, a + 1][:count])) == count
        assert (not hy.check(whole, {"a": a, "b": b})) == (not hy.check(parts, {"a": a, "b": b})) == expected
