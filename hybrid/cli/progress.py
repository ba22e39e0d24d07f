"""Progress on standard error: one line that is redrawn on a terminal, and a few plain ones elsewhere."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..base import words
from ..base.clock import Clock, importing
from ..base.output import is_terminal, tell
from ..interfaces.progress import OnProgress, Progress

_SHORTEST_PAUSE = 1.0
_LONGEST_PAUSE = 30.0


@contextmanager
def showing_progress(sense: str | None, clock: Clock, plain: bool = False) -> Iterator[OnProgress]:
    if plain or not is_terminal(sys.stderr):
        yield PlainProgress(sense)
        return
    with importing():
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

    console = Console(stderr=True)
    spinner = Spinner("dots" if console.encoding.startswith("utf") else "line", Text("starting"))

    def update(event: Progress) -> None:
        spinner.update(text=Text(describe(event, sense)))

    with Live(spinner, console=console, transient=True, refresh_per_second=5, redirect_stdout=False):
        yield update


class PlainProgress:
    """Lines for a log. They come further apart as the run grows long."""

    def __init__(self, sense: str | None) -> None:
        self._sense = sense
        self._due = _SHORTEST_PAUSE

    def __call__(self, event: Progress) -> None:
        if event.seconds >= self._due:
            self._due = event.seconds + min(max(_SHORTEST_PAUSE, event.seconds / 4), _LONGEST_PAUSE)
            tell(describe(event, self._sense))


def describe(progress: Progress, sense: str | None) -> str:
    parts = [words.counted(progress.nodes, "node"), f"{progress.open_nodes:,} open"]
    if sense is None:
        parts.append(words.counted(progress.solutions, "solution"))
    else:
        parts.append("no solution yet" if progress.objective is None else f"best {words.number(progress.objective)}")
    if progress.bound is not None:
        parts.append(f"bound {words.bound(progress.bound, sense)}")
        if progress.objective is not None:
            parts.append(f"gap {words.gap(progress.objective, progress.bound)}")
    return f"{progress.seconds:.1f} s: {', '.join(parts)}"
