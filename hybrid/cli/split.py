"""`hybrid split`."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING

from ..base import words
from ..base.output import answer
from ..formats.opening import open_model
from ..formats.result_json import to_json
from ..interfaces.options import Options
from .arguments import AsJson, Discrete, MinlplibUrl, ModelName, checked_options

if TYPE_CHECKING:
    from ..exchange.split import SplitReport

MOST_CONSTRAINTS = 500
_MOST_NAMES = 40
_MOST_PARTS = 20
_SIDES = {(True, True): "both", (True, False): "discrete", (False, True): "continuous", (False, False): "neither"}


def split(
    name: ModelName, discrete: Discrete = Options.discrete, minlplib_url: MinlplibUrl = None, as_json: AsJson = False
) -> None:
    """Show which back-end gets each constraint."""
    from ..exchange.split import describe_split

    options = checked_options(discrete=discrete)
    model = open_model(name, minlplib_url)
    report = describe_split(model, options.discrete)
    if as_json:
        answer(to_json(**asdict(report)))
    else:
        _show(model.name, report)


def _show(name: str, report: SplitReport) -> None:
    from ..reports.terminal import Page

    page = Page()
    sides = [_SIDES[placed.discrete, placed.continuous] for placed in report.constraints]
    page.heading(f"{name}: {words.counted(len(sides), 'constraint')}")
    for side in _SIDES.values():
        if side in sides:
            page.line(f"  {side:<10} {sides.count(side):,}")
    if sides:
        shown = zip(report.constraints[:MOST_CONSTRAINTS], sides, strict=False)
        page.table(("name", "goes to", "constraint"), ((placed.name, side, placed.text) for placed, side in shown))
    if len(sides) > MOST_CONSTRAINTS:
        page.line(f"and {len(sides) - MOST_CONSTRAINTS:,} more, which --json lists")

    page.heading(words.counted(len(report.shared), "shared variable"))
    if report.shared:
        page.line(f"  {words.listing(report.shared, len(report.shared), _MOST_NAMES)}")

    page.heading(words.counted(len(report.components), "independent part"))
    for position, part in enumerate(report.components[:_MOST_PARTS], 1):
        page.line(f"{position:>4}. {words.listing(part, len(part), _MOST_NAMES) or 'no variables'}")
    if len(report.components) > _MOST_PARTS:
        page.line(f"      and {len(report.components) - _MOST_PARTS:,} more, which --json lists")
    page.show()
