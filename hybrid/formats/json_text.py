"""The text of a JSON file as data, with errors that name the place."""

import json
from collections.abc import Callable
from typing import Any

from ..base.errors import InputError
from .source import Source, quote


def parse_json(source: Source, parse_float: Callable[[str], Any] = float) -> Any:
    if not source.text.strip():
        raise source.error("the file is empty")
    try:
        return json.loads(source.text, object_pairs_hook=_without_repeats, parse_float=parse_float)
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(source.text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "it ends too early, so it was probably cut short" if is_cut else error.msg
        raise source.error(f"this is not JSON: {cause}", f"line {error.lineno}, column {error.colno}") from None
    except InputError as error:
        raise source.error(str(error)) from None
    except ValueError:
        raise source.error("a whole number has too many digits") from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply") from None


def shown(value: Any) -> str:
    """A JSON value in a few words."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    if isinstance(value, str):
        return quote(value)
    return "a very large number" if isinstance(value, int) and value.bit_length() > 128 else json.dumps(value)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {quote(key)} appears twice in one object")
        members[key] = value
    return members
