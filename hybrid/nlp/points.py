"""Converts between the search's arrays and the values and boxes of the user's variables."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from ..base.clock import Clock
from ..compile.compiler import Compiled
from ..interfaces.lp import Floats
from ..interfaces.result import Box
from ..model.check import exact_value
from ..model.expression import Variable
from ..model.numbers import Exact, nearest_double
from ..presolve.postsolve import Restored
from ..presolve.problem import Problem
from .functions import Functions

Values: TypeAlias = dict[str, int | float]


class Point(NamedTuple):
    """A solution of one part of a model."""

    values: Values
    box: Box
    proved: bool
    unique: bool = False


class Points:
    """An array is over all the problem's variables. Values and boxes name only those of `problem.written`."""

    def __init__(self, problem: Problem, compiled: Compiled, slack: float, clock: Clock) -> None:
        self.problem = problem
        self.compiled = compiled
        self.slack = slack
        self.clock = clock
        self._written = list(zip(problem.written_positions, problem.written.variables, strict=True))
        self.names = [variable.name for _, variable in self._written]
        # Positions in an array:
        self.own = np.array(problem.written_positions, dtype=np.intp)  # of `names`
        self.discrete = [k for k, variable in self._written if variable.is_discrete]
        self.reals = [k for k, variable in self._written if not variable.is_discrete]
        self.added_decisions = sorted(set(compiled.decisions) - set(self.discrete))
        # What the local solver may move: the reals, also those that stand for a selection.
        self.movable = [k for k, v in enumerate(problem.variables) if not v.is_discrete and v is not compiled.objective]
        self._integers = [k for k, variable in self._written if variable.is_integer]
        self._listed = [(k, v) for k, v in self._written if v.is_discrete and not v.is_integer]
        self._last_exact: tuple[Values | None, dict[Variable, Exact]] = None, {}
        self._last_restored: tuple[Values | None, Restored | None] = None, None

    @cached_property
    def functions(self) -> Functions:
        return Functions(self.compiled)

    @staticmethod
    def centre(box: Floats) -> Floats:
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

    def values(self, point: Floats) -> Values:
        entries = point.tolist()
        values = {v.name: round(entries[k]) if v.kind != "real" else entries[k] + 0.0 for k, v in self._written}
        for k, variable in self._listed:
            listed = map(nearest_double, variable.values or ())
            values[variable.name] = min(listed, key=lambda value: abs(value - entries[k]))
        return values

    def box(self, box: Floats) -> Box:
        return self.named(box[self.own].tolist())

    def named(self, ranges: Sequence[Sequence[float]]) -> Box:
        """For a range for each of `names`."""
        return {
            v.name: (int(lo), int(hi)) if v.kind != "real" and math.isfinite(hi - lo) else (lo + 0.0, hi + 0.0)
            for (_, v), (lo, hi) in zip(self._written, ranges, strict=True)
        }

    def exact(self, values: Values) -> dict[Variable, Exact]:
        """One point is asked for several times on its way through the check and the proofs."""
        last, point = self._last_exact
        if values != last:
            point = {variable: exact_value(variable, values[variable.name]) for _, variable in self._written}
            self._last_exact = dict(values), point
        return dict(point)

    def restored(self, values: Values) -> dict[Variable, Exact] | None:
        """With the variables that presolve removed."""
        return None if (found := self.restoration(values)) is None else dict(found.evaluator.point)

    def restoration(self, values: Values) -> Restored | None:
        """Its evaluator already knows most terms of the objective, if a removed variable stood for that."""
        last, found = self._last_restored
        if values != last:
            found = self.problem.postsolve.restored(self.exact(values))
            self._last_restored = dict(values), found
        return found

    def is_assigned(self, box: Floats) -> bool:
        """Whether a leaf fixes its integer variables. One that reaches beyond 2**53 cannot."""
        return all(box[k, 0] == box[k, 1] for k in self._integers)
