"""Reads the records of a trace file, and checks that they fit together."""

import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

from ..base.errors import InputError
from ..formats.json_text import shown
from ..formats.source import quote
from ..interfaces import events
from ..interfaces.domain import Domain
from ..interfaces.result import BackendStats
from .outline import Outline, Unknown
from .trace import Fixpoints

_T = TypeVar("_T")
_KINDS = {
    name.lower(): kind
    for name, kind in vars(events).items()
    if isinstance(kind, type) and issubclass(kind, events.Event) and kind is not events.Event
}
_NAMES = {str: "a text", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}
_WITHOUT_A_NODE = (events.Found, events.Bounded, events.Omitted, events.Finished)


class TraceReader:
    def __init__(self) -> None:
        self.place = ""  # of what it is reading
        self._is_integer: dict[str, bool] = {}
        self._groups: list[tuple[events.Statement, ...]] = []
        self._readers: dict[str, Callable[[Any], Any]] = {
            "changes": lambda raw: {name: self._change(name, pair) for name, pair in _typed(dict, raw).items()},
            "news": self._domains,
            "declared": _domain,
            "constraints": lambda raw: _at(self._groups, raw),
            "variables": lambda raw: tuple(_typed(str, name) for name in _typed(list, raw)),
            "values": lambda raw: {name: _number(value) for name, value in _typed(dict, raw).items()},
            "backends": lambda raw: {name: self._record(BackendStats, row) for name, row in _typed(dict, raw).items()},
        }

    def read(self, document: dict[str, Any]) -> tuple[Outline, list[events.Event], Fixpoints]:
        unknowns = self._each(document, "variables", self._unknown)
        statements = self._each(document, "statements", lambda raw: self._record(events.Statement, raw))
        if any(statement.number != k for k, statement in enumerate(statements)):
            raise InputError("the statements are not numbered in order")
        self._groups = self._each(document, "groups", lambda raw: tuple(_at(statements, k) for k in _typed(list, raw)))
        nodes: set[int | None] = set()
        listed = self._each(document, "events", lambda raw: self._event(raw, nodes))
        fixpoints = {
            side: None if raw is None else self._domains(raw)
            for side, raw in self._member(document, "fixpoints", dict).items()
        }
        names = [self._member(document, key, str) for key in ("trace", "discrete", "continuous")]
        return Outline(names[0], names[1], names[2], unknowns, statements), listed, fixpoints

    def _member(self, document: dict[str, Any], key: str, kind: type[_T]) -> _T:
        self.place = key
        return _typed(kind, document.get(key))

    def _each(self, document: dict[str, Any], key: str, read: Callable[[Any], _T]) -> list[_T]:
        items = []
        for position, raw in enumerate(self._member(document, key, list)):
            self.place = f"{key}[{position}]"
            items.append(read(raw))
        return items

    def _unknown(self, raw: Any) -> Unknown:
        unknown = self._record(Unknown, raw)
        if unknown.name in self._is_integer:
            raise InputError(f"there are two variables named {quote(unknown.name)}")
        self._is_integer[unknown.name] = unknown.is_integer
        return Unknown(**{**vars(unknown), "declared": unknown.declared._replace(is_integer=unknown.is_integer)})

    def _event(self, raw: Any, nodes: set[int | None]) -> events.Event:
        kind = _typed(str, _typed(dict, raw).get("event"))
        if kind not in _KINDS:
            raise InputError(f"there is no kind of event named {quote(kind)}")
        event: events.Event = self._record(_KINDS[kind], raw)
        if isinstance(event, events.Opening):
            if event.node is None or event.node in nodes or (event.parent is not None and event.parent not in nodes):
                raise InputError("its node must be new, and its parent must have been opened")
            nodes.add(event.node)
        if event.node not in nodes and not (event.node is None and isinstance(event, _WITHOUT_A_NODE)):
            raise InputError(f"its node, {shown(event.node)}, has not been opened")
        if isinstance(event, events.Branched) and len(event.changes) != 1:
            raise InputError("a branch changes exactly one variable")
        return event

    def _record(self, kind: type[_T], raw: Any) -> _T:
        values = {}
        for field in fields(kind):  # type: ignore[arg-type]
            if field.name not in _typed(dict, raw):
                if field.default is None or field.metadata.get("is_optional"):  # a later release added it
                    continue
                raise InputError(f'"{field.name}" is missing')
            try:
                values[field.name] = self._field(field.name, field.type, raw[field.name])
            except InputError as error:
                raise InputError(f'"{field.name}": {error}') from None
        return kind(**values)

    def _field(self, name: str, annotation: Any, raw: Any) -> Any:
        if name in self._readers:
            return self._readers[name](raw)
        plain, *optional = getattr(annotation, "__args__", [annotation])
        if raw is None and optional:
            return None
        return _number(raw) if plain is float else _typed(plain, raw)

    def _change(self, name: str, pair: Any) -> events.Change:
        if len(_typed(list, pair)) != 2:
            raise InputError("expected the domains before and after")
        return events.Change(self._domain_of(name, pair[0]), self._domain_of(name, pair[1]))

    def _domains(self, raw: Any) -> dict[str, Domain]:
        return {name: self._domain_of(name, domain) for name, domain in _typed(dict, raw).items()}

    def _domain_of(self, name: str, raw: Any) -> Domain:
        if name not in self._is_integer:
            raise InputError(f"there is no variable named {quote(name)}")
        return _domain(raw, self._is_integer[name])


def _domain(raw: Any, is_integer: bool = False) -> Domain:
    if len(_typed(list, raw)) < 2 or any(len(_typed(list, hole)) != 2 for hole in raw[2:]):
        raise InputError("a domain is [lo, hi], and then a [lo, hi] for each hole")
    lo = -math.inf if raw[0] is None else float(_number(raw[0]))
    hi = math.inf if raw[1] is None else float(_number(raw[1]))
    return Domain(lo, hi, is_integer, tuple((int(_number(start)), int(_number(end))) for start, end in raw[2:]))


def _typed(kind: type[_T], raw: Any) -> _T:
    if type(raw) is not kind or (kind is int and not 0 <= raw < 2**53):  # type: ignore[operator]
        raise InputError(f"expected {_NAMES[kind]}, found {shown(raw)}")
    return raw


def _number(raw: Any) -> float:
    if type(raw) not in (int, float) or not abs(raw) <= 1.7976931348623157e308:
        raise InputError(f"expected a number, found {shown(raw)}")
    number: float = raw
    return number


def _at(items: list[_T], raw: Any) -> _T:
    position = _typed(int, raw)
    if position >= len(items):
        raise InputError(f"expected a position below {len(items)}, found {raw}")
    return items[position]
