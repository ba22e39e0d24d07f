"""Each known fault of CP-SAT against its guard. Where 9.15 no longer shows one, a stand-in solver does."""

import math
import subprocess
import sys
import threading
from itertools import product
from types import SimpleNamespace

import pytest
from ortools.sat.python.cp_model_helper import CpModelProto, CpSatHelper, CpSolverStatus, SolveWrapper

import hybrid as hy
from hybrid.adapters.cpsat import backend as backend_module
from hybrid.adapters.cpsat import proposing, run, writing
from hybrid.adapters.cpsat.parameters import Shape, narrowing_parameters, search_parameters
from hybrid.base.clock import Clock
from hybrid.interfaces.backend import Cut, Nogood, Proposals
from support.cpsat import AMPLE, backend, listed, narrow, ruler, span


class Solver:
    """CP-SAT, for a test to bend."""

    def __init__(self):
        self.real = SolveWrapper()

    def __getattr__(self, name):
        return getattr(self.real, name)


@pytest.fixture
def use(monkeypatch):
    def install(solver):
        for module in (backend_module, run):
            monkeypatch.setattr(module, "SolveWrapper", solver)

    return install


def loose():
    model = hy.Model()
    x, y = model.integer("x", 0, 3, shape=2)
    model.add(x + y <= 4)
    return model


def test_presolve_keeps_the_values_that_it_could_do_without():
    """Left to itself, it fixes y to 0."""
    model = hy.Model()
    x, y, z = model.integer("x", 0, 5, shape=3)
    model.add(x + y + z <= 11, x + 2 * y <= 12, x <= 4)
    assert narrow(model) == {0: span(0, 4)}
    assert len(listed(backend(loose()), [0, 1])) == 13


def test_a_hall_interval_leaves_the_last_variable_two_values():
    """Berger, section 5.3.2.3."""
    model = hy.Model()
    model.add(hy.all_different(model.integer("x", [1, 2, 1, 1], [2, 3, 3, 5], shape=4)))
    assert narrow(model) == {3: span(4, 5)}


def test_a_solution_reported_twice_is_proposed_once(use):
    class Stuttering(Solver):
        def solve(self, proto):
            proto.variables.add().domain.extend([0, 1])  # as a variable made in presolve did, in 9.12
            return self.real.solve(proto)

    use(Stuttering)
    assert len(listed(backend(loose()), [0, 1])) == 13


def test_no_assumption_is_sent_and_no_core_is_read(use):
    sent = []

    class WithoutCores(Solver):
        def solve(self, proto):
            sent.append(len(proto.assumptions))
            response = self.real.solve(proto)
            fields = ("status", "deterministic_time", "tightened_variables")
            return SimpleNamespace(whole=response, **{name: getattr(response, name) for name in fields})

    use(WithoutCores)
    solver = backend(loose())
    solver.narrow({0: span(1, 3)}, math.inf)
    for fact in (Nogood({0: (1, 1), 1: (0, 2)}), Cut({0: 1, 1: 1}, 5)):
        solver.learn(fact)
        for minimize in (None, 0):
            solver.propose([0, 1], minimize, 99, AMPLE, Clock())
    assert solver.narrow({0: span(3, 3), 1: span(3, 3)}, math.inf) is None
    assert sent == [0] * 6


WEIGHTS, CAPACITY = [934107241, 1045882023, 607231990, 551009929, 1040705302], 2089468242


def test_an_enforced_row_whose_coefficients_pass_31_bits_is_not_sent():
    model = hy.Model()
    model.add(hy.implies(model.boolean("b"), model.boolean("x", shape=5) @ WEIGHTS <= CAPACITY))
    solver = backend(model)
    assert str(WEIGHTS[0]) not in str(solver._message.current().proto)
    assert len(listed(solver, range(6))) == 64


def test_the_step_that_overflows_is_off_should_presolve_make_such_a_row():
    """With that step, CP-SAT 9.15 drops the row's condition and proves an optimum of -18."""
    proto = CpModelProto()
    for _ in range(8):
        proto.variables.add().domain.extend([0, 1])
    proto.constraints.add().at_most_one.literals.extend([~5, 6, 7])
    writing.write_linear(proto, range(5), WEIGHTS, [0, CAPACITY], when=[5])
    proto.objective.vars.extend(range(8))
    proto.objective.coeffs.extend([-4, -3, -3, -5, -5, -5, -3, -3])
    for parameters in (narrowing_parameters(0), search_parameters(0, True, Shape(True, 5, False), 1)):
        parameters.stop_after_presolve = parameters.enumerate_all_solutions = False
        solver = SolveWrapper()
        solver.set_parameters(parameters)
        assert solver.solve(proto).objective_value == -20


