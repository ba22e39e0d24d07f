"""What a local solver is given: a smooth program in the free variables alone, scaled, with sparse derivatives."""

from abc import ABC, abstractmethod
from contextlib import suppress
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from ..interfaces.lp import Floats
from .functions import Functions

Indices: TypeAlias = NDArray[np.int32]

_MOST_GRADIENT_ENTRIES = 5e7
_STEEPEST = 10.0  # slope at the start, after scaling
_WIDEST = 1e7  # a wider range tells nothing of its variable's size
_THIN, _FAR = 1e-8, 1e10
_MOST_ROUNDS = 4
_WORK_OF_A_CALL = 400


class Smooth(ABC):
    """Minimise the last of `values(x)`, with the others between `lo` and `hi`, and x within `bounds`."""

    start: Floats
    bounds: Floats
    lo: Floats
    hi: Floats
    rows: Indices  # of the slopes, the objective's last
    columns: Indices
    hessian_cost: float
    has_objective = True

    @property
    def size(self) -> tuple[int, int]:
        """The numbers of columns and of rows."""
        return len(self.start), len(self.lo)

    def miss(self, values: Floats) -> float:
        """By how much the worst row misses its limits; NaN if a value is undefined."""
        return float(np.maximum(self.lo - values[:-1], values[:-1] - self.hi).max(initial=0.0) + 0 * values[-1])

    @abstractmethod
    def values(self, x: Floats) -> Floats: ...

    @abstractmethod
    def slopes(self, x: Floats) -> Floats: ...

    @abstractmethod
    def hessian(self, x: Floats, multipliers: Floats) -> Floats:
        """Of the values, weighed by the multipliers."""

    @abstractmethod
    def hessian_pattern(self) -> tuple[Indices, Indices]:
        """The rows and columns of its lower triangle's entries."""

    @abstractmethod
    def spend(self, work: float) -> None: ...


