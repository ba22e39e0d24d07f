"""What every strategy is: a search of one component that runs in short steps."""

import math
from collections.abc import Generator

from .component import Component

Steps = Generator[None, None, None]


class Strategy:
    """The attributes hold at each pause of `steps`, so the caller may stop at any."""

    name: str

    def __init__(self, component: Component) -> None:
        self.component = component
        self.tuning = component.context.tuning
        self.is_exhausted = False  # every part of the space is refuted, within the gap, or in the store
        self.bound = -math.inf  # on the objective variable, over all that is not in the store
        self.nodes = self.splits = self.open_nodes = 0

    @property
    def work(self) -> float:
        """Its effort so far, in the back-ends' common unit."""
        raise NotImplementedError

    @property
    def choice(self) -> tuple[str, str]:
        """The strategy that did the search, and why it was that one."""
        return self.name, "it was asked for"

    def steps(self) -> Steps:
        raise NotImplementedError
