"""What a search reports to."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from ..base.actors import SEARCH
from ..base.checkpoint import OutOfTimeError, watching
from ..interfaces.lp import Floats
from ..interfaces.options import Options
from ..interfaces.result import Box
from ..nlp.brinks import Brinks
from ..nlp.points import Point, Points
from ..nlp.polisher import Polisher
from ..proofs.certifier import Certifier
from ..proofs.checker import Checker
from ..proofs.existence import Proofs
from ..proofs.reasoning import Reasoning
from .clusters import hull

OnFound: TypeAlias = Callable[[dict[str, int | float], float | None, str], object]  # values, objective and finder

TOO_MANY_BOXES = "too many boxes"
CONTINUUM = "continuum"

CREDIT_OF_A_LEAF, _CREDIT_OF_A_TURN = 2e4, 3e5  # of work, for exact reasoning
_MOST_HULLS = 4


class SolutionStore:
    """A leaf is a box with its discrete variables fixed, which is narrow or holds only solutions.

    The search forgets a leaf once it is here, so each must end up refuted, accepted or undecided.
    """

    leaves_per_visit = 1
    leaves_of_a_sliver = 32  # hard ones in a run

    def __init__(self, points: Points, options: Options, on_found: OnFound | None = None) -> None:
        self.points = points
        brinks = Brinks(points.problem.written, points.slack)
        self._polisher, self._checker = Polisher(points, brinks), Checker(points, brinks)
        self._certifier = Certifier(points, self._checker)
        self._proofs = Proofs(points, self._checker, self._certifier, options.precision)
        self._options, self._on_found = options, on_found
        self.reasoning = Reasoning(points.problem, points.compiled)
        self.solutions: list[Point] = []
        self.found_by = SEARCH  # the latest of them
        self.undecided: list[Box] = []
        self.leaves_kept = 0  # that stay here as boxes or as listed solutions, rather than being refuted or closed
        self.hard_leaves = 0  # that neither a point nor a bound settled
        self.gave_up: str | None = None  # why the search should not go on
        self.cutoff = math.inf  # on the objective variable: nothing above it is wanted
        self.good_enough = math.inf  # a box whose bound reaches it is within the gap

    @property
    def is_done(self) -> bool:
        return self.gave_up is not None

    @property
    def is_empty(self) -> bool:
        """Whether it holds neither a solution nor a box that may hide one."""
        return not self.solutions and not self.undecided

    @property
    def is_crowded(self) -> bool:
        """Whether more undecided leaves of the same assignments would soon make it give up."""
        return False

    @property
    def count(self) -> int:
        return len(self.solutions)

    def take_leaves(self, boxes: Floats, is_entailed: Sequence[bool]) -> None:
        raise NotImplementedError

    def not_ruled_out(self, boxes: Floats) -> Floats:
        """Of some open nodes, those that exact reasoning does not show to hold nothing that is wanted."""
        return boxes[[not self._rules_out(box, _CREDIT_OF_A_TURN / len(boxes)) for box in boxes]]

    def not_ruled_out_together(self, boxes: Floats) -> Floats:
        """Likewise, but by the hull of those with the same discrete values, for the few commonest such."""
        if not len(boxes):
            return boxes
        _, groups = np.unique(
            boxes[:, self.points.compiled.decisions].reshape(len(boxes), -1), axis=0, return_inverse=True
        )
        is_kept = np.ones(len(boxes), dtype=bool)
        for group, _ in Counter(groups.tolist()).most_common(_MOST_HULLS):
            is_kept[groups == group] = not self._rules_out(
                hull(boxes[groups == group]), _CREDIT_OF_A_TURN / _MOST_HULLS
            )
        return boxes[is_kept]

    def _rules_out(self, box: Floats, credit: float = CREDIT_OF_A_LEAF) -> bool:
        with suppress(OutOfTimeError), watching(self.points.clock):  # when it closes, nothing else watches
            return not self.points.clock.expired and self.reasoning.refutes(box, credit)
        return False

    def close(self) -> None:
        """Called once, when the search has stopped."""

    def announce(self, values: dict[str, int | float], objective: float | None = None) -> None:
        if self._on_found:
            self._on_found(values, objective, self.found_by)
