"""An answer for people to read, laid out by Rich. Slow to import, so `--json` does without it."""

import sys
from collections.abc import Iterable, Sequence

from rich.console import Console, RenderableType
from rich.table import Column, Table
from rich.text import Text

from ..base.output import answer, is_terminal, printable

_UNLIMITED = 10_000  # a file or a pipe gets whole lines


class Page:
    """Collects lines and tables. Every string is text: `x[bold]` is a name, never markup."""

    def __init__(self) -> None:
        terminal = is_terminal(sys.stdout)
        self._console = Console(force_terminal=terminal, width=None if terminal else _UNLIMITED)
        self._lines: list[str] = []

    def line(self, text: str = "") -> None:
        self._lines.append(printable(text))

    def heading(self, text: str, style: str = "bold") -> None:
        """Start a part, one empty line after the last."""
        self._separate()
        self._render(Text(printable(text), style))

    def table(self, headers: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[str] = ()) -> None:
        columns = (Column(name, justify="right" if name in numeric else "left", overflow="fold") for name in headers)
        table = Table(*columns, box=None, pad_edge=False)
        for row in rows:
            table.add_row(*(Text(printable(cell)) for cell in row))
        self._separate()
        self._render(table)

    def show(self) -> None:
        answer("\n".join(self._lines))

    def _separate(self) -> None:
        if self._lines:
            self.line()

    def _render(self, renderable: RenderableType) -> None:
        with self._console.capture() as capture:
            self._console.print(renderable)
        self._lines += [line.rstrip() for line in capture.get().splitlines()]
