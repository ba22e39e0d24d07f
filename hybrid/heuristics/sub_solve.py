"""What a heuristic may ask of the search's machinery, which is passed in since it lies in a later folder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from .._kernel import Contractor
from ..interfaces.lp import Floats
from ..interfaces.milp import Rows


@dataclass
class Task:
    """The sub-solve reads the lists again after each point that it proposes."""

    effort: float
    near: list[Floats]  # where the nonlinear terms should be described well
    rows: list[Rows] = field(default_factory=list)  # on the variables, besides the problem's own
    costs: Floats | None = None  # on the variables, in place of the objective
    is_finished: bool = False  # the sub-solve's reply: it ran out of points, and not out of work


class SubSolver(Protocol):
    @property
    def work(self) -> float: ...

    @property
    def sees_all(self) -> bool:
        """Whether the relaxation has rows for every constraint."""

    @property
    def uses_milp(self) -> bool:
        """If not, a task's rows and costs are ignored."""

    def relax(self, box: Contractor) -> Floats | None:
        """The LP's point in the box, which it may narrow. It must be the same contractor each time."""

    def refutes(self, box: Contractor) -> bool:
        """Whether that LP shows the box to hold nothing that is wanted."""

    def propose(self, box: Contractor, task: Task) -> Iterator[Sequence[Floats]]:
        """Batches of points, the best first, with whole discrete values. The box must be the same at each step."""
