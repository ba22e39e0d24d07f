"""Bills what a contractor did. It reads the counts that the kernel keeps from the trail, which a trace reads too."""

from .._kernel import Cause, Contractor, Separator
from ..base.actors import FILTERS
from ..interfaces.options import NATIVE
from ..interfaces.result import BackendStats
from .accounts import Accounts

_PAYERS = {cause.value: NATIVE for cause in (Cause.ROW, Cause.REIFIED, Cause.SELECTION, Cause.STAGE)}
_PAYERS[Cause.FILTER.value] = FILTERS
_RELAXATION = Cause.RELAXATION.value


class Meter:
    def __init__(self, contractor: Contractor, accounts: Accounts, owner: str = NATIVE) -> None:
        """The owner pays for the contractor's work."""
        self.lp: BackendStats | None = None  # of the LP that narrows this contractor's box, once there is one
        self.separators: list[Separator] = []  # of that LP
        self._contractor, self._accounts, self._owner = contractor, accounts, accounts[owner]
        self._counts, self._work = contractor.counts, contractor.work

    def read(self) -> int:
        """Bills all since the last reading, and returns the number of failures in it."""
        before, failures = self._counts, 0
        self.skip()
        for cause, now in enumerate(self._counts):
            if now != before[cause]:
                narrowed, failed = now[0] - before[cause][0], now[1] - before[cause][1]
                failures += failed
                payer = self._accounts[_PAYERS[cause]] if cause in _PAYERS else None
                if stats := self.lp if cause == _RELAXATION else payer:
                    stats.narrowings += narrowed
                    stats.refutations += failed
        return failures

    def skip(self) -> None:
        """Bills only the work: what was deduced since the last reading was a trial."""
        self._owner.work += self._contractor.work - self._work
        self._counts, self._work = self._contractor.counts, self._contractor.work
        for separator in self.separators:
            if separator.calls:
                calls, cuts, work, seconds = separator.take_counts()
                stats = self._accounts[separator.name]
                stats.calls += calls
                stats.narrowings += cuts
                stats.work += work
                stats.seconds += seconds
