"""What the name of a solver stands for: a strategy with options, one of our back-ends alone, or a peer."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ..base import plugins
from ..base.errors import InputError
from ..interfaces.options import STRATEGIES, Options

ALONE: dict[str, dict[str, Any]] = {"contractor": {"strategy": "interval-led", "discrete": "native", "decompose": True}}
PEER_OPTIONS = ("all", "time_limit", "gap", "abs_gap", "precision", "workers", "seed")

_TYPES = {field.name: field.type for field in fields(Options)}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Solver:
    label: str
    peer: str | None  # None for ours
    options: dict[str, Any]  # those that it sets


def parse_solver(given: str | Mapping[str, Any], common: Mapping[str, Any]) -> Solver:
    """From `name:option=value,...`, or from a table of options with `solver` and perhaps `label`.

    `common` holds options for every solver that takes them.
    """
    table = dict(given) if isinstance(given, Mapping) else {"solver": given}
    text, label = table.pop("solver", None), table.pop("label", None)
    if not isinstance(text, str) or not (label is None or (isinstance(label, str) and label.strip())):
        raise InputError(f"a solver is a text such as 'lockstep', or a table with solver = '...'; got {given!r}")
    name, _, rest = (part.strip() for part in text.partition(":"))
    try:
        own = typed_options(_pairs(rest) | table)
        peer, fixed = _resolve(name)
        if clash := [key for key in own if key in fixed]:
            raise InputError(f"{name} sets {clash[0]} itself")
        if peer and (foreign := [key for key in own if key not in PEER_OPTIONS]):
            raise InputError(f"a peer takes only {', '.join(PEER_OPTIONS)}, not {foreign[0]}")
        options = {key: value for key, value in common.items() if not peer or key in PEER_OPTIONS} | own | fixed
        if Options(**options).scheduler not in (None, "local"):
            raise InputError("its scheduler can only be local, since the limits of a run hold on one machine")
    except InputError as error:
        raise InputError(f"solver {text!r}: {error}") from None
    spelled = ",".join(
        f"{key}={str(value).lower() if isinstance(value, bool) else value}" for key, value in own.items()
    )
    return Solver(label or (f"{name}:{spelled}" if table else text.strip()), peer, options)


def typed_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Each value in its option's type, so that 2, 2.0 and "2" make the same run."""
    typed = {}
    for spelling, value in options.items():
        key = str(spelling).replace("-", "_")
        if key not in _TYPES:
            raise InputError(f"there is no option {spelling!r}{suggestion(key, list(_TYPES))}")
        typed[key] = _typed(key, value)
    return typed


def suggestion(word: str, choices: list[str]) -> str:
    near = difflib.get_close_matches(word.lower(), choices, 1)
    return f": did you mean {near[0]}?" if near else f": choose among {', '.join(choices)}"


def _resolve(name: str) -> tuple[str | None, dict[str, Any]]:
    if name in STRATEGIES:
        return None, {"strategy": name}
    if name in ALONE:
        return None, ALONE[name]
    if name in plugins.names("peers"):
        return name, {}
    raise InputError("there is no such solver" + suggestion(name, [*STRATEGIES, *ALONE, *plugins.names("peers")]))


def _pairs(text: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for pair in text.split(",") if text else ():
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"write each option as name=value, not {pair!r}")
        if key in pairs:
            raise InputError(f"{key} is given twice")
        pairs[key] = value
    return pairs


def _typed(key: str, value: Any) -> Any:
    kind, text = _TYPES[key], str(value)
    if kind is bool:
        if text.lower() not in _TRUTHS:
            raise InputError(f"{key} must be true or false, not {value!r}")
        return _TRUTHS[text.lower()]
    if kind not in (int, float, float | None):
        return text
    try:
        number = int(text) if kind is int else float(text)
    except ValueError:
        number = math.nan
    if not abs(number) < math.inf or (key == "time_limit" and number <= 0):
        wanted = "whole" if kind is int else "positive, finite" if key == "time_limit" else "finite"
        raise InputError(f"{key} must be a {wanted} number, not {value!r}")
    return number
