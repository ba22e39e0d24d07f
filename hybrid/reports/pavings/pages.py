"""A paving's own page, and its display in a notebook. Neither needs matplotlib or a network."""

from collections.abc import Sequence

from ...base import words
from ...base.errors import InputError
from ...base.output import printable
from ...paving.axes import Boxes, Choice
from ...paving.paving import Paving
from ..html import fill
from .coarser import coarsened
from .facts import facts
from .plane import layers
from .projection import BOUNDARY, INNER, INNER_EDGE, positions_of, sides_of

MOST_RANGES = 300_000  # in a page, at 21 bytes each
MOST_AXES = 24
_MOST_CONSTRAINTS = 200
_MOST_LISTED = 1000  # values of a variable, between which the page leaves gaps
_MOST_IN_A_NOTEBOOK = 2500
_WIDTH, _HEIGHT = 480, 320  # of the picture in a notebook
_COLOURS = {"inner": INNER, "edge": INNER_EDGE, "boundary": BOUNDARY}


def page(paving: Paving, chosen: Sequence[Choice] = ()) -> str:
    """The chosen variables come first, and the page opens on the first two."""
    if len(chosen) > MOST_AXES:
        raise InputError(f"a page offers at most {MOST_AXES} axes, not {len(chosen)}")
    names, constraints = paving.names, paving.model.constraints
    positions = list(dict.fromkeys([*positions_of(names, chosen), *range(len(names))]))[:MOST_AXES]
    sides = sides_of(paving, positions)
    inner, boundary = coarsened(
        paving.inner[:, positions], paving.boundary[:, positions], sides, MOST_RANGES // len(sides)
    )
    shown = len(inner) + len(boundary)
    axes = [
        side._replace(name=printable(side.name), values=side.values * (len(side.values) <= _MOST_LISTED))._asdict()
        for side in sides
    ]
    return fill(
        "paving.html",
        styles=("page.css", "paving.css"),
        scripts=("paving-draw.js", "paving-controls.js"),
        title=paving.model.name,
        facts=list(facts(paving)),
        data={"axes": axes, "isProjection": len(names) > 2, "colours": _COLOURS},
        inner=inner.astype("<f8").tobytes(),
        boundary=boundary.astype("<f8").tobytes(),
        merged_to=f"{shown:,}" if shown < len(paving.inner) + len(paving.boundary) else "",
        hidden_variables=len(names) - len(sides),
        constraints=[(constraint.name, repr(constraint)) for constraint in constraints[:_MOST_CONSTRAINTS]],
        hidden_constraints=max(0, len(constraints) - _MOST_CONSTRAINTS),
    )


def notebook_display(paving: Paving) -> str:
    """The facts, and a picture along the first two variables."""
    sides = sides_of(paving, range(min(2, len(paving.names))))
    picture = fill(
        "paving.svg",
        width=_WIDTH,
        height=_HEIGHT,
        layers=[(layer, _outline(layer.boxes)) for layer in layers(paving, sides, _MOST_IN_A_NOTEBOOK, _HEIGHT)],
        sides=[(side.name[:40], words.number(side.lo, 3), words.number(side.hi, 3)) for side in sides],
    )
    return fill(
        "paving-notebook.html",
        title=paving.model.name,
        facts=list(facts(paving)),
        picture=picture.encode(),
        along=" and ".join(side.name for side in sides),
        is_projection=len(sides) < len(paving.names),
        colours=_COLOURS,
    )


def _outline(boxes: Boxes) -> str:
    return "".join(
        f"M{_WIDTH * left:.1f} {_HEIGHT * (1 - top):.1f}H{_WIDTH * right:.1f}V{_HEIGHT * (1 - bottom):.1f}"
        f"H{_WIDTH * left:.1f}z"
        for (left, right), (bottom, top) in boxes.tolist()
    )