def test_numbers_near_64_bits_never_reach_it(use):
    class Validating(Solver):
        def solve(self, proto):
            assert not CpSatHelper.validate_model(proto)
            return self.real.solve(proto)

    use(Validating)
    model = hy.Model()
    x, y, z = model.integer("x", 0, 3), model.integer("y", 0, 2**52), model.integer("z", 0, 3)
    model.add(2**11 * y + x >= 1, y * y >= x, 2**62 * x + (2**62 - 1) * z >= 0, x <= 2)
    solver = backend(model)
    solver.learn(Cut({0: 2**62, 2: 2**62 - 1}, 0))
    assert solver.narrow({}, math.inf) == {0: span(0, 2)}
    assert listed(solver, [0, 2]) == set(product(range(3), range(4)))


def test_an_invalid_model_is_no_information(monkeypatch):
    monkeypatch.setattr(writing, "_allowed", lambda *_: [0, -1])
    solver = backend(loose())
    assert CpSatHelper.validate_model(solver._message.current().proto)
    assert solver.narrow({}, math.inf) == {}
    assert solver.propose([0], None, 9, AMPLE, Clock()) == Proposals([])
    assert solver.propose([0], 0, 9, AMPLE, Clock()) == Proposals([], False, 0)


class Boasting(Solver):
    """Claims to have finished, however it ended."""

    def solve(self, proto):
        response = self.real.solve(proto)
        response.status = CpSolverStatus.OPTIMAL if len(response.solution) else CpSolverStatus.INFEASIBLE
        return response


def test_optimal_after_our_stop_does_not_exhaust(use):
    use(Boasting)
    assert not backend(loose()).propose([0, 1], None, 2, AMPLE, Clock()).is_exhausted


@pytest.mark.parametrize(("effort", "seconds"), [(1, None), (3e7, None), (math.inf, 0.3)])
def test_a_status_after_a_limit_proves_nothing(use, effort, seconds):
    use(Boasting)
    proposals = backend(ruler(12)).propose(range(12), 11, 1, effort, Clock(seconds))
    assert not proposals.is_exhausted
    assert proposals.bound <= 85


def test_a_stop_in_presolve_gives_no_bound_of_0():
    model = ruler(8)
    model.add(model.integer("below", -999, -1) == model.variables[7] - 999)
    assert backend(model).propose([8], 8, 1, 0, Clock()).bound <= 34 - 999


class Stuck(Solver):
    """Does not search, and ends at its third stop."""

    stops_needed = 3

    def __init__(self):
        super().__init__()
        self.stops, self.may_end = 0, threading.Event()
        type(self).latest = self

    def solve(self, proto):
        type(self).clock.interrupted = True
        self.may_end.wait(60)
        return SimpleNamespace(status=CpSolverStatus.INFEASIBLE, deterministic_time=0.0)

    def stop_search(self):
        self.stops += 1
        if self.stops >= self.stops_needed:
            self.may_end.set()


def test_a_lost_stop_is_sent_again(use):
    use(Stuck)
    Stuck.clock = Clock()
    assert backend(loose()).propose([0], None, 1, AMPLE, Stuck.clock) == Proposals([])
    assert Stuck.latest.may_end.is_set()


def test_a_solver_that_never_stops_is_not_waited_for(use):
    class Deaf(Stuck):
        stops_needed = math.inf
        clock = Clock()

    use(Deaf)
    proposals = backend(loose()).propose([0], None, 1, AMPLE, Deaf.clock)
    is_still_running = any(thread.name == "CP-SAT" for thread in threading.enumerate())
    Deaf.latest.may_end.set()
    assert is_still_running
    assert proposals == Proposals([])


def test_an_error_in_the_solver_s_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(proposing._Listing, "add", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        listed(backend(loose()), [0])


@pytest.mark.parametrize("order", [("highspy", "hybrid.adapters.cpsat"), ("hybrid.adapters.cpsat", "highspy")])
def test_highs_and_cp_sat_share_a_process(order):
    script = f"""
import {order[0]}, {order[1]}
from hybrid.adapters.cpsat.alone import solve_alone
model, lp = hybrid.Model(), highspy.Highs()
model.maximize(model.integer("x", 0, 7))
lp.silent()
lp.maximize(lp.addVariable(0, 5))
print(solve_alone(model).objective, lp.getObjectiveValue())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.stdout.split(), done.returncode) == (["7.0", "5.0"], 0), done.stderr
