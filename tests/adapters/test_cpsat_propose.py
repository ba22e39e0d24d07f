"""Proposals, no-goods and cuts: the protocol's promises, one by one."""

import math
import signal
import threading

import pytest

import hybrid as hy
from hybrid.base.clock import Clock
from hybrid.interfaces.backend import Cut, Nogood, Proposals
from support.cpsat import AMPLE, among, backend, listed, ruler, span


def free(*highs):
    model = hy.Model()
    for index, hi in enumerate(highs):
        model.integer(f"x{index}", 0, hi)
    return model


def test_variables_in_no_constraint_follow_their_domains():
    solver = backend(free(9, 1))
    solver.narrow({0: among(2, 7)}, math.inf)
    assert listed(solver, [0, 1]) == {(2, 0), (2, 1), (7, 0), (7, 1)}
    solver.narrow({0: span(1, 0)}, math.inf)
    assert listed(solver, [1]) == set()


def test_with_no_positions_it_says_whether_there_is_a_solution():
    solver = backend(free(3))
    assert listed(solver, []) == {()}
    solver.learn(Nogood({}))
    assert listed(solver, []) == set()


def test_a_million_values_of_another_variable_make_one_assignment():
    model = free(3, 10**6)
    model.add(model.variables[0] < model.variables[1])
    assert listed(backend(model), [0]) == {(0,), (1,), (2,), (3,)}


def test_a_row_on_an_unbounded_variable_is_left_out():
    model = free(3, None)
    x, y = model.variables
    model.add(x + y <= 1, x != 2)
    solver = backend(model)
    solver.learn(Nogood({0: (0, 0), 1: (0, 5)}))
    solver.learn(Cut({0: -1, 1: 1}, 0))
    solver.learn(Nogood({0: (1, 1), 1: (0, math.inf)}))
    assert listed(solver, [0]) == {(0,), (3,)}
    with pytest.raises(ValueError, match="too large"):
        solver.propose([1], None, 1, AMPLE, Clock())


def test_a_no_good_is_held_on_the_widest_domain():
    model = hy.Model()
    model.integer("x", -(10**9), 10**9)
    solver = backend(model)
    solver.learn(Nogood({0: (-(10**9) + 1, 10**9 - 2)}))
    assert listed(solver, [0]) == {(-(10**9),), (10**9 - 1,), (10**9,)}
    solver.learn(Nogood({0: (-(2**70), 0)}))
    assert solver.propose([0], 0, 1, AMPLE, Clock()) == Proposals([{0: 10**9 - 1}], False, 10**9 - 1)


def test_facts_outlast_the_domains_under_which_they_were_learned():
    solver = backend(free(5))
    solver.narrow({0: span(0, 1)}, math.inf)
    solver.learn(Nogood({0: (1, 3)}))
    solver.learn(Cut({0: -1}, -4))
    assert listed(solver, [0]) == {(0,)}
    solver.narrow({0: span(0, 5)}, math.inf)
    assert listed(solver, [0]) == {(0,), (4,)}


@pytest.mark.parametrize(
    ("cut", "values"),
    [
        (Cut({0: 2**70}, 2**70 + 1), {2, 3}),
        (Cut({0: -2}, -3), {0, 1}),
        (Cut({0: 1}, 2**70), set()),
        (Cut({0: 1}, -(2**70)), {0, 1, 2, 3}),
        (Cut({0: 0}, 1), set()),
        (Cut({0: 2**70, 1: 1}, 2**70), {0, 1, 2, 3}),  # dropped
    ],
)
def test_cuts(cut, values):
    solver = backend(free(3, 1))
    solver.learn(cut)
    assert listed(solver, [0]) == {(value,) for value in values}


def test_a_full_list_is_not_called_exhausted():
    proposals = backend(free(9)).propose([0], None, 4, AMPLE, Clock())
    assert len(proposals.assignments) == 4
    assert not proposals.is_exhausted


def test_the_best_comes_first_and_an_optimum_does_not_exhaust():
    assignments, is_exhausted, bound = backend(ruler(6)).propose(range(6), 5, 3, AMPLE, Clock())
    lengths = [assignment[5] for assignment in assignments]
    assert lengths == sorted(set(lengths))
    assert 1 < len(lengths) <= 3
    assert (lengths[0], is_exhausted, bound) == (17, False, 17)


@pytest.mark.parametrize("minimize", [None, 11])
def test_effort_ends_a_hard_search_at_the_same_place_each_time(minimize):
    def run(effort):
        solver = backend(ruler(12))
        return solver.propose(range(12), minimize, 10**6, effort, Clock()), solver.work

    proposals, work = run(1e7)
    assert (proposals, work) == run(1e7)
    assert run(1e5)[1] < work < 5e7
    assert not proposals.is_exhausted
    assert proposals.bound <= 85


def test_an_expired_clock_proves_nothing():
    assert backend(free(3)).propose([0], 0, 1, AMPLE, Clock(0)) == Proposals([])


def test_ctrl_c_ends_a_search_that_has_no_other_end():
    solver, clock = backend(ruler(16)), Clock()
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    with clock.catching_interrupt():
        timer.start()
        proposals = solver.propose(range(16), 15, 1, math.inf, clock)
    assert clock.interrupted
    assert not proposals.is_exhausted
    assert proposals.bound <= 177
