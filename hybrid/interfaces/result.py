"""The answer to a solve."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from ..base import plugins
from ..base.actors import SEARCH
from ..base.errors import InputError
from ..model.check import exact_value, value_at
from ..model.expression import Expr, Variable, as_expr
from ..model.model import Model, sets_of, softs_of
from ..model.numbers import Exact, nearest_double
from ..model.sets import SetVariable, set_point
from ..model.twins import twin_in
from ..model.walk import variables_of


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    COMPLETE = "complete"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"


Box = dict[str, tuple[float, float]]
ShownBox = dict[str, tuple[Any, Any]]  # a set's two ends are the values that it must hold, and those that it may


@dataclass(frozen=True, eq=False)
class Solution:
    """A point that passed the check, or that is `proved`: an exact solution exists in `box`."""

    values: dict[str, Any]  # numbers; for a set, a sorted list
    box: ShownBox = field(repr=False)
    proved: bool
    _model: Model = field(repr=False)
    unique: bool = field(default=False, repr=False)  # it is proved, and so is that `box` holds no other solution
    found_by: str = field(default=SEARCH, repr=False)  # a leaf of the search, "start", or a heuristic's name

    @property
    def gave_way(self) -> dict[str, int]:
        """The name and the cost, before weighting, of each soft constraint that is violated."""
        return {soft.cost.name: cost for soft in softs_of(self._model) if (cost := self.values.get(soft.cost.name))}

    def __getitem__(self, key: Any) -> Any:
        """The value of a variable, a name or an expression; for an array of them, a NumPy array. A set is a list."""
        if isinstance(key, str):
            key = self._model[key]
        if isinstance(key, np.ndarray | list | tuple):
            terms = np.asarray(key, dtype=object)
            if any(isinstance(term, SetVariable) for term in terms.flat):
                return [self[part] for part in key]
            return np.array([self[term] for term in terms.flat]).reshape(terms.shape)
        asked = twin_in(self._model, key if isinstance(key, SetVariable) else as_expr(key))
        if isinstance(asked, Variable | SetVariable) and asked.name in self.values:
            return self.values[asked.name]
        if isinstance(asked, SetVariable):
            raise InputError(f"{asked} was declared after the solve")
        return self._evaluate(asked)

    def _repr_html_(self) -> str:
        return str(plugins.service("solution-html")(self))

    def _evaluate(self, expr: Expr) -> int | float:
        model, point = self._model, self._point
        if late := [variable for variable in variables_of(expr) if variable not in point]:
            raise InputError(f"{late[0]} was declared after the solve")

        def is_known(root: Expr) -> bool:
            return all(variable in point for variable in variables_of(root))

        is_unchanged = len(point) == len(model.variables)
        value = value_at(expr, point, filter(is_known, model.constraints), model.objective if is_unchanged else None)
        if value is None:
            raise InputError(f"{expr} is undefined at this solution")
        return int(value) if expr.is_integer else nearest_double(value)

    @cached_property
    def _point(self) -> dict[Variable, Exact]:
        """The model may have grown since the solve."""
        values = self.values
        point = {v: exact_value(v, values[v.name]) for v in self._model.variables if v.name in values}
        for declared in sets_of(self._model):
            if declared.name in values:
                point |= set_point(declared, values[declared.name])
        return point


@dataclass
class BackendStats:
    """What one back-end did: how often it was called, how many domains it narrowed, how many boxes it refuted."""

    calls: int = 0
    narrowings: int = 0
    refutations: int = 0
    seconds: float = 0.0
    work: float = 0.0  # its cost as a count that is the same in every run; a unit takes about 10 ns
    solutions: int = field(default=0, metadata={"is_optional": True})  # the calls that found a better one


@dataclass(frozen=True, eq=False)
class Result:
    """What a solve found. `objective` and `bound` are None where they are infinite or unknown."""

    status: Status
    objective: float | None
    bound: float | None
    solutions: list[Solution]  # the best first
    undecided: list[ShownBox]
    trusts: list[str]
    backends: dict[str, BackendStats]
    strategy: str
    reason: str  # why it was that strategy
    seconds: float
    nodes: int
    splits: int
    stopped: str | None = (
        None  # why the search ended early: "time limit", "interrupted", "too many boxes" or "continuum"
    )
    ray: dict[str, int] | None = None  # with `unbounded`, the nonzero entries of the direction
    slack: float = 0.0  # by which the constraints on reals were widened
    _sense: str | None = field(default=None, repr=False)  # says which way to round the bound for display

    def __getitem__(self, key: Any) -> Any:
        """The value of a variable, a name, an expression or an array in the best solution."""
        if not self.solutions:
            raise LookupError(f"there is no solution to read: the status is {self.status}")
        return self.solutions[0][key]

    @property
    def gave_way(self) -> dict[str, int]:
        """The soft constraints that the best solution violates, with their costs. Empty without a solution."""
        return self.solutions[0].gave_way if self.solutions else {}

    def __repr__(self) -> str:
        goal = (
            "" if self.objective is None and self.bound is None else f", objective {self.objective}, bound {self.bound}"
        )
        return f"<Result {self.status}{goal}, {len(self.solutions)} solution(s), {self.seconds:.3g} s>"

    def _repr_html_(self) -> str:
        return str(plugins.service("result-html")(self, self._sense))
