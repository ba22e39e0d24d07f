"""XCSP's two notations. The tagged one is rewritten as the abridged one, so that each thing has one parser."""

import re

from ...base.errors import InputError
from .. import limits
from ..source import quote
from ..xml_tree import Element

RELATIONS = {"eq": "==", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"}

# What stands before and after an element's content. A name in braces is an attribute.
_TAGS = {
    "i": ("", ""),
    "true": ("true", ""),
    "false": ("false", ""),
    "infinity": ("infinity", ""),
    "interval": ("{min}..{max}", ""),
    "var": ("{name}", ""),
    "parameter": ("{type} {name}", ""),
    "list": ("[", "]"),
    "dict": ("{", "}"),
    "entry": ("/{key}", ""),
    "tuple": ("", "|"),
    "weight": ("{value}:", ""),
    **{atom: (f"<{atom}>", "") for atom in ("nil", *RELATIONS)},
}
_ATTRIBUTE = re.compile(r"\{(\w+)\}")
_INTEGER = re.compile(r"[-+]?[0-9]+")


def abridged(root: Element) -> str:
    """The content of an element, whichever notations it mixes."""
    pieces = [root.text]
    stack: list[Element | str] = list(reversed(root.children))
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif item.tag in _TAGS:
            pieces += [_opening(item), item.text]
            stack += [item.tail, _TAGS[item.tag][1], *reversed(item.children)]
        else:
            raise item.error(f"{item} is not supported in {root}")
    return " ".join(pieces)


def is_integer(word: str) -> bool:
    return _INTEGER.fullmatch(word) is not None


def integer(word: str) -> int:
    if not is_integer(word):
        raise InputError(f"expected an integer, found {quote(word)}")
    return int(limits.number(word))


def cost(word: str) -> int | None:
    """None stands for infinity."""
    value = None if word == "infinity" else integer(word)
    if value is not None and value < 0:
        raise InputError(f"a cost cannot be negative, found {quote(word)}")
    return value


def _opening(element: Element) -> str:
    return _ATTRIBUTE.sub(lambda match: element.attribute(match[1]), _TAGS[element.tag][0])
