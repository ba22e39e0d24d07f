"""A finished plot. Apart from the drawing, so that it needs no matplotlib."""

from dataclasses import dataclass

NO_MATPLOTLIB = 'The plots need matplotlib: run pip install ".[plot]" in a clone of the project, and report again.'


@dataclass(frozen=True)
class Plot:
    name: str  # of its files
    title: str
    caption: str
    svg: bytes
    pdf: bytes
