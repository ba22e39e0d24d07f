"""Large neighbourhood search: fix most discrete variables, and solve for the rest.

Each neighbourhood frees more after a search that it finished, and less after one that ran out of work (Hendel, 2022).
"""

import math
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._kernel import Advice, Contractor
from ..interfaces.lp import Floats
from .toolkit import INTEGRALITY, Toolkit
from .within import Outcome, distance_row, solve_within

_ROUNDS = 3
_SHARE_OF_A_TURN = 0.4
_LEAST_FREE = 4  # variables


class Neighbourhood:
    name: ClassVar[str]
    is_free: ClassVar[bool] = False
    first_share: ClassVar[float] = 0.25  # of the variables, that are left free

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self._share, self._step = self.first_share, 1.6

    def run(self, node: Contractor, advice: Advice | None) -> bool | None:
        kit = self._kit
        guide = kit.lp_point if advice is None else advice.point
        centre = self._centre(guide)
        if centre is None or not kit.enter(at_root=True) or len(choices := kit.open_decisions()) < 2:
            return None
        count = min(len(choices) - 1, max(_LEAST_FREE, math.ceil(self._share * len(choices))))
        outcome = self._search(choices, count, centre, guide)
        if outcome is None:
            return None
        if not (outcome.has_found and outcome.is_finished):
            self._share = min(0.9, self._share * self._step) if outcome.is_finished else self._share / self._step
            self._step = max(1.2, self._step**0.9)
        return outcome.has_found

    def _centre(self, guide: Floats | None) -> Floats | None:
        return self._kit.store.incumbent

    def _freest_first(self, choices: NDArray[np.intp], centre: Floats, guide: Floats | None) -> NDArray[np.intp] | None:
        raise NotImplementedError

    def _search(self, choices: NDArray[np.intp], count: int, centre: Floats, guide: Floats | None) -> Outcome | None:
        kit = self._kit
        if (order := self._freest_first(choices, centre, guide)) is None:
            return None
        kit.fixer.fix_while_possible(order[count:][::-1].tolist(), centre.tolist())
        return solve_within(kit, self.name, _SHARE_OF_A_TURN * kit.effort, _ROUNDS)

    def _by_distance(self, choices: NDArray[np.intp], distances: Floats) -> NDArray[np.intp]:
        """The farthest first, and ties at random."""
        return choices[np.argsort(-distances - INTEGRALITY * self._kit.random.random(len(choices)))]


class Rens(Neighbourhood):
    """Fixes the variables that are whole in a relaxation's point (Berthold, 2014). It needs no incumbent."""

    name = "rens"
    first_share = 0.4

    def _centre(self, guide: Floats | None) -> Floats | None:
        if not self._kit.sub_solver.uses_milp and not self._kit.store.solutions:
            return None  # a tree by propagation would only repeat the search
        if self._kit.is_stalled and self._kit.store.solutions:
            return None  # the fractional variables are the hardest part
        relaxed = self._kit.relaxed_point
        return relaxed if relaxed is not None and (guide is None or self._kit.random.random() < 0.5) else guide

    def _freest_first(self, choices: NDArray[np.intp], centre: Floats, guide: Floats | None) -> NDArray[np.intp]:
        return self._by_distance(choices, np.abs(centre - np.round(centre))[choices])


class Rins(Neighbourhood):
    """Fixes those on which the incumbent and the LP's point agree (Danna, Rothberg and Le Pape, 2005)."""

    name = "rins"

    def _freest_first(self, choices: NDArray[np.intp], centre: Floats, guide: Floats | None) -> NDArray[np.intp] | None:
        if guide is None:
            return None
        return self._by_distance(choices, np.abs(centre - guide)[choices] * self._kit.random.random(len(choices)))


class Mutation(Neighbourhood):
    """Fixes a random part of the incumbent (Rothberg, 2007)."""

    name = "mutation"
    first_share = 0.4

    def _freest_first(self, choices: NDArray[np.intp], centre: Floats, guide: Floats | None) -> NDArray[np.intp]:
        return self._kit.random.permutation(choices)


class Vicinity(Neighbourhood):
    """Frees the variables that short rows link most closely to a random one."""

    name = "vicinity"

    @cached_property
    def _links(self) -> _kernel.Links:
        return _kernel.Links(self._kit.compiled.system)

    def _freest_first(self, choices: NDArray[np.intp], centre: Floats, guide: Floats | None) -> NDArray[np.intp]:
        random = self._kit.random
        distances = self._links.distances(int(random.choice(choices)), int(random.integers(2**31)))
        self._kit.spend(10 * self._links.size)
        return self._by_distance(choices, -np.minimum(distances[choices], 1e9))


class LocalBranching(Neighbourhood):
    """Lets only a few 0/1 variables differ from the incumbent, whichever they are (Fischetti and Lodi, 2003)."""

    name = "local-branching"
    first_share = 0.02

    def _search(self, choices: NDArray[np.intp], count: int, centre: Floats, guide: Floats | None) -> Outcome | None:
        kit, box = self._kit, self._kit.box()
        binaries = choices[box[choices, 1] - box[choices, 0] == 1]
        if not kit.sub_solver.uses_milp or len(binaries) <= count:
            return None
        rows = [distance_row(binaries, centre, box, 0, count)]
        return solve_within(kit, self.name, _SHARE_OF_A_TURN * kit.effort, _ROUNDS, rows)
