"""How long a local solve may go on."""

from ..base.clock import Clock
from .functions import Functions


class Effort:
    def __init__(self, functions: Functions, work: float, clock: Clock) -> None:
        self._functions, self._clock = functions, clock
        self._last_work = functions.work + work

    @property
    def is_spent(self) -> bool:
        return self._functions.work >= self._last_work or self._clock.expired

    @property
    def fill_work(self) -> float | None:
        """What a step's factorisations took for each entry of their matrix, in the latest solve on these functions."""
        return self._functions.fill_work

    @fill_work.setter
    def fill_work(self, work: float) -> None:
        self._functions.fill_work = work

    def call_off(self) -> None:
        self._last_work = 0.0
