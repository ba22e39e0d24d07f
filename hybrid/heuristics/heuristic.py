"""What every heuristic is: a way to look for solutions at a node. It only proposes; the store checks each point."""

from typing import ClassVar, Protocol

from .._kernel import Advice, Contractor
from .toolkit import Toolkit


class Heuristic(Protocol):
    name: ClassVar[str]  # in a result's `backends`, and in `found_by`
    is_free: ClassVar[bool]  # it costs so little that it runs at every visit, and not within a share of the work

    def __init__(self, kit: Toolkit) -> None:
        """It is billed for what it does with the kit, and tells `kit.spend` of any other work."""

    def run(self, node: Contractor, advice: Advice | None) -> bool | None:
        """Whether it found a better solution; None if it has nothing to try here. It must leave the node as it is.

        `advice` has the LP's point, if an LP was solved at this node.
        """
