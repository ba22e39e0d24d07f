"""A finished plot, and the test for matplotlib. Apart from the drawing, so that neither needs it."""

from dataclasses import dataclass
from importlib import import_module

from ..base.clock import importing
from ..base.errors import InputError

NO_MATPLOTLIB = 'The plots need matplotlib: run pip install ".[plot]" in a clone of the project, and report again.'


@dataclass(frozen=True)
class Plot:
    name: str  # of its files
    title: str
    caption: str
    svg: bytes
    pdf: bytes


def require_matplotlib() -> None:
    try:
        with importing():
            import_module("matplotlib")
    except ImportError:
        raise InputError('a picture needs matplotlib: run pip install ".[plot]" in a clone of the project') from None
