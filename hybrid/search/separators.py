"""The separators, which share the relaxation's pool of cuts. To add one, put it in `SEPARATORS`."""

from collections.abc import Callable, Sequence
from typing import Protocol

from .. import _kernel
from ..compile.compiler import Compiled


class Separator(Protocol):
    """The kernel's own loop runs only those that are written in C++. Every root's rounds are run from Python."""

    @property
    def when(self) -> _kernel.When: ...

    def separate(self, point: Sequence[float], pool: _kernel.CutPool) -> int:
        """Cut off the LP's point by `pool.add_cut`, and say how many cuts it took. Column k is variable k."""


# Each is made once for a relaxation, whose variables may be only some of the problem's.
SEPARATORS: list[Callable[[Compiled], Separator]] = [
    lambda _: _kernel.AggregationSeparator(),
    lambda _: _kernel.GomorySeparator(),
    lambda _: _kernel.PlaneSeparator(),
    lambda compiled: _kernel.BigMSeparator(compiled.implications),
    lambda compiled: _kernel.ImpliedBoundSeparator(compiled.implications),
    lambda compiled: _kernel.CliqueSeparator(compiled.implications),
    lambda _: _kernel.rlt_separator(),
    lambda _: _kernel.cycle_separator(),
    lambda _: _kernel.square_separator(),
    lambda _: _kernel.minor_separator(),
    lambda _: _kernel.phasor_separator(),
    lambda _: _kernel.StoreSeparator(),  # last, since it chooses among the cuts that the others offer
]
