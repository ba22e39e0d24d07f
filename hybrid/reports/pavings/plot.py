"""A paving in one, two or three dimensions, drawn by matplotlib."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]

from ...base.errors import InputError
from ...base.saving import write_whole
from ...paving.axes import Boxes, Choice, Limits
from ...paving.paving import Paving
from ..drawing import house_style, label
from .cells import covered, surface, thickened
from .plane import layers
from .projection import BOUNDARY, INNER, INNER_EDGE, Side, positions_of, projected, sides_of

_SUFFIXES = (".png", ".svg", ".pdf")
_MOST_BOXES = 20_000  # that are drawn one by one
_PIXELS = 900
_VOXELS = 56
_SHADES = np.array([0.62, 0.8, 1.0])  # of a face, by the axis that it faces
_AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


def plot(paving: Paving, chosen: Sequence[Choice], limits: Limits | None, axes: Axes | None) -> Axes:
    sides = _sides(paving, chosen, limits)
    if axes is None:
        from matplotlib import pyplot

        axes = _new_axes(pyplot.figure(layout="constrained"), sides)
    elif (axes.name == "3d") != (len(sides) == 3):
        raise InputError("three variables need axes with projection='3d', and fewer need plain ones")
    _draw(paving, sides, axes)
    return axes


def require_picture(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: the name of a picture must end in {', '.join(_SUFFIXES)}")


def write_plot(paving: Paving, chosen: Sequence[Choice], path: Path) -> None:
    sides, content = _sides(paving, chosen, None), io.BytesIO()
    with house_style():
        figure = Figure(figsize=(6.4, 2 if len(sides) == 1 else 4.8), layout="constrained")
        _draw(paving, sides, _new_axes(figure, sides))
        figure.savefig(content, format=path.suffix[1:].lower(), dpi=200)
    write_whole(path, content.getvalue())


def _sides(paving: Paving, chosen: Sequence[Choice], limits: Limits | None) -> list[Side]:
    if len(chosen) > 3:
        raise InputError(f"a picture has at most three axes, not {len(chosen)}")
    return sides_of(paving, positions_of(paving.names, chosen or paving.names[:2]), limits)


def _new_axes(figure: Figure, sides: Sequence[Side]) -> Axes:
    return figure.add_subplot(projection="3d" if len(sides) == 3 else None)


def _draw(paving: Paving, sides: Sequence[Side], axes: Axes) -> None:
    (_draw_solid if len(sides) == 3 else _draw_flat)(paving, sides, axes)
    for letter, side in zip("xyz", sides, strict=False):
        getattr(axes, f"set_{letter}lim")(side.lo, side.hi)
        getattr(axes, f"set_{letter}label")(label(side.name, 40), **_AS_TEXT)
        ticks = MaxNLocator(5 if len(sides) == 3 else 8, steps=[1, 2, 5, 10], integer=side.is_integer, min_n_ticks=1)
        getattr(axes, f"{letter}axis").set_major_locator(ticks)
    if len(sides) == 1:
        axes.set(ylim=(0, 1), yticks=[])
    title = label(paving.model.name, 60) + " (a projection)" * (len(sides) < len(paving.names))
    axes.set_title(title, loc="left", pad=22, **_AS_TEXT)
    keys = [
        Patch(facecolor=INNER, edgecolor=INNER_EDGE, label=f"{len(paving.inner):,} inner"),
        Patch(facecolor=BOUNDARY, label=f"{len(paving.boundary):,} boundary"),
    ]
    axes.legend(handles=keys, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, borderaxespad=0)


def _draw_flat(paving: Paving, sides: Sequence[Side], axes: Axes) -> None:
    for layer in layers(paving, sides, _MOST_BOXES, _PIXELS):
        corners = np.stack([layer.boxes[:, 0, [0, 1, 1, 0]], layer.boxes[:, 1, [0, 0, 1, 1]]], axis=-1)
        axes.add_collection(
            PolyCollection(
                list(_unscaled(corners, sides)),
                facecolors=layer.fill,
                edgecolors=layer.edge or "none",
                linewidths=0.25 if layer.edge else 0,
                antialiaseds=layer.edge is not None,
                rasterized=layer.edge is None,
                gid=layer.name,
            )
        )


def _draw_solid(paving: Paving, sides: Sequence[Side], axes: Any) -> None:
    """The surfaces of the inner boxes and of all boxes: matplotlib is slow with more, and misplaces large faces."""
    inner, boundary = (thickened(projected(boxes, sides), 1e-3) for boxes in (paving.inner, paving.boundary))
    lines = [_lines(np.concatenate([inner[:, k], boundary[:, k]])) for k in range(3)]
    solid = covered(inner, lines, by_centre=True)
    whole = covered(inner, lines) | covered(boundary, lines)
    axes.computed_zorder = False
    for name, cells, colour, opacity in (
        ("boundary", whole, BOUNDARY, 0.25 if solid.any() else 1),
        ("inner", solid, INNER, 1),
    ):
        faces, normals = surface(cells, lines)
        if len(faces) and (name == "inner" or len(boundary)):
            colours = np.tile(to_rgba(colour, opacity), (len(faces), 1))
            colours[:, :3] *= _SHADES[normals, None]
            axes.add_collection3d(
                Poly3DCollection(
                    _unscaled(faces, sides), facecolors=colours, antialiased=False, rasterized=True, gid=name
                )
            )
    axes.set_box_aspect(None, zoom=0.92)


def _lines(ranges: Boxes) -> Boxes:
    """An even grid; with the boxes' own ends too if they are few, so that the picture is exact."""
    ends = np.unique(ranges)
    is_few = len(ends) <= _VOXELS
    return np.union1d(np.linspace(0, 1, _VOXELS // 4 if is_few else _VOXELS), ends if is_few else [])


def _unscaled(points: Boxes, sides: Sequence[Side]) -> Boxes:
    for k, side in enumerate(sides):
        points[..., k] = side.lo + points[..., k] * (side.hi - side.lo)
    return points
