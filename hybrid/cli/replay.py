"""`hybrid replay`."""

from pathlib import Path
from typing import Annotated

import typer

from ..base.output import answer, printable
from .arguments import require_new_files


def replay(
    name: Annotated[str, typer.Argument(metavar="TRACE", help="A file that hybrid solve --save-trace wrote.")],
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write the replay page, instead of telling the steps.")
    ] = None,
) -> None:
    """Tell a saved trace, or make its replay page."""
    from ..tracing.lines import Lines
    from ..tracing.trace import Trace

    require_new_files(name, report)
    trace = Trace.load(name)
    if report:
        trace.report(report)
    else:
        answer("\n".join(printable(line) for line in map(Lines(), trace)))
