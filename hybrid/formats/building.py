"""What the readers of algebraic formats share in building a Model."""

import gc
import math
import warnings
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TypeAlias

from ..model.constraints import Comparison, Constraint, compare
from ..model.element import select
from ..model.expression import Constant, Expr, Variable, apply, operation, total
from ..model.logic import Logic
from ..model.model import Model
from ..model.numbers import LARGEST_INTEGER, Exact, Number, is_near_simple_fraction, nearest_double, show
from ..model.walk import bottom_up
from .limits import require_moderate
from .source import Source

Limits: TypeAlias = tuple[Exact | None, Exact | None]


@contextmanager
def without_collection() -> Iterator[None]:
    """A reader makes millions of objects and no garbage cycles. Searching for some takes a third of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def declare(model: Model, name: str, kind: str, bounds: Limits) -> Variable:
    """Bounds that a domain cannot hold, because they cross or are huge, become constraints."""
    lo, hi = bounds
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
        return [compare("==", body, lo)]
    return [compare(op, body, limit) for op, limit in ((">=", lo), ("<=", hi)) if limit is not None]


def weighted_sum(first: Expr, terms: Iterable[tuple[Constant, Expr]]) -> Expr:
    """`first` plus the terms, without the zeros and ones that files write to fill a place."""
    parts = [] if isinstance(first, Constant) and first.value == 0 else [first]
    for weight, term in terms:
        if not weight.is_integer or weight.value not in (0, 1):
            parts.append(operation("*", (weight, term)))
        elif weight.value:
            parts.append(term)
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


def warn_of_rounded_numbers(source: Source, model: Model, written: Container[Exact]) -> None:
    """A comparison on discrete variables gets no tolerance, so 0.3333333333333333 * i >= 1 fails at i = 3.

    `written` holds the numbers of the file, as against those that were computed from them.
    """
    seen: tuple[set[Expr], set[Expr]] = (set(), set())
    for name, comparison in _exact_comparisons(model):
        is_equality = comparison.op == "=="
        for node in bottom_up(comparison.args, known=seen[is_equality]):
            seen[is_equality].add(node)
            if not isinstance(node, Constant) or node.is_integer:
                continue
            looks_rounded = is_near_simple_fraction(node.value) or (is_equality and _is_long(node.value))
            if looks_rounded and node.value in written:
                warnings.warn(
                    f"{source.path}: {name} compares discrete variables, so it is checked exactly, "
                    f"and {show(node.value)} looks rounded: scale the constraint to whole numbers",
                    stacklevel=2,
                )
                return


def _exact_comparisons(model: Model) -> Iterator[tuple[str, Comparison]]:
    seen: set[Expr] = set()
    for constraint in model.constraints:
        for part in bottom_up([constraint], known=seen, enter=lambda node: isinstance(node, Logic)):
            seen.add(part)
            if isinstance(part, Comparison) and part.is_exact:
                yield constraint.name, part


def _is_long(value: Exact) -> bool:
    """Whether it takes 16 digits or more to write it exactly."""
    return Fraction(f"{nearest_double(value):.15g}") != value
