"""The report of a campaign, as files and in the terminal."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from ..base.saving import write_whole
from ..base.words import counted
from ..experiments.run import Verdict
from . import exports, method, page, tables
from .comparison import Comparison
from .plot import NO_MATPLOTLIB, Plot
from .scores import scores
from .terminal import Page

_FORMATS = {"csv": exports.as_csv, "md": exports.as_markdown, "tex": exports.as_latex}
_OPTIONAL = re.compile(
    r"plots/(profile|cactus|scatter-\d+)\.(svg|pdf)|tables/(pairs|scores|splits-by-model|nodes-by-model)\.(csv|md|tex)"
)
_MOST_DISAGREEMENTS = 10


def write_report(verdicts: Sequence[Verdict], out: Path, title: str) -> list[Path]:
    """Write `report.html`, `tables/` and `plots/` into `out`. Returns the files, the page first."""
    comparison = Comparison(verdicts)
    plots = _draw(comparison)
    files: dict[str, str | bytes] = {"report.html": page.render(comparison, title, plots)}
    exported = {"summary": tables.summary(comparison)}
    exported |= {f"{measure}-by-model": table for measure, table in tables.by_model(comparison).items()}
    optional = {"pairs": tables.pairs(comparison), "scores": scores(comparison)}
    exported |= {name: table for name, table in optional.items() if table.rows}
    for name, table in exported.items():
        files |= {f"tables/{name}.{suffix}": export(table) for suffix, export in _FORMATS.items()}
    files["tables/runs.csv"] = exports.as_csv(tables.runs(comparison))
    for plot in plots or ():
        files |= {f"plots/{plot.name}.svg": plot.svg, f"plots/{plot.name}.pdf": plot.pdf}
    written = [write_whole(out / name, content) for name, content in files.items()]
    _remove_outdated(out, written)
    if plots is None:
        warnings.warn(NO_MATPLOTLIB, stacklevel=2)
    return written


def print_summary(verdicts: Sequence[Verdict]) -> None:
    """Print the disagreements, the solved counts, the means and the scores to standard output."""
    comparison = Comparison(verdicts)
    screen = Page()
    screen.heading(method.size(comparison))
    if flagged := tables.disagreements(comparison).rows:
        screen.heading(f"Disagreements and wrong answers: {counted(len(flagged), 'run')}", "bold red")
        for verdict, model, solver, *_, why in flagged[:_MOST_DISAGREEMENTS]:
            screen.line(f"  {verdict.text}: {solver.text} on {model.text}: {why.text}")
        if len(flagged) > _MOST_DISAGREEMENTS:
            screen.line(f"  and {len(flagged) - _MOST_DISAGREEMENTS:,} more, which the page lists")
    else:
        screen.line("No answer is contradicted.")
    for table in (tables.counts(comparison), tables.means(comparison), scores(comparison)):
        if not table.rows:
            continue
        headers = [column.name for column in table.columns]
        screen.table(headers, ([cell.text for cell in row] for row in table.rows), numeric=headers[1:])
        screen.line()
        for note in table.notes:
            screen.line(note)
    screen.show()


def _draw(comparison: Comparison) -> list[Plot] | None:
    try:
        import_module("matplotlib")
    except ImportError:
        return None
    from .plots import draw

    return draw(comparison)


def _remove_outdated(out: Path, written: list[Path]) -> None:
    """A plot left from an earlier report would pass for one of these runs. Files of other names are the user's."""
    for path in [*out.glob("plots/*"), *out.glob("tables/*")]:
        if path not in written and _OPTIONAL.fullmatch(path.relative_to(out).as_posix()):
            with suppress(OSError):
                path.unlink()
