"""Building logic and elements, and how the checker reads them."""

from fractions import Fraction
from functools import reduce

import numpy as np
import pytest

import hybrid as hy
from hybrid.model.check import breaks_exactly, evaluator_at, exact_point
from hybrid.model.evaluate import Evaluator

model = hy.Model()
x, y, i, j = model.real("x"), model.real("y"), model.integer("i"), model.integer("j")
b, c = model.boolean("b"), model.boolean("c")
p, q = model.integer("p", shape=2), model.integer("q", shape=(2, 3))


def value(expr, **given):
    cells = {cell: 10 * row + column for (row, column), cell in np.ndenumerate(q)}
    point = dict.fromkeys(model.variables, 0) | cells | {model[name]: number for name, number in given.items()}
    return Evaluator(point).value(expr)


def passes(build, at):
    own = hy.Model()
    own.add(build(own.real("x")))
    return not hy.check(own, {"x": at})


@pytest.mark.parametrize(
    ("expr", "text"),
    [
        ((x < 1) | ~(x <= 4) & b, "(x < 1) | ~(x <= 4) & (b == 1)"),
        (~(b | c) & (b | (i > 2)), "~((b == 1) | (c == 1)) & ((b == 1) | (i > 2))"),
        (~~(x < 1), "x < 1"),
        (hy.implies(b, x**2 <= 3), "~(b == 1) | (x**2 <= 3)"),
        (2 * (x > 1) + ~b == 1, "2*(x > 1) + ~(b == 1) == 1"),
        (p[i - 1] * 2, "element([p[0], p[1]], i - 1)*2"),
        (hy.element([x, y], 1), "y"),
        (~hy.forbidden_table([i, j], [(1, 2)]), "~forbidden_table(i, j)"),
    ],
)
def test_text(expr, text):
    assert str(expr) == text


@pytest.mark.parametrize(
    ("expr", "is_integer", "is_exact"),
    [
        ((x > 1) | b, True, False),
        (~b + (i > 1), True, True),
        (hy.element([1, 2], i), True, True),
        (hy.element([1, 0.5], i), False, True),
        (hy.element([1, x], i), False, False),
        (hy.if_then_else(x > 0, 1, 2), True, False),
    ],
)
def test_kinds_of_value(expr, is_integer, is_exact):
    assert (expr.is_integer, expr.is_exact) == (is_integer, is_exact)


def test_python_bools_and_empty_lists():
    truths = [hy.all_of(), hy.all_of([]), True | b, ~b & np.True_, hy.implies(False, b), (p[:0] > 1).all()]
    lies = [hy.any_of(), False | b, ~b & False, hy.implies(True, b), (p[:0] > 1).any()]
    assert list(map(value, truths + lies)) == [1] * len(truths) + [0] * len(lies)


def test_logic_on_arrays_is_element_by_element():
    def values(array):
        return np.vectorize(value)(np.asarray(array)).tolist()

    assert values((q > 0) & ~(q > 10) | b) == [[0, 1, 1], [1, 0, 0]]
    assert values(b | (q[0] == 1)) == [0, 1, 0]
    assert values(hy.implies(q[0] > 0, q[1] > 11)) == [1, 0, 1]
    assert values(hy.if_then_else(q[0] == 1, q[1], -1)) == [-1, 11, -1]
    assert values((q > 1).all(axis=0)) == [0, 0, 1]
    assert values((q > 2).any(axis=1)) == [0, 1]
    assert [value((q > 0).all()), value((q > 11).any()), value((q > 1).sum())] == [0, 1, 4]


def test_an_array_takes_expressions_as_indices():
    at = {"i": 1, "j": 2}
    assert [value(e, **at) for e in (q[i, j], q[i][j], q[0, j], q[i, -2], q[:, j][0], q[i, 1:][0])] == [
        12,
        12,
        2,
        11,
        2,
        11,
    ]
    assert [value(e, **at) for e in q[1][[j, 0, i]]] == [12, 10, 11]
    assert [value(e, **at) for e in hy.element([5, 6], p + i)] == [6, 6]
    assert value(hy.element(np.array([[0.1, 0.2], [0.3, 0.4]], dtype=np.float32), (i, 0)), **at) == Fraction(3, 10)


