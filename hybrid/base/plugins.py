"""Finds back-ends and built-in problems by name, through entry points, and imports each when first needed."""

from collections import defaultdict
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, TypeVar

from .actors import RESERVED
from .clock import importing
from .errors import InputError

_Class = TypeVar("_Class", bound=type)
_MEMBERS = {
    "discrete": ("name", "is_trusted", "supports", "narrow", "learn", "propose"),
    "continuous": ("name", "is_trusted", "supports", "narrow", "is_entailed"),
}
_added: dict[str, dict[str, type]] = defaultdict(dict)


@cache
def _registered(kind: str) -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=f"hybrid.{kind}")}


def names(kind: str) -> list[str]:
    """What is installed under the entry point group `hybrid.<kind>`, and what `register` added."""
    return sorted([*_registered(kind), *_added[kind]])


def register(backend: _Class) -> _Class:
    """Offer a back-end's class under its `name`, in this process only. It is discrete if it has `propose`.

    A later class of the same name replaces it, so a notebook's cell can be run again.
    """
    kind = "discrete" if hasattr(backend, "propose") else "continuous"
    if not isinstance(backend, type):
        raise TypeError(f"register takes the class of a back-end, not {backend!r}")
    if lacking := [member for member in _MEMBERS[kind] if not hasattr(backend, member)]:
        raise InputError(f"{backend.__name__} is no {kind} back-end: it lacks {', '.join(lacking)}")
    name = backend.name  # type: ignore[attr-defined]
    if not isinstance(name, str) or name in (*RESERVED, *_registered("discrete"), *_registered("continuous")):
        raise InputError(f"{backend.__name__} cannot be named {name!r}: choose a string that no back-end has")
    _added[kind][name] = backend
    return backend


def load(kind: str, name: str) -> Any:
    return _added[kind].get(name) or _installed(kind, name)


def service(name: str) -> Any:
    """A function of a later layer, for a method such as `Model.write` that users expect on an earlier one's class."""
    with importing():
        return _registered("services")[name].load()


@cache
def _installed(kind: str, name: str) -> Any:
    if name not in _registered(kind):
        raise InputError(f"there is no {kind} back-end named {name!r}: choose among {', '.join(names(kind))}")
    try:
        with importing():
            return _registered(kind)[name].load()
    except ImportError as error:
        raise InputError(f"the {kind} back-end {name!r} cannot be loaded: {error}") from error
