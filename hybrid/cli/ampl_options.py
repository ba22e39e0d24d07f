"""Options as AMPL, Pyomo and JuMP pass them: `key=value` settings, in `hybrid_options` and after `-AMPL`."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import fields
from difflib import get_close_matches
from typing import Any, get_args, get_type_hints

from ..base.errors import InputError
from ..interfaces.options import DESCRIPTIONS, Options

VARIABLE = "hybrid_options"
_OBJECTIVE = "objno"
_OBJECTIVE_HELP = "Which objective to use, counting from 1; 0 for none."
_TRUTHS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_EXPECTED = {bool: "0 or 1", int: "a whole number", float: "a number"}
_NONE = ("none", "nothing")  # as Python and Julia print it

# As in AMPL's library, the = is optional, and a quote inside quotes is doubled. A backslash means itself.
_KEY = re.compile(r"\s*(=*[^\s=]*)\s*(=?)\s*")
_VALUE = re.compile(r""""(?:[^"]|"")*+"|'(?:[^']|'')*+'|(?!["'])\S*""")

# A .sol file holds one point, so `all` is left out.
_DEFAULTS: dict[str, object] = {f.name: f.default for f in fields(Options) if f.name != "all"} | {_OBJECTIVE: 1}


def read_options(words: Sequence[str]) -> tuple[Options, int]:
    """The options and the number of the objective. The words of the command line have the last say."""
    given = {VARIABLE: os.environ.get(VARIABLE, ""), "the command line": " ".join(map(_with_quotes, words))}
    values = {key: _value(key, text) for place, line in given.items() for key, text in _settings(line, place)}
    objective = values.pop(_OBJECTIVE, _DEFAULTS[_OBJECTIVE])
    if objective < 0:
        raise InputError(f"{_OBJECTIVE} must be a whole number of at least 0, not {objective}")
    return Options(**values), objective


def describe_options() -> str:
    """One line for each, with the help of its flag in `hybrid solve`."""
    helps = {name: description.help for name, description in DESCRIPTIONS.items()} | {_OBJECTIVE: _OBJECTIVE_HELP}
    settings = {
        name: f"{name}={'' if default is None else int(default) if isinstance(default, bool) else default}"
        for name, default in sorted(_DEFAULTS.items())
    }
    width = max(map(len, settings.values()))
    return "\n".join(f"{setting:{width}}  {helps[name]}" for name, setting in settings.items())


def _with_quotes(argument: str) -> str:
    """An argument may hold several settings, but Pyomo also passes one value with spaces, and leaves its quotes off."""
    key, _, value = argument.partition("=")
    later = value.split()[1:]
    is_one = later and not re.search("[=\"']", value) and not any(_key(word) in _DEFAULTS for word in later)
    return f'{key}="{value}"' if is_one else argument


def _key(word: str) -> str:
    return word.lower().replace("-", "_")


def _settings(line: str, place: str) -> Iterator[tuple[str, str]]:
    rest = line.strip()
    while rest:
        head = _KEY.match(rest)
        assert head is not None
        key, rest = _key(head[1]), rest[head.end() :]
        if key not in _DEFAULTS:
            advice = "".join(f"did you mean {near}? " for near in get_close_matches(key, _DEFAULTS, n=1))
            raise InputError(f"there is no option {head[1]!r}: {advice}`hybrid -=` lists them")
        if (value := _VALUE.match(rest)) is None:
            raise InputError(f"{place} cannot be read: no closing quotation after {key}")
        text = value[0]
        if text.startswith(('"', "'")):
            text = text[1:-1].replace(text[0] * 2, text[0])
        if isinstance(_DEFAULTS[key], bool) and not head[2] and _key(text.partition("=")[0]) in ("", *_DEFAULTS):
            yield key, "1"  # a switch on its own, which is how JuMP passes an empty value
        elif text:
            yield key, text
            rest = rest[value.end() :].lstrip()
        else:
            raise InputError(f"the option {key} needs a value, as in {key}=...")


def _value(key: str, text: str) -> Any:
    hint = get_type_hints(Options).get(key, int)
    kind, *optional = get_args(hint) or [hint]
    if optional and text.lower() in _NONE:
        return None
    try:
        if kind is int and float(text).is_integer():  # a modelling system may hold every number as a real
            return int(float(text))
        return _TRUTHS[text.lower()] if kind is bool else kind(text)
    except (KeyError, ValueError):
        raise InputError(f"{key} must be {_EXPECTED[kind]}, not {text!r}") from None
