"""The options of a paving, with their defaults and their checks."""

import math
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from ..base.errors import InputError
from ..interfaces.options import NATIVE, Options

_BYTES_OF_A_RANGE = 16
_MOST_BOXES = 2**62


@dataclass(frozen=True)
class Settings:
    precision: float = 0.01
    elimination: bool = True
    time_limit: float | None = None
    max_boxes: int | None = None
    memory_limit: float = 1000  # megabytes of boxes
    contractor: str = Options.contractor

    def __post_init__(self) -> None:
        _ = self.options  # which checks what a paving shares with a solve
        if not isinstance(self.elimination, bool | np.bool_):
            raise InputError(f"elimination must be True or False, not {self.elimination!r}")
        if self.max_boxes is not None and not (isinstance(self.max_boxes, Integral) and self.max_boxes >= 1):
            raise InputError(f"max_boxes must be a whole number of at least 1, not {self.max_boxes!r}")

    @property
    def options(self) -> Options:
        """For presolve and the compiler: keep every solution, widen nothing, and leave it all to the kernel."""
        return Options(
            all=True,
            slack=0,
            discrete=NATIVE,
            precision=self.precision,
            time_limit=self.time_limit,
            memory_limit=self.memory_limit,
            contractor=self.contractor,
        )

    def room(self, dimension: int) -> tuple[int, str]:
        """How many boxes there may be, and the name of the limit that says so."""
        fitting = math.floor(min(_MOST_BOXES, self.memory_limit * 1e6 / (_BYTES_OF_A_RANGE * dimension + 1)))
        if self.max_boxes is not None and self.max_boxes <= fitting:
            return int(self.max_boxes), "box limit"
        return fitting, "memory limit"