@pytest.mark.parametrize(("row", "column"), [(0, 3), (1, -1), (2, 0), (-1, 2)])
def test_either_index_out_of_range_is_undefined(row, column):
    assert value(q[i, j], i=row, j=column) is None
    assert value(q[i, j] != 99, i=row, j=column) == 0


def test_only_the_selected_option_must_have_a_value():
    options = [hy.log(x), hy.exp(hy.exp(hy.exp(y))), 7]
    assert value(hy.element(options, i), i=2, y=100) == 7
    assert value(hy.element(options, i), i=0) is None
    steps = hy.piecewise((x < 0, -x), (x < 2, 1 / x), (x < 3, 5))
    assert [value(steps, x=at) for at in (-3, 0, 1, 2, 3)] == [3, None, 1, 5, None]


def test_deep_nesting_needs_no_recursion():
    own = hy.Model()
    z = own.real("z")
    own.add(reduce(lambda inner, k: ~(inner & (z != k)), range(3000), z > -1))
    own.add(hy.piecewise(*((z < k, k) for k in range(3000))) == 3)
    assert not hy.check(own, {z: 2.5})
    assert [violation.name for violation in hy.check(own, {z: -2})] == ["c0", "c1"]


@pytest.mark.parametrize(
    ("build", "verdicts"),
    [
        (lambda x: (x <= 4) | (x > 9), "yyyyn"),
        (lambda x: (x < 4) | (x > 9), "yynnn"),
        (lambda x: ~(x < 4), "nyyyy"),
        (lambda x: ~(x <= 4), "nnnyy"),
        (lambda x: ~(x == 4), "yynyy"),
        (lambda x: ~(x != 4), "nyyyn"),
        (lambda x: ~((x < 4) | ~(x <= 4)), "nyyyn"),
        (lambda x: hy.implies(x >= 4, False), "yynnn"),
        (lambda x: hy.if_then_else(x <= 4, False, x > 9), "nnnnn"),
        (lambda x: ~hy.if_then_else(x <= 4, True, True), "nnnnn"),
        (lambda x: hy.table([x], [[4], [9]]), "nyyyn"),
        (lambda x: ~hy.table([x], [[4], [9]]), "yynyy"),
        (lambda x: hy.no_overlap([0, x], [4, 1]), "nyyyy"),
        (lambda x: hy.cumulative([0, x], [4, 1], [1, 1], 1), "nyyyy"),
        (lambda x: (x <= 4) == 1, "yyyyn"),
        (lambda x: (x <= 4) == 0, "nnnyy"),
        (lambda x: (x <= 4) + (x > 4) != 1, "nnnnn"),
    ],
)
def test_what_may_miss_by_the_tolerance(build, verdicts):
    around = [4 + Fraction(k, 10**6) for k in (-5, -3, 0, 3, 5)]  # the tolerance at 4 is 4e-6
    assert "".join("ny"[passes(build, at)] for at in around) == verdicts


@pytest.mark.parametrize("build", [lambda x: hy.log(x) <= 9, lambda x: 1 / x != 1, lambda x: hy.k_diff([1 / x], 0)])
def test_with_an_undefined_term_it_is_false_and_its_negation_true(build):
    assert [passes(f, 0) for f in (build, lambda x: ~build(x), lambda x: build(x) == 0)] == [False, True, True]


def test_the_first_reading_that_passes_gives_the_values():
    own = hy.Model()
    z = own.real("z")
    above = z > 1

    def read(at):
        return evaluator_at(exact_point(own, {z: at}), own.constraints).value(above)

    assert [read(1 + 1e-10), read(1 + 1e-8)] == [0, 1]
    own.add(above + 0 == 1)
    assert read(1 + 1e-10) == 1
    assert not hy.check(own, {z: 1 + 1e-10})


def test_connected_constraints_share_one_reading_and_independent_ones_need_not():
    own = hy.Model()
    u, v = own.real("u"), own.real("v")
    own.add((u > 1) == 1, (v > 1) == 0)
    point = {u: 1 + 1e-10, v: 1 + 1e-10}
    assert not hy.check(own, point)
    assert not breaks_exactly(exact_point(own, point), own.constraints)
    own.add(u + v >= 0)
    assert [violation.name for violation in hy.check(own, point)] == ["c0"]


def test_a_computed_float_is_noticed_under_logic():
    own = hy.Model()
    k = own.integer("k")
    with pytest.warns(UserWarning, match="Fraction"):
        own.add((k > 5) | ~(k / 3 == 1 / 3))
