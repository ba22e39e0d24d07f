"""What `hybrid solve` does with a trace: tell it on standard error, save it, and write its replay."""

from dataclasses import dataclass
from pathlib import Path

from ..base.clock import Clock
from ..base.errors import InputError
from ..base.output import tell
from ..interfaces.events import Event, Finished, Found, Omitted
from ..interfaces.options import Options
from ..interfaces.progress import OnProgress
from ..interfaces.result import Result
from ..model.model import Model
from ..tracing.lines import Lines
from ..tracing.recording import MAX_EVENTS, Recording, Solve
from .arguments import require_new_files

MOST_LINES = 500


class Narrator:
    """Tells the first events, and after those only the incumbents and the end."""

    def __init__(self, most: int) -> None:
        self._lines = Lines()
        self._most = most
        self._count = 0
        self._is_cut = False

    def __call__(self, event: Event) -> None:
        self._count += 1
        if not self._is_cut and self._count > self._most and not isinstance(event, Finished):
            event = Omitted(None, f"{self._most:,} events are told, and --max-events asks for more")
        elif self._is_cut and not isinstance(event, Finished):
            if isinstance(event, Found) and event.objective is not None:
                tell(str(event))
            return
        self._is_cut = isinstance(event, Omitted)
        tell(self._lines(event))


@dataclass
class Watching:
    """The flags about the trace."""

    tells: bool
    save_to: Path | None
    report_to: Path | None
    max_events: int | None

    def check(self, model_name: str) -> None:
        """Before the solve, which a wrong path would waste."""
        if self.max_events is not None and self.max_events < 1:
            raise InputError(f"--max-events must be at least 1, not {self.max_events}")
        if self.max_events is not None and not (self.tells or self._keeps):
            raise InputError("--max-events needs --trace, --save-trace or --report")
        require_new_files(model_name, self.save_to, self.report_to)

    def solve(self, solve: Solve, model: Model, options: Options, clock: Clock, on_progress: OnProgress) -> Result:
        lines = self.max_events or MOST_LINES
        cap = self.max_events or (MAX_EVENTS if self._keeps else lines)
        recording = Recording(clock, cap, Narrator(lines) if self.tells else None)
        self._trace = recording.run(model, options, on_progress, compares=self._keeps, solve=solve)
        assert self._trace.result is not None
        return self._trace.result

    def write(self) -> None:
        if self.save_to:
            self._trace.save(self.save_to)
        if self.report_to:
            self._trace.report(self.report_to)
        cut = next((event for event in self._trace if isinstance(event, Omitted)), None)
        if cut and self._keeps:
            tell(f"hybrid: the trace was cut: {cut.reason}")

    @property
    def _keeps(self) -> bool:
        return bool(self.save_to or self.report_to)
