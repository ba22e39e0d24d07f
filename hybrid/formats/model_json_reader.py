"""From JSON data to a Model. It goes through the constructors that users call, with their checks."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ..base.errors import InputError
from ..model.array import Array
from ..model.constraints import RELATIONS, Constraint, compare, named
from ..model.element import select
from ..model.expression import DIVISIONS, FUNCTIONS, STEPS, Expr, Variable, apply, constant, pi
from ..model.logic import all_of, any_of, negation
from ..model.model import Model, set_start, softs_of, with_tolerance
from ..model.numbers import Exact, nearest_double
from ..model.sets import SetVariable
from ..model.soft import Soft
from ..model.sparse import as_row
from . import limits
from .json_text import shown
from .model_json_globals import GLOBALS
from .model_json_values import ComputedRatio, expect, field_from, fields_of, number_from

_Node = TypeVar("_Node", bound=Expr)

_ARITIES = {
    **dict.fromkeys((*FUNCTIONS, *STEPS, "neg", "abs"), 1),
    **dict.fromkeys((*DIVISIONS, "-", "*", "**", "atan2"), 2),
}
_FEWEST = {"+": 2, "min": 1, "max": 1}
_LOGIC: dict[str, Callable[..., Constraint]] = {"and": all_of, "or": any_of, "not": negation}
_REQUIRED = ("format", "name", "variables", "nodes", "constraints", "objective")


class DamageError(InputError):
    def __init__(self, cause: str, place: str) -> None:
        super().__init__(f"the model's data is damaged in {place}: {cause}")
        self.cause, self.place = cause, place


class Reader:
    def __init__(self) -> None:
        self._place = "the outer object"
        self._model = Model()
        self._known: list[Expr] = []
        self._starts: dict[Variable, Exact] = {}

    def read(self, data: Mapping[str, Any]) -> Model:
        try:
            self._read(data)
        except (ValueError, TypeError) as error:
            raise DamageError(str(error), self._place) from None
        return self._model

    def _read(self, data: Mapping[str, Any]) -> None:
        sections: dict[str, tuple[Callable[..., None], list[str]]] = {
            "variables": (self._variable, ["name", "kind", "lo", "hi", "values"]),
            "tolerances": (self._tolerance, ["variable", "relative", "absolute"]),
            "start": (self._start, ["variable", "value"]),
            "arrays": (self._array, ["name", "shape"]),
            "sets": (self._set, ["name", "universe"]),
            "nodes": (self._node, ["operation", "arguments", "fields"]),
            "softs": (self._soft, ["cost", "weight", "constraint"]),
        }
        if unknown := [key for key in data if key not in (*_REQUIRED, *sections, "kind")]:
            raise InputError(f"there is no such key as {shown(unknown[0])}")
        if missing := [key for key in _REQUIRED if key not in data]:
            raise InputError(f"the key {shown(missing[0])} is missing")
        self._place = "name"
        self._model.name = expect(str, data["name"])
        for section, (read, layout) in sections.items():
            self._place = section
            for k, entry in enumerate(expect(list, data.get(section, []))):
                self._place = f"{section}[{k}]"
                if len(expect(list, entry)) != len(layout) and (section, len(entry)) != ("nodes", 2):
                    raise InputError(f"expected [{', '.join(layout)}], found a list of {len(entry)}")
                read(*entry)
        set_start(self._model, self._starts)
        self._place = "constraints"
        limits.require(len(expect(list, data["constraints"])), limits.CONSTRAINTS, "constraints")
        self._model._constraints += [self._at(number, Constraint) for number in data["constraints"]]
        if not {soft.tie for soft in softs_of(self._model)} <= set(self._model.constraints):
            raise InputError("a soft constraint is not among them")
        self._place = "objective"
        if (goal := data["objective"]) is not None:
            if len(expect(list, goal)) != 2 or goal[0] not in ("minimize", "maximize"):
                raise InputError('expected null, ["minimize", node] or ["maximize", node]')
            self._model._set_objective(goal[0], self._at(goal[1], Expr))

    def _at(self, number: Any, kind: type[_Node]) -> _Node:
        if type(number) is not int or not 0 <= number < len(self._known):
            raise InputError(f"{shown(number)} is not the number of an earlier node")
        if not isinstance(node := self._known[number], kind):
            raise InputError(f"node {number} is not a {kind.__name__.lower()}")
        return node

    def _named(self, name: str) -> Variable:
        if name not in self._model._variables:
            raise InputError(f"there is no variable named {shown(name)}")
        return self._model._variables[name]

    def _require_new(self, name: Any) -> None:
        if not expect(str, name):
            raise InputError("the name is empty")
        self._model._require_free(name)

    def _variable(self, name: str, kind: str, lo: Any, hi: Any, values: Any) -> None:
        if kind not in ("real", "integer", "boolean") or (kind == "boolean" and (lo, hi, values) != (0, 1, None)):
            raise InputError("it is not a real, an integer, or a boolean from 0 to 1")
        self._require_new(name)
        limits.require(len(self._known) + 1, limits.VARIABLES, "variables")
        low, high = (None if bound is None else number_from(bound) for bound in (lo, hi))
        listed = None
        if values is not None:
            limits.require(len(expect(list, values)), limits.DOMAIN_VALUES, "values in a domain")
            listed = tuple(sorted(set(map(number_from, values))))
        self._model._variables[name] = self._model._variable(kind, name, low, high, listed)
        self._known.append(self._model._variables[name])

    def _tolerance(self, number: int, relative: Any, absolute: Any) -> None:
        tolerance = nearest_double(number_from(relative)), nearest_double(number_from(absolute))
        if min(tolerance) < 0 or tolerance[0] > 1:
            raise InputError("a tolerance cannot be negative, nor a relative one above 1")
        self._known[number] = with_tolerance(self._model, self._at(number, Variable), tolerance)

    def _start(self, number: int, value: Any) -> None:
        self._starts[self._at(number, Variable)] = number_from(value)

    def _array(self, name: str, shape: list[int]) -> None:
        self._require_new(name)
        if len(expect(list, shape)) > 32 or not all(0 <= expect(int, size) <= limits.VARIABLES for size in shape):
            raise InputError("this is not the shape of an array")
        if math.prod(shape) > len(self._known):
            raise InputError("it has more elements than there are variables")
        array = np.empty(shape, dtype=object).view(Array)
        for index in np.ndindex(array.shape) if array.size else ():
            array[index] = self._named(f"{name}[{','.join(map(str, index))}]")
        array.flags.writeable = False
        self._model._arrays[name] = array

    def _set(self, name: str, universe: list[Any]) -> None:
        self._require_new(name)
        values = sorted({expect(int, number_from(value)) for value in expect(list, universe)})
        flags = {value: self._named(f"{name}{{{value}}}") for value in values}
        if any(flag.kind != "boolean" for flag in flags.values()):
            raise InputError("the variable of each element must be a boolean")
        self._model._sets[name] = SetVariable(name, tuple(values), self._model, flags)

    def _soft(self, cost: int, weight: Any, tie: int) -> None:
        if (price := number_from(weight)) < 0:
            raise InputError("the weight cannot be negative")
        self._model._softs.append(Soft(self._at(cost, Variable), price, self._at(tie, Constraint)))

    def _node(self, op: str, numbers: list[int], extra: Any = None) -> None:
        args = [self._at(number, Expr) for number in expect(list, numbers)]
        extra = {} if extra is None else dict(expect(dict, extra))
        name = expect(str, extra.pop("name", ""))
        if isinstance(extra.get("value"), ComputedRatio):
            extra["looks_computed"] = True
        try:
            node = _build(expect(str, op), args, extra)
        except InputError:
            raise
        except (ValueError, TypeError, LookupError, RecursionError):
            node = None
        # A constructor may simplify or sort what it is given. It had no cause to, unless the data was changed.
        if node is None or node.op != op or not _are_same(node.args, args) or not _has_fields(node, extra):
            raise InputError(f"these are not the arguments of {op!r}")
        if name and not isinstance(node, Constraint):
            raise InputError("only a constraint has a name")
        self._known.append(named(node, name) if name and isinstance(node, Constraint) else node)


def _are_same(first: Sequence[Expr], second: Sequence[Expr]) -> bool:
    return len(first) == len(second) and all(map(operator.is_, first, second))


def _has_fields(node: Expr, given: Mapping[str, Any]) -> bool:
    """A number may be spelled in several ways."""
    own = fields_of(node)
    return own == given or (own.keys() == given.keys() and all(field_from(own[k]) == field_from(given[k]) for k in own))


def _build(op: str, args: Sequence[Expr], extra: Mapping[str, Any]) -> Expr:
    if op == "constant":
        made = constant(number_from(extra["value"]))
        return replace(made, looks_computed=True) if "looks_computed" in extra else made
    if op == "pi":
        return pi
    if op == "element":
        return select(args[0], args[1:])
    if op in RELATIONS:
        left, right = args
        return compare(op, left, right)
    if op in _LOGIC:
        return _LOGIC[op](*args)
    if op in GLOBALS:
        return GLOBALS[op](args, **{key: field_from(value) for key, value in extra.items()})
    if _ARITIES.get(op) == len(args) or len(args) >= _FEWEST.get(op, math.inf):
        return as_row(apply(op, *args))
    raise InputError(f"there is no operation {shown(op)} of {len(args)} arguments")
