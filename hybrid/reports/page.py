"""The page of a campaign: one HTML file that needs nothing else."""

from collections.abc import Sequence

from . import method, tables
from .comparison import Comparison
from .html import fill
from .plot import NO_MATPLOTLIB, Plot
from .scores import scores
from .table import Table


def render(comparison: Comparison, title: str, plots: Sequence[Plot] | None) -> str:
    """`plots` is None without matplotlib."""
    return fill(
        "campaign.html",
        styles=("page.css",),
        scripts=("tables.js",),
        title=title,
        size=method.size(comparison),
        disagreements=_narrowed(tables.disagreements(comparison)),
        counts=tables.counts(comparison),
        models=len(comparison.models),
        means=tables.means(comparison),
        scores=scores(comparison),
        pairs=tables.pairs(comparison),
        by_model=tables.by_model(comparison),
        runs=_narrowed(tables.runs(comparison)),
        curves=[plot for plot in plots or () if not plot.name.startswith("scatter")],
        scatters=[plot for plot in plots or () if plot.name.startswith("scatter")],
        missing=NO_MATPLOTLIB if plots is None else "",
        conditions=method.conditions(comparison),
        setups=method.setups(comparison),
        repeats=method.REPEATS,
    )


def _narrowed(table: Table) -> Table:
    """Without the columns that say nothing: the empty ones, and a seed or a repeat that never changes."""
    return table.without(lambda column, texts: texts == {""} or (len(texts) == 1 and column.name in ("seed", "repeat")))
