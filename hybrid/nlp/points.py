"""Turns rough points and small boxes into solutions that pass the check."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import _kernel
from ..base.clock import Clock
from ..compile.compiler import Compiled
from ..interfaces.lp import Floats
from ..interfaces.result import Box
from ..model.check import breaks_exactly, evaluator_at, exact_value, value_at, violations
from ..model.constraints import Comparison, Constraint
from ..model.evaluate import Evaluator, TooLargeError
from ..model.expression import Variable
from ..model.noise import is_noisy
from ..model.numbers import Exact, enclose, magnitude, nearest_double
from ..model.truth import passes
from ..model.walk import bottom_up
from ..presolve.noise import margin_of
from ..presolve.problem import Problem
from .brinks import Brinks, edges_in
from .functions import Functions
from .polish import polish

_BARELY = 1e-5  # of a limit's scale: what the widest slack could give, over a chain of rows


class Point(NamedTuple):
    """A solution of one part of a model."""

    values: dict[str, int | float]
    box: Box
    proved: bool
    unique: bool = False


class Points:
    """Points are arrays over all the problem's variables. The entries of derived variables are ignored."""

    def __init__(self, problem: Problem, compiled: Compiled, slack: float, clock: Clock) -> None:
        self.problem = problem
        self._written = problem.written
        self._original, self._substituted = problem.original, problem.substituted
        self.compiled = compiled
        self._slack = slack
        self.clock = clock
        self.variables = problem.written.variables
        self.names = [variable.name for variable in self.variables]
        self.discrete = [k for k, variable in enumerate(self.variables) if variable.is_discrete]
        self.reals = [k for k, variable in enumerate(self.variables) if not variable.is_discrete]
        # What the local solver may move: the reals, also those that stand for a selection.
        self.movable = [k for k, v in enumerate(problem.variables) if not v.is_discrete and v is not compiled.objective]
        self.has_extra_decisions = len(compiled.decisions) > len(self.discrete)
        self._listed = [k for k in self.discrete if not self.variables[k].is_integer]
        self._is_exact = not self.reals and all(constraint.is_exact for constraint in self._written.constraints)
        self._declared = np.array([_nearest_bounds(variable) for variable in problem.variables]).reshape(-1, 2)

    @cached_property
    def functions(self) -> Functions:
        return Functions(self.compiled)

    @cached_property
    def _work_of_a_check(self) -> float:
        return 5000 + 600 * sum(1 for _ in bottom_up(self._written.constraints))

    @cached_property
    def _brinks(self) -> Brinks:
        return Brinks(edges_in(self._written.constraints, self._written.objective), self._slack)

    @cached_property
    def _verifier(self) -> tuple[_kernel.Contractor, _kernel.Box]:
        contractor = _kernel.Contractor(self.compiled.system)
        return contractor, contractor.save()

    def centre(self, box: Floats) -> Floats:
        """A point in the box: the middle of each range, or near the inner end of a huge one."""
        lo, hi = box[:, 0], box[:, 1]
        inner = np.clip(0.0, lo, hi)
        reach = 2 + np.abs(inner) * 1e-3
        with np.errstate(all="ignore"):
            is_moderate = (lo > -1e9 - 2 * np.abs(inner)) & (hi < 1e9 + 2 * np.abs(inner))
            near = np.where(
                is_moderate, lo / 2 + hi / 2, np.maximum(lo, inner - reach) / 2 + np.minimum(hi, inner + reach) / 2
            )
        point: Floats = np.clip(np.nan_to_num(near), lo, hi)
        return point

    def polished(self, start: Floats, within: Floats | None = None) -> tuple[Floats, bool]:
        """The point with its reals moved onto the constraints, and whether it now meets them up to the slack."""
        bounds = np.repeat(start[:, None], 2, axis=1)
        if not self.reals:
            return start, True
        own = self._declared[self.movable]
        bounds[self.movable] = own if within is None else np.clip(within[self.movable], own[:, :1], own[:, 1:])
        # What the slack let drift off a bound goes back on it, so that a 0 is reported as 0.
        tidy, unit = start, np.minimum(1, np.abs(self._declared).max(axis=1))  # a tiny domain has its own scale
        for edge in bounds.T if within is None else ():
            tidy = np.where(np.abs(start - edge) <= 1e-9 * np.maximum(unit, np.abs(start)), edge, tidy)
        point, is_close = polish(self.functions, tidy, bounds, self._slack, self.clock)
        if not is_close and not np.array_equal(tidy, start):
            point, is_close = polish(self.functions, start, bounds, self._slack, self.clock)
        if is_close and self._brinks.edges:
            crossed, point = self._brinks.crossed(self.exact(self.values(point.tolist()))), point.copy()
            point[self.reals] = [float(crossed[self.variables[k]]) for k in self.reals]
        return point, is_close

    def values(self, point: Sequence[float]) -> dict[str, int | float]:
        values = {
            variable.name: round(value) if variable.kind != "real" else float(value) + 0.0
            for variable, value in zip(self.variables, point, strict=False)
        }
        for k in self._listed:
            listed = map(nearest_double, self.variables[k].values or ())
            values[self.names[k]] = min(listed, key=lambda value: abs(value - point[k]))
        return values

    def box(self, box: Floats) -> Box:
        return {
            variable.name: (int(lo), int(hi))
            if variable.kind != "real" and math.isfinite(hi - lo)
            else (lo + 0.0, hi + 0.0)
            for variable, (lo, hi) in zip(self.variables, box.tolist(), strict=False)
        }

    def exact(self, values: dict[str, int | float]) -> dict[Variable, Exact]:
        return {variable: exact_value(variable, values[variable.name]) for variable in self.variables}

    def passes(self, values: dict[str, int | float]) -> bool:
        self.functions.work += self._work_of_a_check
        point = self.restored(values)
        if point is None or any(violations(point, self._original.constraints, self._original.objective)):
            return False
        if self._brinks.holds(point):
            return False
        evaluator = Evaluator(point)
        return self.problem.with_noise or all(passes(constraint, evaluator) for constraint in self.problem.noisy)

    def needs_noise(self, values: dict[str, int | float]) -> bool:
        """Whether the point may be a solution only because a computed number is forgiven its noise."""
        if not (self.problem.noisy and self.problem.with_noise):
            return False
        evaluator = Evaluator(self.exact(values))
        try:
            return any(_needs_noise(constraint, evaluator) for constraint in self.problem.noisy)
        except TooLargeError:
            return True

    def restored(self, values: dict[str, int | float]) -> dict[Variable, Exact] | None:
        """The point in the user's variables: a substituted one gets a double next to its value, if it has one."""
        point = self.exact(values)
        for variable, expr, to_double in self._substituted:
            try:
                value = Evaluator(point).value(expr)
            except TooLargeError:
                return None
            if value is None or math.isinf(rounded := to_double(value)):
                return None
            point[variable] = Fraction(rounded)
        return point

    def objective(self, values: dict[str, int | float]) -> Exact:
        assert self._written.objective is not None
        objective = self._written.objective
        value = value_at(objective, self.exact(values), self._written.constraints, objective)
        assert value is not None  # the check has seen to that
        return value

    def has_exact_objective(self, values: dict[str, int | float]) -> bool:
        """Whether `objective` is the true value, with no rounding and no reading of a close call in it."""
        assert self._written.objective is not None
        evaluator = Evaluator(self.exact(values))
        evaluator.value(self._written.objective)
        return not (evaluator.has_rounded or evaluator.has_close_call)

    def worst_objective(self, box: Floats) -> Exact | float:
        """No solution in the box has a greater objective."""
        objective = self.problem.objective
        assert objective is not None
        if not self._settle([(lo, hi) for lo, hi in box.tolist()]):
            return -math.inf
        most = self._verifier[0].bounds(self.compiled.position[objective.variable])[1]
        return Fraction(most) * objective.unit + objective.offset if math.isfinite(most) else math.inf

    def assignment_at_a_strict_limit(self, point: Floats) -> Floats | None:
        """If the point barely meets a strict limit: the box of all that has its discrete values."""
        functions = self.functions
        if not functions.is_strict.any():
            return None
        functions.choose(point)
        values = functions.evaluate(point)[0][: functions.row_count]
        room = np.minimum(values - functions.lo, functions.hi - values)
        if not np.any(functions.is_strict & (room < _BARELY * functions.scale)):
            return None
        ranges = [(-math.inf, math.inf)] * len(point)
        for k in self.compiled.decisions:
            ranges[k] = (round(point[k]),) * 2 if self.compiled.variables[k].is_integer else ranges[k]
        return self._verifier[0].box() if self._settle(ranges) else None

    def is_assigned(self, box: Floats) -> bool:
        """Whether a leaf fixes its integer variables. One that reaches beyond 2**53 cannot."""
        return all(box[k, 0] == box[k, 1] for k in self.discrete if self.variables[k].is_integer)

    def is_refuted(self, box: Floats) -> bool:
        """Whether the box fixes the discrete variables to values that break an exact constraint."""
        if not self.is_assigned(box):
            return False
        point = self.exact(self.values(self.centre(box).tolist()))
        exact = [constraint for constraint in self._written.constraints if constraint.is_exact]
        return breaks_exactly(point, exact)

    def certified(self, values: dict[str, int | float]) -> Point:
        """For values that passed the check: the smallest box around them, and whether it is proved."""
        ranges = []
        for variable, value in self.exact(values).items():
            inside = value if variable.lo is None else max(value, variable.lo)
            ranges.append(enclose(inside if variable.hi is None else min(inside, variable.hi)))
        is_proved = self._is_entailed(ranges) or (self._is_exact and self._was_checked_exactly(values))
        is_proved = is_proved and not self.needs_noise(values)
        solution = Point(values, self.box(np.array(ranges).reshape(-1, 2)), is_proved)
        if self._substituted:
            return self._with_substituted(solution)
        return solution._replace(unique=is_proved and all(ranges[k][0] == ranges[k][1] for k in self.reals))

    def decides_logic(self, box: Floats) -> bool:
        """Whether the user's variables, within this box, leave one value to each decision that presolve added."""
        if not self.has_extra_decisions:
            return True
        contractor = self._verifier[0]
        is_alive = self._settle([(lo, hi) for lo, hi in box[: len(self.variables)].tolist()])
        added = [k for k in self.compiled.decisions if k >= len(self.variables)]
        return is_alive and all(lo == hi for lo, hi in map(contractor.bounds, added))

    def _with_substituted(self, solution: Point) -> Point:
        values, box = dict(solution.values), dict(solution.box)
        is_proved = solution.proved and all(lo == hi for lo, hi in box.values())
        rounded, point = self.restored(solution.values), self.exact(solution.values)
        assert rounded is not None  # it has passed the check
        for variable, expr, _ in self._substituted:
            evaluator = Evaluator(point)
            point[variable] = evaluator.value(expr) or 0
            is_proved = is_proved and not (evaluator.has_rounded or evaluator.has_close_call)
            values[variable.name] = value = float(rounded[variable])
            lo, hi = enclose(point[variable])
            box[variable.name] = (min(lo, value), max(hi, value))
        names = [variable.name for variable in self._original.variables]
        return Point({name: values[name] for name in names}, {name: box[name] for name in names}, is_proved)

    def _was_checked_exactly(self, values: dict[str, int | float]) -> bool:
        return not evaluator_at(self.exact(values), self._written.constraints, self._written.objective).has_rounded

    def _settle(self, ranges: list[tuple[float, float]]) -> bool:
        contractor, declared = self._verifier
        contractor.restore(declared)
        contractor.wake_all()
        return all(contractor.narrow(k, bounds) for k, bounds in enumerate(ranges)) and contractor.propagate()

    def _is_entailed(self, ranges: list[tuple[float, float]]) -> bool:
        contractor = self._verifier[0]
        if not self._settle(ranges):
            return False
        # Had a range shrunk, what is left of it might miss the variable's true domain.
        return all(contractor.bounds(k) == bounds for k, bounds in enumerate(ranges)) and contractor.is_entailed()


def _needs_noise(constraint: Constraint, evaluator: Evaluator) -> bool:
    if constraint.is_exact:
        return not passes(constraint, evaluator)
    # The tolerance on reals could hide the need, so any comparison counts that is as close as the search allowed.
    parts = [node for node in bottom_up([constraint]) if isinstance(node, Comparison) and is_noisy(node)]
    misses = ((evaluator.difference(*part.args), evaluator.value(margin_of(part))) for part in parts)
    return any(miss and margin and magnitude(miss) <= margin for miss, margin in misses)


def _nearest_bounds(variable: Variable) -> tuple[float, float]:
    lo = -math.inf if variable.lo is None else nearest_double(variable.lo)
    return lo, math.inf if variable.hi is None else nearest_double(variable.hi)
