"""What all components of one solve share."""

from dataclasses import dataclass, field
from functools import cached_property

from .._kernel import MemoryBudget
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
    components: int = 1

    @property
    def slack(self) -> float:
        return slack_of(self.options)

    @cached_property
    def memory(self) -> MemoryBudget:
        """For open nodes. The kernel's searches all draw on it, each as it needs."""
        return MemoryBudget(self.options.memory_limit * 1e6)

    @property
    def free_memory(self) -> float:
        """In bytes, for the open nodes that one tree keeps in Python."""
        return (self.memory.limit - self.memory.used) / self.options.workers / self.components

    @property
    def leaf_width(self) -> float:
        """Finer than the precision, so that the few touching leaves around a root still fit in it together."""
        return self.options.precision / 4
