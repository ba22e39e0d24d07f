"""Rounding with propagation."""

import numpy as np

import hybrid as hy
from support.heuristic_kits import kit_for, positions


def with_a_trap():
    model = hy.Model()
    a, b, c, d = model.integer("x", 0, 1, shape=4)
    # With a at 1, c has no value, which propagation sees only once c is fixed.
    model.add(a + c + d <= 2, a + c - d <= 1, a - c + d <= 1, a - c - d <= 0, a + b + c >= 1)
    kit = kit_for(model)
    return kit, positions(kit, [a, b, c, d]), [1.0] * len(kit.compiled.variables)


def test_a_dead_end_takes_back_the_choice_that_caused_it():
    kit, order, ones = with_a_trap()
    assert kit.enter()
    assert not kit.fixer.fix(order, ones, dead_ends=0)
    assert kit.enter()
    assert kit.fixer.fix(order, ones, dead_ends=1)
    assert kit.box()[order].tolist() == [[0, 0], [1, 1], [1, 1], [1, 1]]


def test_a_long_row_is_not_revised_once_for_each_variable():
    def work(count):
        model = hy.Model()
        x = model.integer("x", 0, 1, shape=count)
        model.add(sum(x) <= count // 3)
        kit = kit_for(model)
        assert kit.enter()
        assert kit.round(np.full(len(kit.compiled.variables), 0.8))
        assert kit.box()[positions(kit, x)].sum(axis=0).tolist() == [count // 3] * 2
        return kit.fixer.contractor.work

    assert work(3000) < 25 * work(300)


def test_a_variable_that_cannot_have_its_value_stays_free():
    kit, order, ones = with_a_trap()
    assert kit.enter()
    kit.fixer.fix_while_possible([order[0], order[2], order[1]], ones)
    assert kit.box()[order].tolist() == [[1, 1], [1, 1], [0, 1], [0, 1]]
