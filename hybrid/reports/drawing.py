"""How every plot looks: its size, colours and axes, and names that stay text."""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib import font_manager, style, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..base.output import printable
from .plot import Plot

# Okabe and Ito's colours without the yellow. The lengths share no factor, so no look returns before 385 solvers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "os^DvPX*<>p"
_DASHES = ("-", (0, (5, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (2.5, 2)))
_MOST_LINES = 3
_SETTINGS = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 8,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "svg.hashsalt": "hybrid",  # the same runs give the same bytes
    "text.parse_math": False,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Starts from the defaults, since a user's `text.usetex` would hand the names to TeX."""
    with style.context(["default", _SETTINGS]):
        yield


def new_axes(width: float, height: float) -> Axes:
    """The size, in inches, is that of the axes alone: labels grow the figure, and never squeeze the data."""
    return Figure(figsize=(width, height)).add_axes((0, 0, 1, 1))


def look(position: int) -> dict[str, Any]:
    """Dashes and markers tell solvers apart where colour does not."""
    return {
        "color": COLOURS[position % len(COLOURS)],
        "linestyle": _DASHES[position % len(_DASHES)],
        "marker": _MARKERS[position % len(_MARKERS)],
        "markerfacecolor": "none",
        "markeredgewidth": 0.9,
    }


def label(name: str, width: int) -> str:
    """Wrapped, and with what the font lacks spelled out. A very long name loses its middle: options end a name."""
    font = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
    text = "".join(letter if font.get_char_index(ord(letter)) else ascii(letter)[1:-1] for letter in printable(name))
    half = _MOST_LINES * width // 2 - 1
    if len(text) > 2 * half + 1:
        text = f"{text[:half]}…{text[-half:]}"
    return textwrap.fill(text, width, break_on_hyphens=False)


def add_legend(axes: Axes, lines: Sequence[Line2D], names: Sequence[str]) -> None:
    labels = [label(name, 58) for name in names]
    columns = max(1, min(3, 66 // (max(map(len, labels)) + 9)))
    # The names come afterwards, since matplotlib drops an entry whose label starts with an underscore.
    legend = axes.legend(
        lines, ["-"] * len(lines), loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=columns, handlelength=3.6
    )
    for text, name in zip(legend.get_texts(), labels, strict=True):
        text.set_text(name)


def plain_log_ticks(axis: Axis, lo: float, hi: float) -> None:
    """0.01 and 100, where matplotlib would write powers in mathtext."""
    steps = (1, 2, 5) if hi / lo <= 200 else (1,)
    powers = range(math.floor(math.log10(lo)), math.ceil(math.log10(hi)) + 1)
    ticks = [step * 10.0**power for power in powers for step in steps if lo <= step * 10.0**power <= hi]
    axis.set_major_locator(ticker.FixedLocator(ticks, nbins=7))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
    axis.set_minor_locator(ticker.NullLocator())


def finish(axes: Axes, name: str, title: str, caption: str) -> Plot:
    figure = axes.figure
    assert isinstance(figure, Figure)
    box = figure.get_tightbbox().padded(0.06)
    svg, pdf = io.BytesIO(), io.BytesIO()
    figure.savefig(svg, format="svg", bbox_inches=box, metadata={"Date": None})
    figure.savefig(pdf, format="pdf", bbox_inches=box, metadata={"CreationDate": None})
    return Plot(name, title, caption, svg.getvalue(), pdf.getvalue())
