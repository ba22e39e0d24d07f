"""The incumbent and the bound over time."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...interfaces import events
from ...tracing.outline import Outline
from .canvas import CONTINUOUS, INCUMBENT, INK, add_title, axes_or_new

_MOST_MARKERS = 40
_FARTHEST = 20  # times the usual distance from the last value; a first bound of -1e30 must not flatten the rest
_LARGEST = 1e300  # beyond, matplotlib's margins overflow
_Curve = list[tuple[float, float]]


def plot(outline: Outline, listed: Sequence[events.Event], axes: Axes | None) -> Axes:
    axes = axes_or_new(axes, 6, 3.2)
    found = [event for event in listed if isinstance(event, events.Found)]
    bounds = [(event.seconds, event.bound) for event in listed if isinstance(event, events.Bounded)]
    incumbents = [(event.seconds, event.objective) for event in found if event.objective is not None]
    timed = [event for event in listed if isinstance(event, events.Found | events.Bounded | events.Finished)]
    end = max((event.seconds for event in timed), default=0.0)
    subject = timed[-1].status if timed and isinstance(timed[-1], events.Finished) else "not finished"
    if incumbents or bounds:
        _draw_gap(axes, incumbents, bounds, end)
    else:
        is_cut = any(isinstance(event, events.Omitted) for event in listed)
        subject += ", until the trace was cut" * is_cut
        counts = [(0.0, 0.0), *((event.seconds, count) for count, event in enumerate(found, 1))]
        _draw_steps(axes, counts, counts[-1][0] if is_cut else end, "solutions", INCUMBENT, "-", "")
        has_parts = any(unknown.part for unknown in outline.unknowns)
        axes.set(ylabel="solutions found" + " in the independent parts" * has_parts)
        axes.set_ylim(-0.03 * max(1, len(found)), 1.05 * max(1, len(found)))
        axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.set(xlabel="seconds", xlim=(max(0, axes.get_xlim()[0]), None))
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(color=INK)
    add_title(axes, outline.name, subject)
    return axes


def _draw_gap(axes: Axes, incumbents: _Curve, bounds: _Curve, end: float) -> None:
    curves = [[(x, y) for x, y in curve if math.isfinite(y)] for curve in (incumbents, bounds)]
    values = np.clip([y for curve in curves for _, y in curve] or [0], -_LARGEST, _LARGEST)
    last = np.clip([curve[-1][1] for curve in curves if curve] or [0], -_LARGEST, _LARGEST)
    distances = np.abs(values - last[0])
    usual = np.percentile(distances, 50, method="lower")
    shown = [*values[distances <= _FARTHEST * max(usual, abs(last[0]), 1)], *last]
    margin = 0.06 * max(max(shown) - min(shown), 1e-3 * abs(last[0])) or 1
    axes.set(ylabel="objective", ylim=(min(shown) - margin, max(shown) + margin))
    axes.ticklabel_format(axis="y", useOffset=False)
    lo, hi = min(shown) - 10 * margin, max(shown) + 10 * margin
    looks = (("incumbent", INCUMBENT, "-", "*"), ("bound", CONTINUOUS, "--", "."))
    for curve, look in zip(curves, looks, strict=True):
        if curve:
            _draw_steps(axes, [(x, min(max(y, lo), hi)) for x, y in curve], end, *look)
    if any(curves):
        axes.legend(frameon=False, fontsize=9)


def _draw_steps(axes: Axes, curve: _Curve, end: float, name: str, colour: str, dashes: str, marker: str) -> None:
    times, values = zip(*curve, (end, curve[-1][1]), strict=True)
    axes.step(
        times,
        values,
        where="post",
        label=name,
        color=colour,
        linestyle=dashes,
        marker=marker if len(curve) <= _MOST_MARKERS else "",
        markersize=9,
        markevery=slice(len(curve)),
    )
