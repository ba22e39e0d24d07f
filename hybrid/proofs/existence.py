"""Proofs that a box holds an exact solution, or exactly one. The kernel's interval Newton steps do most of it."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._kernel import Verdict
from ..interfaces.lp import Floats
from ..model.constraints import TOLERANCE
from ..model.evaluate import Evaluator, TooLargeError
from ..model.numbers import magnitude
from ..nlp.points import Point, Points
from .certifier import Certifier
from .checker import Checker
from .rational import has_rational_solution
from .restoring import restored_box, restored_point

_SECONDS_OF_GRACE = 0.1  # past the time limit
_FINER = 1e-6
_MOST_FINE_LEAVES = 64
_WORK_TO_SEPARATE = 1e6


class Proofs:
    def __init__(self, points: Points, checker: Checker, certifier: Certifier, precision: float) -> None:
        self._problem = points.problem
        self._points = points
        self._checker, self._certifier = checker, certifier
        self._precision = precision
        self._has_removed_reals = not all(removal.variable.is_discrete for removal in points.problem.postsolve.removals)

    @cached_property
    def _prover(self) -> _kernel.Prover:
        return _kernel.Prover(self._points.compiled.system)

    @cached_property
    def _prover_of_points(self) -> tuple[_kernel.Prover, list[int]]:
        """The kernel takes a point as the values of a system's first variables. With it, where it has each of ours."""
        compiled = self._points.compiled.reordered(self._problem.written_first)
        prover = self._prover if compiled is self._points.compiled else _kernel.Prover(compiled.system)
        return prover, [compiled.position[variable] for variable in self._problem.variables]

    @property
    def _seconds(self) -> float:
        return self._points.clock.remaining + _SECONDS_OF_GRACE

    def isolate(self, leaves: Floats) -> tuple[NDArray[np.uint8], Floats]:
        """For each leaf REFUTED, UNIQUE or another verdict, and a box that has all its solutions."""
        verdicts, boxes = self._prover.isolate(np.ascontiguousarray(leaves), self._seconds)
        points = self._points
        for k in np.flatnonzero(verdicts == Verdict.UNIQUE) if self._problem.noisy else ():
            if self._checker.needs_noise(points.values(points.centre(boxes[k]))):
                verdicts[k] = Verdict.AT_MOST_ONE
        for k in np.flatnonzero(verdicts == Verdict.AT_MOST_ONE):
            if has_rational_solution(points, boxes[k]):
                verdicts[k] = Verdict.UNIQUE
        return verdicts, boxes

    def is_on_continuum(self, point: Floats) -> bool:
        prover, _ = self._prover_of_points
        return prover.prove_near(point[self._points.own].tolist(), True, self._seconds)[0] == Verdict.CONTINUUM

    def near(self, solution: Point) -> Point:
        """The same solution, proved if an exact one is found within the precision. Its box then holds both."""
        points = self._points
        if solution.proved or not points.reals or self._checker.needs_noise(solution.values):
            return solution
        verdict, found = self._prove_near(solution.values)
        if verdict != Verdict.EXISTS:
            return solution
        if (proved := restored_box(self._problem, points.box(found))) is None:
            return solution
        box = {name: (min(lo, proved[name][0]), max(hi, proved[name][1])) for name, (lo, hi) in solution.box.items()}
        is_narrow = all(hi - lo <= max(self._precision, 1e-14) * max(1, lo, -hi) for lo, hi in box.values())
        return Point(solution.values, box, True) if is_narrow else solution

    def instead_of_check(self, values: dict[str, int | float]) -> Point | None:
        """For a point that fails the check: in a badly scaled model every double does, and a proof is enough."""
        points = self._points
        if points.reals:
            verdict, found = self._prove_near(values)
            is_worth_it = verdict == Verdict.EXISTS and self._has_fair_objective(values, found)
        else:  # the doubles of the reals that presolve removed may be what fails
            is_worth_it = self._has_removed_reals
        if not is_worth_it or points.restored(values) is None:
            return None
        solution = self.near(restored_point(points, self._certifier.certified(values)))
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
        prover, places = self._prover_of_points
        verdict, box = prover.prove_near([float(values[name]) for name in self._points.names], False, self._seconds)
        return verdict, box[places] if verdict == Verdict.EXISTS else box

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
        value = self._checker.objective(values)
        return self._certifier.worst_objective(proved) <= value + TOLERANCE * max(1, magnitude(value))
