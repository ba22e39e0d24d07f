"""The way to the pictures, which need the extra `plot`."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import plugins
from .clock import importing
from .errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw(service: str, *arguments: Any) -> Axes:
    require_matplotlib()
    axes: Axes = plugins.service(service)(*arguments)
    return axes


def require_matplotlib() -> None:
    try:
        with importing():
            import_module("matplotlib")
    except ImportError:
        raise InputError('a picture needs matplotlib: run pip install ".[plot]" in a clone of the project') from None