class Program(Smooth):
    """A problem's functions, with some of the variables fixed."""

    def __init__(
        self, functions: Functions, point: Floats, bounds: Floats, free: NDArray[np.intp], rows: NDArray[np.intp]
    ) -> None:
        self._functions, self._point, self._free = functions, point, free
        self.start, self.bounds, self.has_objective = point[free], bounds[free], functions.has_objective
        # The two sides of a range are one row.
        nodes, merged = np.unique(functions.nodes[rows], return_inverse=True)
        self.lo, self.hi = np.full(len(nodes), -np.inf), np.full(len(nodes), np.inf)
        np.maximum.at(self.lo, merged, functions.lo[rows])
        np.minimum.at(self.hi, merged, functions.hi[rows])
        self._must_be_defined = np.bincount(merged, ~functions.may_be_undefined[rows], len(nodes)) > 0
        self._record(nodes)
        if not (kept := self._binding_rows()).all():
            self.lo, self.hi, self._must_be_defined = self.lo[kept], self.hi[kept], self._must_be_defined[kept]
            self._record(nodes[kept])
        self.hi = np.maximum(self.lo, self.hi)
        self.start = np.clip(self.start, self.bounds[:, 0], self.bounds[:, 1])
        self._scale()

    @classmethod
    def of(cls, functions: Functions, point: Floats, bounds: Floats) -> "Program | Floats":
        """For a point within the bounds. Just a point if nothing can move, or if the gradients would not fit."""
        functions.choose(point)
        with np.errstate(all="ignore"), suppress(MemoryError):
            # Propagation leaves huge bounds, which only spoil the scaling.
            is_far = np.abs(bounds - point[:, None]) > _FAR * (1 + np.abs(point[:, None]))
            bounds = np.where(is_far, [-np.inf, np.inf], bounds)
            for rounds_left in reversed(range(_MOST_ROUNDS)):
                # The slack keeps a fixed variable a hair's breadth off 0, where its products would still bind.
                is_free = _is_wide(bounds, point)
                point = np.where(~is_free & (bounds[:, 0] <= 0) & (bounds[:, 1] >= 0), 0.0, point)
                is_moved = np.bincount(functions.rows, is_free[functions.columns], len(functions.nodes)) > 0
                is_moved &= ~functions.is_off
                is_used = np.bincount(functions.columns, is_moved[functions.rows], len(point)) > 0
                if not len(free := np.flatnonzero(is_free & is_used)):
                    break
                program = cls(functions, point, bounds, free, np.flatnonzero(is_moved[: functions.row_count]))
                point, bounds[free] = program.point_at(program.start), program.bounds * program.units[:, None]
                if not rounds_left or _is_wide(bounds[free], point[free]).all():  # else rows have fixed some more
                    return program
        return point

    @property
    def is_overdetermined(self) -> bool:
        """Whether it has equations enough to leave no freedom. Most often some follow from the others."""
        return bool(np.count_nonzero(self.lo == self.hi) >= np.count_nonzero(self.bounds[:, 0] < self.bounds[:, 1]))

    def hessian_pattern(self) -> tuple[Indices, Indices]:
        return self._tape.hessian_pattern()

    def point_at(self, x: Floats) -> Floats:
        point = self._point.copy()
        point[self._free] = x * self.units
        return point

    def spend(self, work: float) -> None:
        self._functions.work += work

    def values(self, x: Floats) -> Floats:
        self.spend(_WORK_OF_A_CALL + self._tape.value_cost / 3)
        values: Floats = self._tape.values(x * self.units) * self._weights
        if self._has_optional_rows:  # a comparison that must be false may just as well be undefined
            undefined = np.flatnonzero(~np.isfinite(values[:-1]) & ~self._must_be_defined)
            values[undefined] = np.clip(0.0, self.lo[undefined], self.hi[undefined])
        return values

    def slopes(self, x: Floats) -> Floats:
        self.spend(_WORK_OF_A_CALL + self._tape.jacobian_cost / 3)
        slopes: Floats = self._tape.jacobian(x * self.units) * self._entry_weights
        return slopes

    def hessian(self, x: Floats, multipliers: Floats) -> Floats:
        self.spend(_WORK_OF_A_CALL + self._tape.hessian_cost / 3)
        bends: Floats = self._tape.hessian(x * self.units, multipliers * self._weights) * self._bend_weights
        return bends

    @cached_property
    def _bend_weights(self) -> Floats:
        rows, columns = self.hessian_pattern()
        return self.units[rows] * self.units[columns]

    def _record(self, nodes: NDArray[np.intp]) -> None:
        functions = self._functions
        objective = functions.nodes[-1] if functions.has_objective else self._free[0]  # which then weighs nothing
        roots, free = [*nodes.tolist(), int(objective)], self._free.tolist()
        self._tape = _kernel.SparseTape(functions.system, roots, self._point, free, _MOST_GRADIENT_ENTRIES)
        self.rows, self.columns = self._tape.jacobian_pattern()
        self.hessian_cost = self._tape.hessian_cost
        self.spend(10_000 + 10 * self._tape.value_cost + self._tape.jacobian_cost)

    def _binding_rows(self) -> NDArray[np.bool_]:
        """Turns the affine rows of one variable into bounds, and leaves out those that the bounds then imply."""
        count = len(self.lo)
        slopes, values = self._tape.jacobian(self.start), self._tape.values(self.start)[:count]
        is_affine = self._tape.are_affine()[:count].astype(bool) & np.isfinite(values)
        reach = np.minimum(self.bounds[:, 1] - self.bounds[:, 0], _WIDEST)
        entries = np.append(is_affine, False)[self.rows] & (np.abs(slopes) * reach[self.columns] > _THIN)
        rows, columns, slopes = self.rows[entries], self.columns[entries], slopes[entries]
        lengths = np.bincount(rows, minlength=count)
        offsets = values - np.bincount(rows, slopes * self.start[columns], count)

        alone = lengths[rows] == 1
        ends = np.sort([(limit - offsets)[rows[alone]] / slopes[alone] for limit in (self.lo, self.hi)], axis=0)
        lo, hi = self.bounds.T.copy()
        np.maximum.at(lo, columns[alone], ends[0])
        np.minimum.at(hi, columns[alone], ends[1])
        lo = np.minimum(lo, self.bounds[:, 1])
        self.bounds = np.column_stack([lo, np.maximum(lo, hi)])

        terms = np.sort(slopes[:, None] * self.bounds[columns], axis=1)
        least, most = (offsets + np.bincount(rows, side, count) for side in terms.T)
        kept: NDArray[np.bool_] = ~(is_affine & ((lengths <= 1) | ((least >= self.lo) & (most <= self.hi))))
        return kept

    def _scale(self) -> None:
        """A column is measured by its range, or else by its start. Steep rows are flattened."""
        widths, sizes = self.bounds[:, 1] - self.bounds[:, 0], np.maximum(1, np.abs(self.start))
        units = np.where(widths < _WIDEST, np.clip(widths / 4, 1e-2, 1e3 * sizes), sizes)
        self.units: Floats = np.exp2(np.round(np.log2(units)))  # so that no digit is lost
        steepest = np.zeros(len(self.lo) + 1)
        np.maximum.at(steepest, self.rows, np.abs(self._tape.jacobian(self.start)) * self.units[self.columns])
        self._weights = np.maximum(1e-8, _STEEPEST / np.maximum(_STEEPEST, steepest))
        self._weights[-1] *= self.has_objective
        self._entry_weights = self._weights[self.rows] * self.units[self.columns]
        self.start, self.bounds = self.start / self.units, self.bounds / self.units[:, None]
        self.lo, self.hi = self.lo * self._weights[:-1], self.hi * self._weights[:-1]
        self._has_optional_rows = not self._must_be_defined.all()


def _is_wide(bounds: Floats, point: Floats) -> NDArray[np.bool_]:
    return np.asarray(bounds[:, 1] - bounds[:, 0] > _THIN * (1 + np.abs(point)))
