"""Whether calls to a costly helper pay. Only counts of work go in, never the clock, so a run repeats exactly."""


class Payoff:
    """Running averages of what a call costs, and of the share of a subtree that it saves."""

    _MEMORY = 0.03  # the weight of the latest call

    def __init__(self, cost: float) -> None:
        self.cost = cost
        self.saving = 0.5
        self._calls = 0

    @property
    def break_even(self) -> float:
        """The work that a subtree must be expected to take for a call at its root to pay."""
        return self.cost / max(self.saving, 1e-4)

    def record(self, cost: float, saving: float, times: int = 1) -> None:
        self._calls += times
        recent = 1 - (1 - self._MEMORY) ** times
        self.cost += max(recent, times / self._calls) * (cost - self.cost)
        self.saving += max(recent, times / (self._calls + 4)) * (saving - self.saving)
