"""A problem's constraints and objective as smooth functions of a point, in plain doubles."""

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from ..compile.compiler import Compiled
from ..interfaces.lp import Floats
from .least_step import Entries

_STRICT_MARGIN = 1e-9  # how far inside a strict limit to aim, relative to its scale


class Functions:
    """Row i asks for `lo[i] <= value[i] <= hi[i]`. The objective, if any, is one more value after the rows."""

    def __init__(self, compiled: Compiled) -> None:
        limits = compiled.limits
        nodes = [limit.node for limit in limits]
        if compiled.objective is not None:
            nodes.append(compiled.definitions[compiled.objective])
        self._kernel = _kernel.PointFunctions(compiled.system, nodes)
        self.system, self.nodes = compiled.system, np.array(nodes, dtype=np.intp)
        self.row_count = len(limits)
        self.has_objective = compiled.objective is not None
        self.scale = np.array([limit.scale for limit in limits])
        self.is_strict = np.array([limit.op in ("<", ">") for limit in limits], dtype=bool)
        value = np.array([limit.value for limit in limits])
        margin = np.where(self.is_strict, _STRICT_MARGIN * np.maximum(self.scale, np.abs(value)), 0)
        self.lo = self._all_lo = np.where([limit.op[0] == "<" for limit in limits], -np.inf, value + margin)
        self.hi = self._all_hi = np.where([limit.op[0] == ">" for limit in limits], np.inf, value - margin)
        self.margin = margin
        self.columns = np.array(self._kernel.columns, dtype=np.intp)
        self.rows = np.repeat(np.arange(len(nodes)), np.diff(self._kernel.starts))
        self._shape = (len(nodes), len(compiled.variables))
        self._conditions = np.array([(i, *limit.when) for i, limit in enumerate(limits) if limit.when], dtype=np.intp)
        self.is_off = np.zeros(len(nodes), dtype=bool)
        self.may_be_undefined = np.array([bool(limit.when and not limit.when[1]) for limit in limits], dtype=bool)
        self.work = 0.0
        self.fill_work: float | None = None  # see `Effort`

    def choose(self, point: Floats) -> None:
        """Switch off the conditional rows that the discrete variables of the point do not ask for."""
        if len(self._conditions):
            rows, variables, values = self._conditions.T
            self.is_off[rows] = np.round(point[variables]) != values
            self.lo = np.where(self.is_off[: self.row_count], -np.inf, self._all_lo)
            self.hi = np.where(self.is_off[: self.row_count], np.inf, self._all_hi)

    def evaluate(self, point: Floats) -> tuple[Floats, Floats]:
        """The values, and the slopes at (`rows`, `columns`), where an infinite slope is just a steep one."""
        self.work += 1000 + self._kernel.cost
        values, slopes = self._kernel.evaluate(point)
        if len(self._conditions):
            # A comparison that must be false may just as well be undefined.
            unwanted = self._conditions[self._conditions[:, 2] == 0, 0]
            undefined = unwanted[~np.isfinite(values[unwanted])]  # log(0) and 1/0 come out infinite
            values[undefined] = np.clip(0.0, self.lo[undefined], self.hi[undefined])
            values[self.is_off] = 0
        if not np.isfinite(slopes).all():
            slopes = np.nan_to_num(slopes, nan=0.0, posinf=1e8, neginf=-1e8)
        return values, slopes

    def excess(self, values: Floats) -> Floats:
        """For each row, how far its value is above (positive) or below its limits."""
        own = values[: self.row_count]
        excess: Floats = own - np.clip(own, self.lo, self.hi)
        return excess

    def magnitudes(self, slopes: Floats, point: Floats) -> Floats:
        """For each row, the size of its terms, which bounds the accuracy that doubles allow it."""
        sizes = np.bincount(self.rows, np.abs(slopes * point[self.columns]), self._shape[0])
        return np.asarray(sizes[: self.row_count], dtype=np.float64)

    def entries(self, slopes: Floats, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Entries:
        """The block of slopes for some rows and columns."""
        row_at, column_at = np.full(self._shape[0], -1), np.full(self._shape[1], -1)
        row_at[rows], column_at[columns] = np.arange(len(rows)), np.arange(len(columns))
        i, j = row_at[self.rows], column_at[self.columns]
        kept = (i >= 0) & (j >= 0)
        return Entries(slopes[kept], i[kept], j[kept])
