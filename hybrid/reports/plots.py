"""The plots of a campaign. Needs matplotlib."""

from bisect import bisect_right
from collections.abc import Mapping

from matplotlib import ticker
from matplotlib.axes import Axes

from ..base.words import counted
from . import drawing
from .comparison import Comparison
from .measures import SHORTEST, performance_ratios
from .plot import Plot

_MOST_MARKERS = 9


def draw(comparison: Comparison) -> list[Plot]:
    """Only plots that have something to show."""
    if not comparison.compared:
        return []
    times = {
        solver: [comparison.outcome(model, solver).measure("seconds") for model in comparison.common]
        for solver in comparison.compared
    }
    solved = {solver: sorted(max(s, SHORTEST) for s in own if s is not None) for solver, own in times.items()}
    leader = comparison.leader()
    plots = []
    with drawing.house_style():
        if any(solved.values()):
            if len(times) > 1:
                plots.append(_profile(comparison, performance_ratios(times)))
            plots.append(_cactus(comparison, solved))
        for solver in comparison.solvers:
            models = comparison.shared([leader, solver])
            if solver != leader and (comparison.solved(leader, models) or comparison.solved(solver, models)):
                plots.append(_scatter(comparison, leader, solver, models))
    return plots


def _profile(comparison: Comparison, ratios: Mapping[str, list[float]]) -> Plot:
    total = len(comparison.common)
    end = max(2.0, *(own[-1] for own in ratios.values() if own)) ** 1.08
    axes = drawing.new_axes(3.7, 2.4)
    lines = []
    for turn, (solver, own) in enumerate(ratios.items()):
        # Markers are spread along the curve and staggered, so that curves which coincide both show.
        marked = [end ** ((n + (turn + 0.5) / len(ratios)) / 5) for n in range(5)]
        factors = sorted({1.0, *own, *marked, end})
        shares = [bisect_right(own, factor) / total for factor in factors]
        look = drawing.look(comparison.solvers.index(solver))
        lines += axes.step(factors, shares, where="post", markevery=[factors.index(x) for x in marked], **look)
    axes.set(xscale="log", xlim=(end**-0.01, end), ylim=(-0.02, 1.02))
    axes.set(xlabel="time as a multiple of the fastest solver's", ylabel=f"share of {counted(total, 'model')} solved")
    drawing.plain_log_ticks(axes.xaxis, 1, end)
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    drawing.add_legend(axes, lines, list(ratios))
    caption = (
        "After Dolan and Moré: the share of the common models solved within a factor of the fastest solver on each. "
        "Higher is better. The left end shows how often a solver is fastest, the right end how much it solves."
    )
    return drawing.finish(axes, "profile", "Performance profile", caption)


def _cactus(comparison: Comparison, times: Mapping[str, list[float]]) -> Plot:
    total = len(comparison.common)
    lo = min(own[0] for own in times.values() if own) / 2
    hi = max(own[-1] for own in times.values() if own) * 2
    axes = drawing.new_axes(3.7, 2.4)
    lines = []
    for solver, own in times.items():
        marked = list(range(len(own) - 1, -1, -max(1, total // _MOST_MARKERS)))  # from the end, which matters most
        look = drawing.look(comparison.solvers.index(solver))
        lines += axes.plot(range(1, len(own) + 1), own, markevery=marked or None, **look)
    axes.set(yscale="log", xlim=(0, total * 1.03 + 0.1), ylim=(lo, hi))
    axes.set(xlabel=f"models solved, of {total:,}", ylabel="seconds for one model")
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    drawing.plain_log_ticks(axes.yaxis, lo, hi)
    drawing.add_legend(axes, lines, list(times))
    caption = (
        "Each solver's times on the common models, in rising order: how many it would solve under a given limit. "
        "Lower and further right is better."
    )
    return drawing.finish(axes, "cactus", "Cactus plot", caption)


def _scatter(comparison: Comparison, leader: str, other: str, models: list[str]) -> Plot:
    times = [[comparison.outcome(model, solver).measure("seconds") for solver in (leader, other)] for model in models]
    known = [max(seconds, SHORTEST) for pair in times for seconds in pair if seconds is not None]
    lo, hi = min(known) / 2, max(known) * 2
    edge = hi * (hi / lo) ** 0.06  # unsolved models lie beyond every time, so that none passes for a slow solve
    axes = drawing.new_axes(2.3, 2.3)
    for is_solved, marker, colour in ((True, "o", drawing.COLOURS[0]), (False, "^", drawing.COLOURS[1])):
        group = [pair for pair in times if (None not in pair) == is_solved]
        x, y = ([edge if pair[side] is None else max(pair[side] or 0, SHORTEST) for pair in group] for side in (0, 1))
        axes.plot(x, y, marker, color=colour, alpha=0.7, markeredgewidth=0, markersize=5 if len(models) < 100 else 3.5)
    _frame_scatter(axes, lo, hi, edge)
    axes.set(xlabel=f"{drawing.label(leader, 36)}\n(seconds)", ylabel=f"{drawing.label(other, 36)}\n(seconds)")
    name = f"scatter-{comparison.solvers.index(other) + 1}"
    caption = f"{counted(len(models), 'model')} that both can express."
    return drawing.finish(axes, name, f"{other} against {leader}", caption)


def _frame_scatter(axes: Axes, lo: float, hi: float, edge: float) -> None:
    end = edge * edge / hi
    axes.set(xscale="log", yscale="log", xlim=(lo, end), ylim=(lo, end))
    axes.plot([lo, hi], [lo, hi], color="#444444", linewidth=0.7, zorder=1)
    if hi > 10 * lo:
        for x, y in (([lo, hi / 10], [lo * 10, hi]), ([lo * 10, hi], [lo, hi / 10])):
            axes.plot(x, y, ":", color="#777777", linewidth=0.7, zorder=1)
    axes.axvspan(hi, end, color="#eeeeee", linewidth=0, zorder=0.9)
    axes.axhspan(hi, end, color="#eeeeee", linewidth=0, zorder=0.9)
    axes.text(0.5, 1.01, "not solved", transform=axes.transAxes, ha="center", va="bottom", size=7)
    axes.text(1.015, 0.5, "not solved", transform=axes.transAxes, ha="left", va="center", size=7, rotation=270)
    for axis in (axes.xaxis, axes.yaxis):
        drawing.plain_log_ticks(axis, lo, hi)
