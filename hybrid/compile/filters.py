"""Hands global constraints to the kernel's finite-domain filters."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from .. import _kernel
from ..base.checkpoint import paced
from ..interfaces.options import Options
from ..model.constraints import Constraint
from ..model.expression import Expr, Variable
from ..model.globals.all_different import AllDifferent
from ..model.globals.cardinality import GlobalCardinality
from ..model.globals.table import Table
from ..model.numbers import Exact, double_above, double_below
from ..presolve.all_different import Hull
from ..presolve.naming import as_shifted_variable
from .origins import Origins

_Term = tuple[int, int]  # the position of a variable, and an offset

_STRENGTHS = {
    "auto": _kernel.Strength.MATCHING,
    "matching": _kernel.Strength.MATCHING,
    "bounds": _kernel.Strength.INTERVALS,
    "cardinality": _kernel.Strength.UNION_COUNT,
}


class _Filter(NamedTuple):
    listed: Callable[[Any], Iterable[Exact] | None]  # the values that the kernel must list, if any
    add: Callable[[_kernel.System, list[_Term], Any, Origins, Options | None], None]


def has_filter(constraint: Constraint, options: Options | None = None) -> bool:
    """Whether the kernel takes the constraint, once each argument is an integer variable plus a whole constant."""
    if (found := _FILTERS.get(type(constraint))) is None:
        return False
    values = found.listed(constraint)
    return values is None or _are_moderate(constraint.args, values)


def add_filter(
    system: _kernel.System,
    position: Mapping[Variable, int],
    constraint: Constraint,
    origins: Origins,
    options: Options | None,
) -> None:
    terms = [(position[variable], offset) for variable, offset in _shifted(constraint.args)]
    assert len(terms) == len(constraint.args)
    _FILTERS[type(constraint)].add(system, terms, constraint, origins, options)


def _all_different(
    system: _kernel.System, terms: list[_Term], constraint: AllDifferent, origins: Origins, options: Options | None
) -> None:
    exceptions = [value for value in constraint.exceptions if isinstance(value, int)]
    treatment = options.all_different if options else Options.all_different
    system.require_all_different(terms, exceptions, _STRENGTHS[treatment])
    origins.all_different.append(constraint)
    _add_twins(system, terms, exceptions)
    origins.tables += [constraint] * (len(terms) - len(set(terms)))


def _cardinality(
    system: _kernel.System, terms: list[_Term], constraint: GlobalCardinality, origins: Origins, _: object
) -> None:
    size, middle = len(constraint.terms), len(constraint.terms) + len(constraint.counted)
    system.require_cardinality(
        terms[:size], constraint.counted, terms[size:middle], terms[middle:], constraint.is_closed
    )
    origins.cardinalities.append(constraint)


def _table(system: _kernel.System, terms: list[_Term], constraint: Table, origins: Origins, _: object) -> None:
    _add_table(system, terms, constraint.rows, constraint.is_allowed)
    origins.tables.append(constraint)


def _hull(system: _kernel.System, terms: list[_Term], constraint: Hull, origins: Origins, _: object) -> None:
    system.require_hull(terms, [(double_below(_whole(lo)), double_above(_whole(hi))) for lo, hi in constraint.sums])
    origins.hulls.append(constraint)


_FILTERS: dict[type, _Filter] = {
    AllDifferent: _Filter(lambda constraint: constraint.exceptions or None, _all_different),
    GlobalCardinality: _Filter(lambda constraint: constraint.counted, _cardinality),
    Table: _Filter(lambda constraint: chain.from_iterable(paced(constraint.rows)), _table),
    Hull: _Filter(lambda _: None, _hull),
}


def _add_twins(system: _kernel.System, terms: list[_Term], exceptions: list[int]) -> None:
    """A term that occurs twice must take an exception. A matching cannot see that, and would try every value."""
    seen: set[_Term] = set()
    for term in terms:
        if term in seen:
            _add_table(system, [term], [(value,) for value in exceptions], True)
        seen.add(term)


def _add_table(system: _kernel.System, terms: list[_Term], rows: Iterable[Sequence[Exact]], is_allowed: bool) -> None:
    """States it on distinct variables without offsets, which leaves out the rows that can never match."""
    variables = list(dict.fromkeys(variable for variable, _ in terms))
    matchable = []
    for row in paced(rows):
        values: dict[int, int] = {}
        if all(
            isinstance(value, int) and values.setdefault(variable, value - offset) == value - offset
            for (variable, offset), value in zip(terms, row, strict=True)
        ):
            matchable.append(list(values.values()))
    system.require_table(variables, matchable, is_allowed)


def _shifted(args: Sequence[Expr]) -> list[tuple[Variable, int]]:
    return [shifted for arg in args if (shifted := as_shifted_variable(arg))]


def _are_moderate(args: Sequence[Expr], values: Iterable[Exact]) -> bool:
    offsets = (offset for _, offset in _shifted(args))
    limit = _kernel.LARGEST_LISTED
    return all(-limit <= number <= limit for number in chain(offsets, values))


def _whole(end: float) -> int | None:
    return end if isinstance(end, int) else None
