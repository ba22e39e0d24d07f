"""The model: variables, constraints and an objective."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count, product
from pathlib import Path
from typing import Any, TypeAlias, overload

import numpy as np

from ..base import plugins
from ..base.collector import without_collection
from ..base.errors import InputError
from .array import Array, as_objects, flatten
from .computed import unforgiven_number, whole_bound, written
from .constraints import Constraint, compare, named
from .expression import Expr, Operand, Variable, as_expr, total, variable
from .globals import arguments
from .globals.pieces import count_between
from .logic import Constraints, all_of, as_constraint
from .named_arrays import NamedArrays
from .numbers import LARGEST_INTEGER, Exact, Number, exact, is_infinite, magnitude, show
from .sets import SetVariable
from .soft import Soft, largest_cost, tie
from .walk import variables_of

Shape: TypeAlias = int | tuple[int, ...]
Bound: TypeAlias = Number | None
Bounds: TypeAlias = "Bound | Iterable[Bounds]"
Values: TypeAlias = Iterable[Number] | None


class Model:
    """A problem to solve. Solving never changes it, so it can be extended and solved again."""

    def __init__(self, name: str = "model") -> None:
        self.name = name
        self._lineage = os.urandom(16)  # the same in its copies, whose results therefore answer for its variables
        self._variables: dict[str, Variable] = {}
        self._arrays = NamedArrays()
        self._sets: dict[str, SetVariable] = {}
        self._constraints: list[Constraint] = []
        self._softs: list[Soft] = []
        self._violation: Expr | None = None  # built when first asked for
        self._objective: Expr | None = None
        self._sense: str | None = None
        self._start: dict[Variable, Exact] = {}
        self._warns_of_noise = True  # a reader gives one warning for all rows

    @property
    def variables(self) -> tuple[Variable, ...]:
        """Every scalar variable, array elements and the booleans behind sets included, in the order declared."""
        return tuple(self._variables.values())

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        return tuple(self._constraints)

    @property
    def objective(self) -> Expr | None:
        """With soft constraints and no objective of its own, a model minimises `violation`."""
        return self.violation if self._objective is None and self._softs else self._objective

    @property
    def sense(self) -> str | None:
        """The word "minimize" or "maximize", or None without an objective."""
        return self._sense or ("minimize" if self._softs else None)

    @property
    def violation(self) -> Expr:
        """The weighted total of the costs of the soft constraints so far."""
        if self._violation is None:
            self._violation = total(s.cost if s.weight == 1 else s.weight * s.cost for s in self._softs)
        return self._violation

    def __getitem__(self, name: str) -> Any:
        """The variable, array or set of that name."""
        if name in self._sets:
            return self._sets[name]
        if name in self._arrays:
            return self._arrays[name]
        if name not in self._variables:
            raise KeyError(f"model {self.name!r} has no variable named {name!r}")
        return self._variables[name]

    def __repr__(self) -> str:
        goal = f", {self.sense} {self.objective}" if self.sense else ""
        return f"<Model {self.name!r}: {len(self._variables)} variables, {len(self._constraints)} constraints{goal}>"

    def _repr_html_(self) -> str:
        return str(plugins.service("model-html")(self))

    @overload
    def real(self, name: str, lo: Bound = None, hi: Bound = None, *, values: Values = None) -> Variable: ...
    @overload
    def real(
        self, name: str, lo: Bounds = None, hi: Bounds = None, *, values: Values = None, shape: Shape
    ) -> Array: ...
    def real(
        self, name: str, lo: Bounds = None, hi: Bounds = None, *, values: Values = None, shape: Shape | None = None
    ) -> Variable | Array:
        """A real variable, or an array of them. With `values` it takes only those."""
        return self._declare("real", name, lo, hi, values, shape)

    @overload
    def integer(self, name: str, lo: Bound = None, hi: Bound = None, *, values: Values = None) -> Variable: ...
    @overload
    def integer(
        self, name: str, lo: Bounds = None, hi: Bounds = None, *, values: Values = None, shape: Shape
    ) -> Array: ...
    def integer(
        self, name: str, lo: Bounds = None, hi: Bounds = None, *, values: Values = None, shape: Shape | None = None
    ) -> Variable | Array:
        """An integer variable, or an array of them. With `values` it takes only those."""
        return self._declare("integer", name, lo, hi, values, shape)

    @overload
    def boolean(self, name: str) -> Variable: ...
    @overload
    def boolean(self, name: str, *, shape: Shape) -> Array: ...
    def boolean(self, name: str, *, shape: Shape | None = None) -> Variable | Array:
        """A variable that is 0 or 1, or an array of them."""
        return self._declare("boolean", name, 0, 1, None, shape)

    def set(
        self, name: str, universe: Iterable[int], *, size: Operand | tuple[Operand, Operand] | None = None
    ) -> SetVariable:
        """An unknown subset of the integers in `universe`. `size` is a number, an expression or (least, most)."""
        self._require_name("set", name)
        where = f"set {name!r}"
        values = sorted({arguments.integer(where, value) for value in arguments.items(where, "its universe", universe)})
        flags = {value: variable(self, f"{name}{{{value}}}", "boolean", 0, 1) for value in values}
        for flag in flags.values():
            self._require_free(flag.name)
        if size is not None:
            least, most = arguments.limits(where, size)
            self.add(count_between(least, list(flags.values()), most), name=f"{name}.size")
        self._variables.update((flag.name, flag) for flag in flags.values())
        self._sets[name] = SetVariable(name, tuple(values), self, flags)
        return self._sets[name]

    def add(self, *constraints: Constraints, name: str | None = None) -> None:
        """Require constraints, given one by one or in arrays, lists and generators. `name` labels them in reports."""
        if len(constraints) == 1 and isinstance(constraints[0], Constraint):
            accepted = [named(self._as_constraint(constraints[0]), name or f"c{len(self._constraints)}")]
        else:
            with without_collection():
                accepted = [self._as_constraint(item) for item in flatten(constraints)]
                first = len(self._constraints)  # a generator may have added some of its own
                for k, constraint in enumerate(accepted):
                    accepted[k] = named(constraint, name or f"c{first + k}")
        for constraint in accepted:
            self._warn_of_noise(constraint)
        self._constraints += accepted

    def soft(self, constraint: Constraints, weight: Number = 1, name: str | None = None) -> Variable:
        """A constraint that may give way. Returns its cost, a new variable: 0 where it holds, and else 1.

        For `soft_all_different` the cost is its measure. `violation` adds up weight * cost.
        """
        wish, price = self._as_constraint(all_of(constraint)), arguments.number("soft", weight)
        if price < 0:
            raise InputError(f"soft: the weight cannot be negative, got {show(price)}")
        self._warn_of_noise(wish)
        if name is None:
            name = next(free for k in count(len(self._softs)) if self._is_free(free := f"soft{k}"))
        most = largest_cost(wish)
        cost = self.boolean(name) if most == 1 else self.integer(name, 0, most)
        self._constraints.append(replace(tie(wish, cost), name=name))
        self._softs.append(Soft(cost, price, self._constraints[-1]))
        self._violation = None
        return cost

    def minimize(self, objective: Operand) -> None:
        """Set the objective, in place of any earlier one."""
        self._set_objective("minimize", objective)

    def maximize(self, objective: Operand) -> None:
        """Set the objective, in place of any earlier one."""
        self._set_objective("maximize", objective)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it as .nl, .rp or .json, by the name's end, which .gz, .bz2 or .xz may follow. JSON holds any model."""
        plugins.service("write-model")(self, Path(path))

    def _set_objective(self, sense: str, objective: Operand) -> None:
        if isinstance(objective, np.ndarray):
            raise TypeError(f"the objective must be one expression, not an array: write {sense}(array.sum())")
        expr = as_expr(objective)
        self._require_own(expr)
        self._objective, self._sense = expr, sense

    def _warn_of_noise(self, constraint: Constraint) -> None:
        if self._warns_of_noise and constraint.computed_float is not None and (found := unforgiven_number(constraint)):
            warnings.warn(
                f"{constraint} has a strict or negated comparison, which is checked exactly, and {show(found)} looks "
                "like a rounded result: write it as a fractions.Fraction, such as Fraction(1, 3) for 1/3",
                stacklevel=3,
            )

    def _as_constraint(self, item: object) -> Constraint:
        constraint = as_constraint(item)
        self._require_own(constraint)
        return constraint

    def _require_own(self, expr: Expr) -> None:
        if expr.owner is not None and expr.owner is not self:
            raise InputError(
                f"variable {variables_of(expr)[0]} belongs to another model than {self.name!r}: "
                "create it on this one, with its real() or integer()"
            )

    def _declare(
        self, kind: str, name: str, lo: Bounds, hi: Bounds, values: Values, shape: Shape | None
    ) -> Variable | Array:
        self._require_name(kind, name)
        rows: list[Constraint] = []
        try:
            listed = None if values is None else tuple(sorted({exact(value) for value in values}))
            if shape is None:
                if hasattr(lo, "__iter__") or hasattr(hi, "__iter__"):
                    raise InputError("its bounds must be numbers; write shape=... for an array, values=... for a list")
                self._variables[name] = single = self._bounded(kind, name, (lo, hi), listed, rows)
                self._constraints += rows
                return single
            array = np.empty(shape, dtype=object).view(Array)
            lows, highs = (np.broadcast_to(as_objects(bound), array.shape) for bound in (lo, hi))
            labels = (f"{name}[{','.join(index)}]" for index in product(*(map(str, range(n)) for n in array.shape)))
            elements = []
            for label, ends in zip(labels, zip(lows.flat, highs.flat, strict=True), strict=True):
                self._require_free(label)
                elements.append(self._bounded(kind, label, ends, listed, rows))
            array[...] = np.fromiter(elements, object, len(elements)).reshape(array.shape)
        except ValueError as error:
            raise InputError(f"variable {name!r}: {error}") from None
        array.flags.writeable = False
        self._arrays[name] = array
        self._variables.update((element.name, element) for element in elements)
        self._constraints += rows
        return array

    def _bounded(
        self, kind: str, name: str, ends: tuple[Bound, Bound], values: tuple[Exact, ...] | None, rows: list[Constraint]
    ) -> Variable:
        """A computed bound that just shuts an integer out joins `rows`, where its noise is forgiven."""
        lo, hi = ends
        if kind == "real":
            return self._variable(kind, name, lo, hi, values)
        low, high = whole_bound(lo, is_upper=False), whole_bound(hi, is_upper=True)
        made = self._variable(kind, name, lo if low is None else low, hi if high is None else high, values)
        for op, end, whole in ((">=", lo, low), ("<=", hi, high)):
            if end is not None and whole is not None:
                rows.append(compare(op, made, written(end), f"bounds of {name}"))
        return made

    def _require_name(self, kind: str, name: str) -> None:
        if not isinstance(name, str) or not name:
            raise TypeError(f'a variable needs a name first, as in model.{kind}("x"); got {name!r}')
        self._require_free(name)

    def _is_free(self, name: str) -> bool:
        return not (name in self._variables or name in self._arrays or name in self._sets)

    def _require_free(self, name: str) -> None:
        if not self._is_free(name):
            raise InputError(f"model {self.name!r} already has a variable named {name!r}: choose another name")

    def _variable(self, kind: str, name: str, lo: Bound, hi: Bound, values: tuple[Exact, ...] | None) -> Variable:
        low = lo if lo is None or type(lo) is int else None if is_infinite(lo) and lo < 0 else exact(lo)
        high = hi if hi is None or type(hi) is int else None if is_infinite(hi) and hi > 0 else exact(hi)
        if low is not None and high is not None and low > high:
            raise InputError(f"its lower bound {show(low)} is above its upper bound {show(high)}")
        if values is not None:
            if kind != "real" and (broken := [value for value in values if not isinstance(value, int)]):
                raise InputError(f"{show(broken[0])} is not an integer: write model.real(..., values=...)")
            values = tuple(v for v in values if (low is None or v >= low) and (high is None or v <= high))
            if not values:
                raise InputError("it has no value to take")
            low, high = values[0], values[-1]
        elif kind != "real":
            low = None if low is None else math.ceil(low)
            high = None if high is None else math.floor(high)
            if low is not None and high is not None and low > high:
                raise InputError(f"there is no integer between {lo} and {hi}")
        made = variable(self, name, kind, low, high, values)
        if made.is_discrete and any(bound is not None and magnitude(bound) > LARGEST_INTEGER for bound in (low, high)):
            raise InputError("a discrete domain cannot reach beyond ±2**53: leave the bound out, or rescale")
        return made


def require_model(model: object) -> None:
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model, got {model!r}: hybrid.read gives that of a file or a built-in problem")


def sets_of(model: Model) -> Collection[SetVariable]:
    return model._sets.values()


def softs_of(model: Model) -> Sequence[Soft]:
    return model._softs


def start_of(model: Model) -> Mapping[Variable, Exact]:
    """Where to look for a solution first. It may lack variables, and break bounds and constraints."""
    return model._start


def set_start(model: Model, values: Mapping[Variable, Exact]) -> None:
    model._start = dict(values)


def with_tolerance(model: Model, declared: Variable, tolerance: tuple[float, float]) -> Variable:
    """Puts a copy with that tolerance in the place of a scalar variable that nothing uses yet."""
    model._variables[declared.name] = copy = replace(declared, tolerance=tolerance)
    return copy
