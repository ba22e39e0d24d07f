"""A trace as JSON. Each record has the fields of its class, and an event also the name of that."""

import json
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

from ..base.errors import InputError
from ..formats.json_text import parse_json, shown
from ..formats.source import Source
from ..interfaces import events
from ..interfaces.domain import Domain
from .outline import Outline
from .trace import Fixpoints
from .trace_reader import TraceReader

FORMAT = 1


def trace_to_json(outline: Outline, listed: Sequence[events.Event], fixpoints: Fixpoints) -> str:
    """An event names its constraints by their position in `groups`, since a call may have thousands."""
    groups: dict[int, tuple[int, list[int]]] = {}

    def group(statements: Sequence[events.Statement]) -> int:
        if id(statements) not in groups:
            groups[id(statements)] = (len(groups), [statement.number for statement in statements])
        return groups[id(statements)][0]

    writers: dict[str, Callable[[Any], Any]] = {
        "changes": lambda changes: {name: [_domain(old), _domain(new)] for name, (old, new) in changes.items()},
        "news": _domains,
        "declared": _domain,
        "constraints": group,
        "backends": lambda backends: {name: asdict(stats) for name, stats in backends.items()},
        "objective": lambda value: value if value is not None and math.isfinite(value) else None,
    }

    def record(item: Any) -> dict[str, Any]:
        return {
            name: writers[name](getattr(item, name)) if name in writers else getattr(item, name)
            for name in item.__match_args__
        }

    written = [{"event": type(event).__name__.lower(), **record(event)} for event in listed]
    document = {
        "format": FORMAT,
        "trace": outline.name,
        "discrete": outline.discrete,
        "continuous": outline.continuous,
        "variables": list(map(record, outline.unknowns)),
        "statements": list(map(record, outline.statements)),
        "groups": [numbers for _, numbers in groups.values()],
        "fixpoints": {side: domains and _domains(domains) for side, domains in fixpoints.items()},
        "events": written,
    }
    return json.dumps(document, allow_nan=False, check_circular=False, separators=(",", ":")) + "\n"


def read_trace(path: str | os.PathLike[str]) -> tuple[Outline, list[events.Event], Fixpoints]:
    source = Source.load(path)
    document = parse_json(source)
    if not isinstance(document, dict) or "trace" not in document:
        raise source.error("this is not a trace: hybrid solve MODEL --save-trace FILE writes one")
    if document.get("format") != FORMAT:
        raise source.error(f"this version reads format {FORMAT}, not {shown(document.get('format'))}", "format")
    reader = TraceReader()
    try:
        return reader.read(document)
    except InputError as error:
        raise source.error(str(error), reader.place) from None


def _domains(domains: dict[str, Domain]) -> dict[str, list[Any]]:
    return {name: _domain(domain) for name, domain in domains.items()}


def _domain(domain: Domain) -> list[Any]:
    """[lo, hi], with null for no bound, and then a [lo, hi] for each hole. An empty one is [1, 0]."""
    if domain.is_empty:
        return [1, 0]
    return [*(end if math.isfinite(end) else None for end in domain[:2]), *domain.holes]
