"""What all components of one solve share."""

from dataclasses import dataclass, field

from ..base.clock import Clock
from ..base.lock import SolveLock
from ..exchange.accounts import Accounts
from ..exchange.sides import slack_of
from ..interfaces.options import Options
from ..interfaces.tuning import Tuning
from .recorder import Recorder


@dataclass
class Context:
    options: Options
    clock: Clock
    recorder: Recorder | None = None
    tuning: Tuning = field(default_factory=Tuning)
    accounts: Accounts = field(default_factory=Accounts)
    lock: SolveLock = field(default_factory=SolveLock)
    memory_share: float = 1.0  # of the memory limit, for each component

    @property
    def slack(self) -> float:
        return slack_of(self.options)

    @property
    def memory_limit(self) -> float:
        """In bytes, for one tree."""
        return self.options.memory_limit * 1e6 * self.memory_share / self.options.workers

    @property
    def leaf_width(self) -> float:
        """Finer than the precision, so that the few touching leaves around a root still fit in it together."""
        return self.options.precision / 4
