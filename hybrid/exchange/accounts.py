"""Who did what in a solve."""

from collections import defaultdict
from dataclasses import dataclass, field

from ..interfaces.result import BackendStats


@dataclass
class Accounts:
    stats: dict[str, BackendStats] = field(default_factory=lambda: defaultdict(BackendStats))
    trusted: set[str] = field(default_factory=set)  # the back-ends whose deductions are not verified
    proposers: set[str] = field(default_factory=set)  # those that gave a bound, or ran out of proposals

    def __getitem__(self, name: str) -> BackendStats:
        return self.stats[name]

    @property
    def trusts(self) -> list[str]:
        """The trusted back-ends that deduced anything."""
        return sorted(
            name for name in self.trusted if self[name].narrowings or self[name].refutations or name in self.proposers
        )

    def absorb(self, other: "Accounts") -> None:
        """Add what the back-ends did in another process."""
        self.trusted |= other.trusted
        self.proposers |= other.proposers
        for name, counts in other.stats.items():
            for key, value in vars(counts).items():
                vars(self[name])[key] += value

    def take(self) -> "Accounts":
        """What has been counted since the last call."""
        taken = Accounts()
        taken.absorb(self)
        for counts in self.stats.values():
            vars(counts).update(vars(BackendStats()))
        return taken
