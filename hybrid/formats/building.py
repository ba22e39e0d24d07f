"""What the readers of algebraic formats share in building a Model."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from ..model.computed import unforgiven_number, whole_bound, written
from ..model.constraints import Comparison, Constraint, compare
from ..model.element import select
from ..model.expression import Constant, Expr, Variable, apply, operation, total
from ..model.model import Model
from ..model.numbers import LARGEST_INTEGER, Exact, Number, show
from ..model.sparse import sparse_row
from .limits import require_moderate
from .source import first_few

Limits: TypeAlias = tuple[Exact | None, Exact | None]


def declare(model: Model, name: str, kind: str, bounds: Limits) -> Variable:
    """Bounds that a domain cannot hold, because they cross, are huge or have noise, become constraints."""
    lo, hi = bounds
    if kind == "real":
        return _declare(model, name, kind, lo, hi)
    low, high = whole_bound(lo, is_upper=False), whole_bound(hi, is_upper=True)
    variable = _declare(model, name, kind, lo if low is None else low, hi if high is None else high)
    if (low, high) != (None, None):
        noisy = (None if low is None else lo, None if high is None else hi)
        model.add(*comparisons(variable, noisy), name=f"bounds of {name}")
    return variable


def _declare(model: Model, name: str, kind: str, lo: Exact | None, hi: Exact | None) -> Variable:
    if kind != "real":
        lo, hi = None if lo is None else math.ceil(lo), None if hi is None else math.floor(hi)
    if kind == "boolean":
        lo, hi = max(0, lo or 0), 1 if hi is None else min(1, hi)
        if (lo, hi) == (0, 1):
            return model.boolean(name)
    low, high = lo, hi
    if kind != "real":
        low, high = (
            end if end is not None and -LARGEST_INTEGER <= end <= LARGEST_INTEGER else None for end in (lo, hi)
        )
    if low is not None and high is not None and low > high:
        high = low
    variable = model.real(name, low, high) if kind == "real" else model.integer(name, low, high)
    if (low, high) != (lo, hi):
        left_over = (None if low == lo else lo, None if high == hi else hi)
        model.add(*comparisons(variable, left_over), name=f"bounds of {name}")
    return variable


def comparisons(body: Expr, limits: tuple[Number | None, Number | None]) -> list[Comparison]:
    lo, hi = limits
    if lo is not None and lo == hi:
        return [compare("==", body, written(lo))]
    return [compare(op, body, written(limit)) for op, limit in ((">=", lo), ("<=", hi)) if limit is not None]


def weighted_sum(first: Expr, terms: Iterable[tuple[Constant, Expr]]) -> Expr:
    """`first` plus the terms, without the zeros and ones that files write to fill a place."""
    parts = [] if isinstance(first, Constant) and first.value == 0 else [first]
    listed = [(weight, term) for weight, term in terms if not weight.is_integer or weight.value]
    weights: dict[Expr, Exact] = {term: weight.value for weight, term in listed if type(term) is Variable}
    if not parts and len(weights) == len(listed):
        constants = [weight for weight, _ in listed]
        return sparse_row(weights, next((each.value for each in constants if each.looks_computed), None), constants)
    parts += [term if w.is_integer and w.value == 1 else operation("*", (w, term)) for w, term in listed]
    return total(parts)


def product(first: Expr, *others: Expr) -> Expr:
    for factor in others:
        first = require_moderate(first * factor)
    return first


def extremum(op: str, *args: Expr) -> Expr:
    return apply(op, *args) if len(args) > 1 else args[0]


def signed_power(base: Expr, exponent: Expr) -> Expr:
    """sign(base) * |base| ** exponent."""
    if isinstance(exponent, Constant) and exponent.value > 1:
        return base * abs(base) ** (exponent - 1)  # which needs no case split
    power = abs(base) ** exponent
    return select(base < 0, [power, -power])


def truth(node: Expr) -> Constraint:
    """A number stands for true unless it is 0."""
    return node if isinstance(node, Constraint) else compare("!=", node, 0)


@contextmanager
def naming_rounded_rows(origin: object, model: Model) -> Iterator[None]:
    """Around the building of a model: one warning for all the rows of which `Model.add` would warn."""
    model._warns_of_noise = False
    yield
    model._warns_of_noise = True
    found = {row.name: number for row in model.constraints if (number := unforgiven_number(row))}
    if found:
        rows = first_few([f"{name} ({show(number)})" for name, number in found.items()])
        warnings.warn(
            f"{origin}: a strict or negated comparison of discrete variables is checked exactly, and a number looks "
            f"rounded in {rows}: scale such a constraint to whole numbers",
            stacklevel=3,
        )
