"""Set variables. Each is one hidden boolean for each value of its universe, so the solver never sees a set."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias, TypeVar

from ..base.errors import InputError
from .array import broadcast
from .constraints import Constraint, compare
from .element import position, select
from .expression import Constant, Expr, Operand, Variable, constant, total, variable
from .globals import arguments
from .logic import all_of, any_of, as_constraint
from .numbers import Exact

SetLike: TypeAlias = "SetVariable | Iterable[int]"
_Entry = TypeVar("_Entry")
_Folded = TypeVar("_Folded")


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class SetVariable:
    """An unknown subset of `universe`. `==`, `!=`, `<=` (subset) and `>=` compare it with a set, known or not."""

    name: str
    universe: tuple[int, ...]  # sorted
    owner: object
    _flags: dict[int, Variable]

    __hash__ = object.__hash__

    @property
    def size(self) -> Expr:
        """The number of its elements."""
        return total(self._flags.values())

    def contains(self, value: Operand | Iterable[Operand]) -> Any:
        """The constraint that the value, a number or an expression, is in the set. On an array, one for each value."""
        return broadcast(self._contains, value)

    def _contains(self, value: Operand) -> Constraint:
        term = arguments.term(f"{self.name}.contains", value)
        if isinstance(term, Constant):
            return as_constraint(term.value in self._flags and self._flags[int(term.value)])
        if term.is_integer and self.universe:
            return compare("==", select(position(term, self.universe), self._flags.values()), 1)
        return any_of(all_of(compare("==", term, member), flag) for member, flag in self._flags.items())

    def __eq__(self, other: SetLike) -> Constraint:  # type: ignore[override]
        return self._compare("==", other)

    def __ne__(self, other: SetLike) -> Constraint:  # type: ignore[override]
        return ~self._compare("==", other)

    def __le__(self, other: SetLike) -> Constraint:
        return self._compare("<=", other)

    def __ge__(self, other: SetLike) -> Constraint:
        return self._compare(">=", other)

    def _compare(self, op: str, other: SetLike) -> Constraint:
        theirs = _flags_of(f"{self.name} {op} ...", other)
        values = sorted(self._flags.keys() | theirs.keys())
        return all_of(compare(op, self._flags.get(value, 0), theirs.get(value, 0)) for value in values)

    def __contains__(self, value: object) -> NoReturn:
        raise TypeError(f"{self.name} has no elements until the model is solved: write {self.name}.contains({value})")

    def __bool__(self) -> NoReturn:
        raise TypeError(f"{self.name} has no value until the model is solved: read it from a result, as in result[s]")

    def __repr__(self) -> str:
        return self.name


def flags(of: SetVariable) -> Mapping[int, Variable]:
    """The hidden boolean of each value, which is 1 where the value is in the set."""
    return of._flags


def disjoint(*sets: SetLike | Iterable[SetLike]) -> Constraint:
    """No value is in two of the sets. Takes them one by one or in lists, set variables or known sets."""
    holders = _holders("disjoint", sets)
    return all_of(compare("<=", total(held), 1) for held in holders.values() if len(held) > 1)


def partition(sets: Iterable[SetLike], universe: SetLike) -> Constraint:
    """Each value of `universe` is in exactly one of the sets, and no other value is in any. A set may be empty."""
    holders, whole = _holders("partition", [sets]), _flags_of("partition", universe)
    values = sorted(holders.keys() | whole.keys())
    return all_of(compare("==", total(holders.get(value, ())), whole.get(value, 0)) for value in values)


def names_of_flags(sets: Collection[SetVariable]) -> dict[str, str]:
    """For the name of each hidden boolean, that of its set."""
    return {flag.name: s.name for s in sets for flag in s._flags.values()}


def fold(
    sets: Collection[SetVariable], entries: Mapping[str, _Entry], gather: Callable[[dict[int, _Entry]], _Folded]
) -> dict[str, _Entry | _Folded]:
    """The entries by variable name, with those of each set's booleans gathered into one under the set's name."""
    gathered = {s.name: gather({value: entries[flag.name] for value, flag in s._flags.items()}) for s in sets}
    set_of = names_of_flags(sets)
    folded: dict[str, _Entry | _Folded] = {set_of.get(name, name): entry for name, entry in entries.items()}
    folded.update(gathered)
    return folded


def set_point(declared: SetVariable, given: Any) -> dict[Variable, Exact]:
    """The value of each hidden boolean. An element outside the universe shows as a variable outside its domain."""
    chosen = _flags_of(f"set {declared.name!r}", given).keys()
    point: dict[Variable, Exact] = {flag: int(value in chosen) for value, flag in declared._flags.items()}
    for stray in chosen - declared._flags.keys():
        point[variable(declared.owner, declared.name, "integer", None, None, declared.universe)] = stray
    return point


def members(chosen: Mapping[int, float]) -> list[int]:
    return [value for value, is_in in chosen.items() if is_in]


def member_bounds(ranges: Mapping[int, Any]) -> tuple[list[int], list[int]]:
    """The values that must be in a set and those that may be, from the (lo, hi) of each one's boolean."""
    return [v for v, ends in ranges.items() if ends[0] > 0], [v for v, ends in ranges.items() if ends[1] > 0]


def _flags_of(where: str, given: Any) -> Mapping[int, Expr]:
    if isinstance(given, SetVariable):
        return given._flags
    return {arguments.integer(where, value): constant(1) for value in arguments.items(where, "a known set", given)}


def _holders(where: str, groups: Iterable[Any]) -> dict[int, list[Expr]]:
    """For each value, the flags of the sets that might hold it."""
    holders: dict[int, list[Expr]] = {}
    for given in _each_set(where, groups):
        for value, flag in _flags_of(where, given).items():
            holders.setdefault(value, []).append(flag)
    return holders


def _each_set(where: str, groups: Iterable[Any]) -> Iterator[SetLike]:
    for group in groups:
        if isinstance(group, SetVariable):
            yield group
        elif not isinstance(group, Iterable):
            raise InputError(f"{where}: expected sets, got {group!r}")
        else:
            listed = list(group)
            is_nested = any(isinstance(item, SetVariable | Iterable) for item in listed)
            yield from listed if is_nested else [listed]
