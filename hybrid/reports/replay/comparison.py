"""Whether the two sides get further together than each does alone."""

from typing import Any

from ...base import words
from ...base.output import printable
from ...exchange.fixpoint import is_significant
from ...interfaces.sentences import actor
from ...tracing.outline import Outline
from ...tracing.trace import Fixpoints
from .table import DomainTable

_SIDES = ("discrete", "continuous", "together")
_MOST_ROWS = 60


def comparison(outline: Outline, fixpoints: Fixpoints, table: DomainTable, discrete: str) -> dict[str, Any]:
    """A sentence, and for the variables that gain most, each side's domain. That is null after a refutation."""
    if not all(side in fixpoints for side in _SIDES):
        is_mixed = any(each.discrete for each in outline.statements) and any(e.continuous for e in outline.statements)
        why = (
            "The comparison was not made."
            if is_mixed
            else "One side has the whole model: there is nothing to exchange."
        )
        return {"verdict": why, "rows": []}
    names = dict(zip(_SIDES, (actor(discrete), actor(outline.continuous)), strict=False))
    rows, narrowed = [], dict.fromkeys(names, 0)
    for k, unknown in enumerate(outline.unknowns):
        domains = [
            None if (box := fixpoints[side]) is None else box.get(unknown.name, unknown.declared) for side in _SIDES
        ]
        for side, domain in zip(names, domains, strict=False):
            narrowed[side] += domain != unknown.declared
        left, right, joint = domains
        gains = bool(left and right and joint and joint != left & right and is_significant(left & right, joint))
        rows.append((gains, k, domains))
    gainers = sum(gains for gains, _, _ in rows)
    refuters = [name for side, name in names.items() if fixpoints[side] is None]
    first, second = (words.counted(count, "domain") if count else "nothing" for count in narrowed.values())
    alone = f"Before any branch, {names['discrete']} alone narrows {first}, and {names['continuous']} alone {second}."
    if refuters:
        verdict = f"Before any branch, {' or '.join(refuters)} refutes the model alone."
    elif fixpoints["together"] is None:
        verdict = f"{alone} Neither refutes the model. Taking turns, they do."
    elif gainers:
        verdict = f"{alone} Taking turns, they narrow {words.counted(gainers, 'domain')} beyond what either reaches."
    else:
        verdict = f"{alone} Here, taking turns adds nothing to that."
    rows.sort(key=lambda row: not row[0])
    return {
        "verdict": printable(verdict),
        "rows": [
            {"variable": k, "gains": gains, "domains": [None if each is None else table[each] for each in domains]}
            for gains, k, domains in rows[:_MOST_ROWS]
        ],
    }
