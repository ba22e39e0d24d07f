"""Reads what follows a variable's name: its type, its domain and its tolerance."""

import math
from collections.abc import Sequence

from ...base.errors import InputError
from ...model.constraints import Constraint
from ...model.expression import Constant, Expr, Variable
from ...model.logic import all_of, any_of
from ...model.model import Model, with_tolerance
from ...model.numbers import nearest_double
from ..building import Limits, comparisons, declare
from .constraints import exact_values, within
from .expressions import Expressions
from .terms import Terms

_Ends = tuple[Expr, Expr]


def read_variable(reader: Expressions, model: Model, name: str) -> Variable:
    tokens = reader.tokens
    if tokens.accept("binary"):
        return model.boolean(name)
    is_integer = tokens.accept("integer")
    is_typed = is_integer or tokens.accept("real")
    tokens.expect("in", "'in'" if is_typed else "'in', 'real', 'integer' or 'binary'")
    start = tokens.at
    if tokens.next not in ("[", "{"):
        raise tokens.expected("a domain such as [0, 1] or {1, 2, 5}")
    is_listed = tokens.accept("{")
    parts = [reader.ends() for _ in tokens.items("}")] if is_listed else [reader.interval()]
    tolerance = _tolerance(reader) if not is_integer and tokens.accept("tol") else None
    with reader.placed(start):
        if is_integer:
            return _integer(reader.terms, model, name, parts)
        if is_listed and (values := exact_values(parts)) is not None:
            return model.real(name, values=values)
        variable = model.real(name, *_hull([reader.terms.bounds(*part) for part in parts]))
    if tolerance is not None:
        variable = with_tolerance(model, variable, tolerance)
    if is_listed:
        _require_any(model, variable, [within(variable, *part) for part in parts])
    return variable


def _tolerance(reader: Expressions) -> tuple[float, float]:
    values = []
    reader.tokens.expect("(")
    for wanted, most, closer in (
        ("a relative tolerance from 0 to 1", 1, ","),
        ("an absolute tolerance of 0 or more", math.inf, ")"),
    ):
        start, value = reader.tokens.at, reader.constant()
        if not (isinstance(value, Constant) and 0 <= value.value <= most):
            raise reader.tokens.error(f"expected {wanted}, found {value}", start)
        values.append(nearest_double(value.value))
        reader.tokens.expect(closer)
    return values[0], values[1]


def _integer(terms: Terms, model: Model, name: str, parts: list[_Ends]) -> Variable:
    if len(parts) == 1 and any(end.computed_float is not None for end in parts[0]):
        return declare(model, name, "integer", terms.bounds(*parts[0]))
    ranges: list[Limits] = []
    for part in parts:
        lo, hi = terms.bounds(*part)
        lo, hi = None if lo is None else math.ceil(lo), None if hi is None else math.floor(hi)
        if lo is None or hi is None or lo <= hi:
            ranges.append((lo, hi))
    if not ranges:
        raise InputError(f"the domain of {name!r} holds no integer")
    values = [lo for lo, hi in ranges if lo is not None and lo == hi]
    if len(values) == len(ranges) > 1:
        return model.integer(name, values=values)
    variable = declare(model, name, "integer", _hull(ranges))
    if len(ranges) > 1:
        _require_any(model, variable, [comparisons(variable, limits) for limits in ranges])
    return variable


def _require_any(model: Model, variable: Variable, options: Sequence[Sequence[Constraint]]) -> None:
    model.add(any_of(map(all_of, options)), name=f"domain of {variable.name}")


def _hull(ranges: Sequence[Limits]) -> Limits:
    lows, highs = [lo for lo, _ in ranges if lo is not None], [hi for _, hi in ranges if hi is not None]
    return min(lows) if len(lows) == len(ranges) else None, max(highs) if len(highs) == len(ranges) else None
