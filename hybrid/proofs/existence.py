"""Proofs that a box holds an exact solution, or exactly one. The kernel's interval Newton steps do most of it."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._kernel import Verdict
from ..compile.graph import GraphBuilder
from ..interfaces.lp import Floats
from ..interfaces.result import Box
from ..model.constraints import TOLERANCE, Constraint
from ..model.evaluate import Evaluator, TooLargeError
from ..model.expression import Expr, Variable
from ..model.numbers import enclose, magnitude
from ..model.walk import bottom_up
from ..nlp.points import Point, Points
from .rational import has_rational_solution

_SECONDS_OF_GRACE = 0.1  # past the time limit
_FINER = 1e-6
_MOST_FINE_LEAVES = 64
_WORK_TO_SEPARATE = 1e6


class Proofs:
    def __init__(self, points: Points, precision: float) -> None:
        self._problem = points.problem
        self._points = points
        self._precision = precision

    @cached_property
    def _prover(self) -> _kernel.Prover:
        return _kernel.Prover(self._points.compiled.system)

    @property
    def _seconds(self) -> float:
        return self._points.clock.remaining + _SECONDS_OF_GRACE

    def isolate(self, leaves: Floats) -> tuple[NDArray[np.uint8], Floats]:
        """For each leaf REFUTED, UNIQUE or another verdict, and a box that has all its solutions."""
        verdicts, boxes = self._prover.isolate(np.ascontiguousarray(leaves), self._seconds)
        points = self._points
        for k in np.flatnonzero(verdicts == Verdict.UNIQUE) if self._problem.noisy else ():
            if points.needs_noise(points.values(points.centre(boxes[k]).tolist())):
                verdicts[k] = Verdict.AT_MOST_ONE
        for k in np.flatnonzero(verdicts == Verdict.AT_MOST_ONE):
            if has_rational_solution(points, boxes[k]):
                verdicts[k] = Verdict.UNIQUE
        return verdicts, boxes

    def is_on_continuum(self, point: Floats) -> bool:
        own = point[: len(self._points.variables)].tolist()
        return self._prover.prove_near(own, True, self._seconds)[0] == Verdict.CONTINUUM

    def near(self, solution: Point) -> Point:
        """The same solution, proved if an exact one is found within the precision. Its box then holds both."""
        points = self._points
        if solution.proved or not points.reals or points.needs_noise(solution.values):
            return solution
        verdict, found = self._prove_near(solution.values)
        if verdict != Verdict.EXISTS:
            return solution
        proved = points.box(found)
        for variable, expr, _ in self._problem.substituted:
            if (value := _enclosure(expr, self._problem.original.variables, proved)) is None:
                return solution
            proved[variable.name] = value
        box = {name: (min(lo, proved[name][0]), max(hi, proved[name][1])) for name, (lo, hi) in solution.box.items()}
        is_narrow = all(hi - lo <= max(self._precision, 1e-14) * max(1, lo, -hi) for lo, hi in box.values())
        return Point(solution.values, box, True) if is_narrow else solution

    def instead_of_check(self, values: dict[str, int | float]) -> Point | None:
        """For a point that fails the check: in a badly scaled model every double does, and a proof is enough."""
        points = self._points
        if not points.reals:
            return None
        verdict, found = self._prove_near(values)
        if verdict != Verdict.EXISTS or points.restored(values) is None or not self._has_fair_objective(values, found):
            return None
        solution = self.near(points.certified(values))
        return solution if solution.proved else None

    def separate(self, box: Floats) -> Floats | None:
        """The roots in a box that is within the precision, if a short search at a finer one proves them all."""
        system = self._points.compiled.system
        contractor = _kernel.Contractor(system)
        if not all(contractor.narrow(k, (lo, hi)) for k, (lo, hi) in enumerate(box.tolist())):
            return box[None][:0]
        search = _kernel.Search(system, contractor, self._precision * _FINER, 1e7, _MOST_FINE_LEAVES)
        if search.run(_WORK_TO_SEPARATE, self._seconds, math.inf) != _kernel.Stop.FINISHED:
            return None
        leaves = search.take_leaves()[0].reshape(-1, len(box), 2)
        verdicts, boxes = self.isolate(leaves)
        is_open = (verdicts != Verdict.UNIQUE) & (verdicts != Verdict.REFUTED)
        return None if is_open.any() else boxes[verdicts == Verdict.UNIQUE]

    def _prove_near(self, values: dict[str, int | float]) -> tuple[Verdict, Floats]:
        return self._prover.prove_near([float(values[name]) for name in self._points.names], False, self._seconds)

    def _has_fair_objective(self, values: dict[str, int | float], proved: Floats) -> bool:
        """Whether the solution in the box is about as good as the point. The objective may be badly scaled too."""
        points, objective = self._points, self._problem.written.objective
        if objective is None:
            return True
        try:
            if Evaluator(points.exact(values)).value(objective) is None:
                return False
        except TooLargeError:
            return False
        value = points.objective(values)
        return points.worst_objective(proved) <= value + TOLERANCE * max(1, magnitude(value))


def _enclosure(expr: Expr, variables: tuple[Variable, ...], box: Box) -> tuple[float, float] | None:
    """Of an expression that is defined all over the box. None if it has logic in it, or overflows."""
    if any(isinstance(node, Constraint) or node.op == "element" for node in bottom_up([expr])):
        return None
    known = [variable for variable in variables if variable.name in box]
    ranges = [(enclose(Fraction(box[v.name][0]))[0], enclose(Fraction(box[v.name][1]))[1]) for v in known]
    system = _kernel.System()
    for variable, ends in zip(known, ranges, strict=True):
        system.add_variable(ends, [], variable.is_integer, False)
    graph = GraphBuilder(system, {variable: k for k, variable in enumerate(known)}, rewrites=False)
    lo, hi = system.enclose(graph.node_of(graph.sum_of(expr)), ranges)[0]
    return (lo, hi) if math.isfinite(hi - lo) else None
