"""Shorthands for the tests of the CP-SAT back-end."""

import math
from itertools import combinations, pairwise

import hybrid as hy
from hybrid.adapters.cpsat import CpSat
from hybrid.adapters.cpsat.alone import treat
from hybrid.base.clock import Clock
from hybrid.interfaces.backend import Part
from hybrid.interfaces.domain import Domain
from hybrid.presolve.problem import Submodel
from hybrid.presolve.standard import standardise

AMPLE = 1e10  # effort


def standard(model):
    written = Submodel(tuple(model.variables), tuple(model.constraints), None)
    return standardise(written, treat)


def backend(model, seed=0):
    problem = standard(model)
    assert all(map(CpSat.supports, problem.constraints))
    return CpSat(Part(problem.variables, problem.constraints, seed=seed))


def narrow(model, changes=None):
    return backend(model).narrow(changes or {}, math.inf)


def listed(solver, positions):
    """Every assignment, as a tuple."""
    assignments, is_exhausted, _ = solver.propose(positions, None, 10**6, AMPLE, Clock())
    points = {tuple(assignment[position] for position in positions) for assignment in assignments}
    assert is_exhausted
    assert len(points) == len(assignments)
    return points


def span(lo, hi):
    return Domain(float(lo), float(hi), True)


def among(*values):
    return Domain.from_ranges((value, value) for value in sorted(set(values)))


def ruler(count):
    """A Golomb ruler. The shortest ones with 6, 12 and 16 marks end at 17, 85 and 177."""
    model = hy.Model()
    marks = model.integer("mark", 0, count * count, shape=count)
    model.add(earlier < later for earlier, later in pairwise(marks))
    model.add(hy.all_different([later - earlier for earlier, later in combinations(marks, 2)]))
    return model
