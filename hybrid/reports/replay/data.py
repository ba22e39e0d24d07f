"""A trace as columns of plain data, for the page's scripts."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ...base.actors import BOUNDING, FILTERS, INCUMBENT, SIMPLEX, TANGENT_PLANE
from ...base.output import printable
from ...heuristics.schedule import COSTLY_HEURISTICS, HEURISTICS
from ...interfaces import events
from ...interfaces.sentences import actor, sentence
from ...tracing.outline import Outline
from ...tracing.trace import Fixpoints
from .comparison import comparison
from .table import DomainTable

_ROLES = {
    "native": "continuous",
    FILTERS: "filter",
    **dict.fromkeys(BOUNDING, "relaxation"),
    INCUMBENT: "incumbent",
}
_MOST_VALUES = 200_000  # of solutions, which only serve to mark them among the boxes


def page_data(outline: Outline, listed: Sequence[events.Event], fixpoints: Fixpoints) -> dict[str, Any]:
    table = DomainTable()
    position = {unknown.name: k for k, unknown in enumerate(outline.unknowns)}
    end = next((event for event in reversed(listed) if isinstance(event, events.Finished)), None)
    discrete = FILTERS if outline.discrete == "native" else outline.discrete
    roles = {**_ROLES, discrete: "discrete", outline.continuous: "continuous"}
    data = {
        "names": {"discrete": printable(actor(discrete)), "continuous": printable(actor(outline.continuous))},
        "variables": [
            {
                "name": printable(unknown.name),
                "isInteger": unknown.is_integer,
                "declared": table[unknown.declared],
                "part": unknown.part,
                "isShared": unknown.is_shared,
                "meaning": printable(unknown.meaning),
            }
            for unknown in outline.unknowns
        ],
        "statements": [
            {
                **{key: printable(getattr(statement, key)) for key in ("name", "text", "mathml")},
                "scope": [position[name] for name in statement.variables if name in position],
                "discrete": statement.discrete,
                "continuous": statement.continuous,
            }
            for statement in outline.statements
        ],
        "backends": [
            {"name": name, "role": _role_of_account(name, roles), **asdict(stats)}
            for name, stats in (end.backends if end else {}).items()
        ],
        "seconds": end.seconds if end else 0,
        "comparison": comparison(outline, fixpoints, table, discrete),
        **_steps(listed, position, roles, table),
    }
    return {**data, "domains": table.rows()}


def _steps(
    listed: Sequence[events.Event], position: dict[str, int], roles: dict[str, str], table: DomainTable
) -> dict[str, Any]:
    """A step's `items` are the variables that it changes or tells; `afters` has their new domains."""
    steps: dict[str, list[Any]] = {
        key: [] for key in ("kind", "node", "role", "method", "group", "sentence", "items", "afters")
    }
    nodes: dict[int | None, int] = {None: -1}
    parents: list[int] = []
    marks: list[dict[str, Any]] = []
    groups: dict[int, tuple[int, list[int]]] = {}
    room, last = _MOST_VALUES, next((event for event in reversed(listed) if isinstance(event, events.Found)), None)
    for step, event in enumerate(listed):
        if isinstance(event, events.Opening):
            parents.append(nodes[event.parent])
            nodes[event.node] = len(parents) - 1
        changes = event.changes if isinstance(event, events.Changing) else {}
        constraints = getattr(event, "constraints", ())
        if id(constraints) not in groups:
            groups[id(constraints)] = (len(groups), [statement.number for statement in constraints])
        steps["kind"].append(type(event).__name__)
        steps["node"].append(nodes[event.node])
        steps["role"].append(_role(event, roles))
        steps["method"].append(getattr(event, "method", ""))
        steps["group"].append(groups[id(constraints)][0])
        steps["sentence"].append(printable(sentence(event)))
        steps["items"].append([position[name] for name in (event.news if isinstance(event, events.Told) else changes)])
        steps["afters"].append([table[change.after] for change in changes.values()])
        if isinstance(event, events.Bounded):
            marks.append({"step": step, "seconds": event.seconds, "bound": event.bound})
        elif isinstance(event, events.Found):
            room -= len(event.values)
            point = {position[name]: float(f"{x:.12g}") for name, x in event.values.items() if name in position}
            objective = event.objective if event.objective is not None and math.isfinite(event.objective) else None
            marks.append(
                {
                    "step": step,
                    "seconds": round(event.seconds, 5),
                    "objective": objective,
                    "point": point if room > 0 or event is last else {},
                }
            )
    return {"steps": steps, "parents": parents, "marks": marks, "groups": [numbers for _, numbers in groups.values()]}


def _role_of_account(name: str, roles: dict[str, str]) -> str:
    if name in roles:
        return roles[name]
    if name in (SIMPLEX, "highs", TANGENT_PLANE) or name.endswith("-cuts"):
        return "relaxation"
    return "incumbent" if any(name == each.name for each in (*HEURISTICS, *COSTLY_HEURISTICS)) else "search"


def _role(event: events.Event, roles: dict[str, str]) -> str:
    if isinstance(event, events.Found | events.Closed):
        return "incumbent"
    if isinstance(event, events.Learned):
        return "continuous"
    return roles.get(getattr(event, "backend", ""), "search")
