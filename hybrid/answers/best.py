"""The solution store of a search for the best solution, or for any one if there is no objective."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from importlib import import_module

from ..base.actors import SEARCH
from ..base.checkpoint import OutOfTimeError, watching
from ..base.clock import importing
from ..interfaces.lp import Floats
from ..interfaces.options import Options
from ..model.constraints import TOLERANCE
from ..model.evaluate import Evaluator, TooLargeError
from ..model.numbers import Exact, double_above, double_below, magnitude, nearest_double
from ..nlp.points import Point, Points
from ..proofs.exact_point import exact_point_near, exact_solution_near
from ..proofs.restoring import restored_point
from .store import CREDIT_OF_A_LEAF, TOO_MANY_BOXES, OnFound, SolutionStore

_LEAVES_OF_AN_ASSIGNMENT = 64
_MOST_SURPLUS = 2000
_MOST_OPEN_VALUES = 1e7
_FIRST_RAY_STARTS = 8  # incumbents; after those, ever fewer are tried
_HUGE, _WORK_TO_CONFIRM = 1e6, 1e6
_LEAST_GAIN = 1e-7  # relative
_GAP_SHARE = Fraction(999, 1000)  # so that the gap still holds between the rounded objective and bound


class BestSolution(SolutionStore):
    def __init__(self, points: Points, options: Options, sign: int, on_found: OnFound | None = None) -> None:
        """`sign` is -1 if the user maximises: everything here is about minimising."""
        super().__init__(points, options, on_found)
        self._problem = problem = points.problem
        self._sign = sign
        self._position = None if problem.objective is None else points.compiled.position[problem.objective.variable]
        self._open_leaves: list[tuple[float, Floats]] = []  # with their bounds
        self._leaves_by_assignment: Counter[bytes] = Counter()
        self._surplus = 0  # open leaves beyond the first few of their assignment
        self._closed_bound = math.inf  # the least bound of a leaf that is within the gap
        self._improvements = 0
        self._unbounded = [v.name for v in problem.written.variables if v.lo is None or v.hi is None]
        self._ray_starts: list[Point] = []  # incumbents from which no ray has been sought yet
        self.value: Exact | None = None  # the incumbent's objective
        self.incumbent: Floats | None = None  # over all the problem's variables
        self.ray: dict[str, int] | None = None

    @property
    def is_done(self) -> bool:
        return super().is_done or self.ray is not None or (bool(self.solutions) and self._problem.objective is None)

    @property
    def is_empty(self) -> bool:
        return not self.solutions and not self._open_leaves

    @property
    def is_crowded(self) -> bool:
        return self._is_full(1 / 4)

    @property
    def count(self) -> int:
        return self._improvements

    def offer(self, start: Floats, found_by: str = SEARCH) -> bool:
        """Polish a point whose discrete variables are set, and keep it if it is a better solution."""
        point, is_close = self._polisher.polished(start)
        if not is_close or self._is_clearly_worse(point):
            return False
        values = self.points.values(point)
        proved = None
        if not self._checker.passes(values) and (proved := self._proofs.instead_of_check(values)) is None:
            return False
        value = None if self._problem.objective is None else self._checker.objective(values)
        if self.solutions and (value is None or self.value is None or value >= self.value):
            return False
        if value is not None and proved is None and self._is_flattered(values, value):
            return False
        around = None if proved else self._certifier.assignment_at_a_strict_limit(point)
        if around is not None and self.reasoning.refutes_linearly(around):
            return False  # it lives on the slack, as x = 1e-12 does with x > 0 and x <= 10 * b at b = 0
        self.solutions = [proved or restored_point(self.points, self._certifier.certified(values))]
        self._improvements, self.found_by = self._improvements + 1, found_by
        self.incumbent = point.copy()
        if value is not None:
            self._lower_cutoff(value)
            if self._improvements <= _FIRST_RAY_STARTS or self._improvements.bit_count() == 1:
                self._ray_starts.append(self.solutions[0])
        self.announce(self.solutions[0].values, None if value is None else self._sign * nearest_double(value))
        return True

    def take_leaves(self, boxes: Floats, is_entailed: Sequence[bool]) -> None:
        for box in boxes:
            centre = self.points.centre(box)
            is_kept = self.offer(centre)
            if not is_kept and self._checker.is_refuted(box):
                continue
            is_one_point = not self.points.reals and self.points.is_assigned(box)
            if is_one_point and self._is_no_better(self.points.values(centre), is_kept):
                continue
            bound = -math.inf if self._position is None else float(box[self._position, 0])
            if bound >= self.good_enough:
                self._closed_bound = min(self._closed_bound, bound)
                continue
            self.hard_leaves += 1
            if not self._rules_out(box):
                self._keep_open(bound, box)
        if self._is_full():
            self._close_leaves()
            if self._is_full(1 / 2):
                self.gave_up = TOO_MANY_BOXES

    def may_be_unbounded(self, searched: float) -> bool:
        """Whether there is an untried start for a ray, and no bound, given the search's."""
        return bool(self._ray_starts) and min([searched, *(bound for bound, _ in self._open_leaves)]) == -math.inf

    def look_for_ray(self) -> None:
        """Try to show that the objective improves without end from next to an incumbent."""
        with importing():
            find_escape = import_module("..proofs.escape", __package__).find_escape
        while self._ray_starts and self.ray is None:
            if (found := find_escape(self.points, self._checker, self._proofs, self._ray_starts.pop(0))) is not None:
                start, self.ray = found
                self.solutions, self.value = [start], self._checker.objective(start.values)

    def prove(self) -> bool:
        """Whether an exact solution is known, after trying harder than `close` does. It becomes the incumbent."""
        if self.solutions and not self.solutions[0].proved:
            with suppress(OutOfTimeError), watching(self.points.clock):
                self.solutions = [exact_solution_near(self.points, self.solutions[0].values) or self.solutions[0]]
        return bool(self.solutions) and self.solutions[0].proved

    def bound(self, searched: float) -> float:
        """On the objective, given the search's bound on the objective variable over all that is not yet here."""
        objective = self._problem.objective
        assert objective is not None
        least = min(searched, self._closed_bound, *(bound for bound, _ in self._open_leaves))
        if math.isfinite(least):
            least = double_below(Fraction(least) * objective.unit + objective.offset)
        # What the cutoff removed is no better than the incumbent.
        return least if self.value is None else min(least, double_below(self.value))

    def close(self) -> None:
        self._close_leaves()
        while self._open_leaves and self.value is not None and self._rules_out(self._open_leaves[-1][1]):
            self._open_leaves.pop()  # by a cutoff that came after it
        self.solutions = list(map(self._proofs.near, self.solutions))
        is_settled = self.ray is not None or (self.solutions and self._problem.objective is None)
        self.undecided = [] if is_settled else [self.points.box(box) for _, box in self._open_leaves]

    def _is_flattered(self, values: dict[str, int | float], value: Exact) -> bool:
        """Whether a huge variable magnifies what the point misses by, so that the exact solution beside it is worse."""
        objective = self._problem.written.objective
        if objective is None or not any(abs(values[name]) > _HUGE for name in self._unbounded):
            return False
        point = self.points.exact(values)
        exact = exact_point_near(self._problem.written, point, _WORK_TO_CONFIRM)
        if exact is None or any(magnitude(exact[v] - x) > TOLERANCE * max(1, magnitude(x)) for v, x in point.items()):
            return False
        with suppress(TooLargeError):
            true = Evaluator(exact).value(objective)
            return true is not None and true > value + TOLERANCE * max(1, magnitude(value))
        return False

    def _is_no_better(self, values: dict[str, int | float], is_kept: bool) -> bool:
        """Whether a point that was offered is exactly known not to beat the incumbent."""
        if not is_kept and not self._checker.passes(values):
            return False
        return self._position is None or self._checker.has_exact_objective(values)

    def _rules_out(self, box: Floats, credit: float = CREDIT_OF_A_LEAF) -> bool:
        if self._position is None:
            return super()._rules_out(box, credit)
        wanted, limit = box.copy(), min(self.cutoff, self.good_enough)
        wanted[self._position, 1] = min(limit, wanted[self._position, 1])
        if wanted[self._position, 0] > limit or not super()._rules_out(wanted, credit):
            return False
        if limit < min(self.cutoff, box[self._position, 1]):
            self._closed_bound = min(self._closed_bound, limit)
        return True

    def _keep_open(self, bound: float, box: Floats) -> None:
        self.leaves_kept += 1
        self._open_leaves.append((bound, box.copy()))
        self._leaves_by_assignment[key := box[self.points.compiled.decisions].tobytes()] += 1
        self._surplus += self._leaves_by_assignment[key] > _LEAVES_OF_AN_ASSIGNMENT

    def _is_full(self, share: float = 1) -> bool:
        """The first leaves of each assignment are not held against the search, so that every one gets its turn."""
        values = len(self._open_leaves) * len(self._problem.variables)
        return self._surplus >= share * _MOST_SURPLUS or values >= share * _MOST_OPEN_VALUES

    def _close_leaves(self) -> None:
        leaves, kept = self._open_leaves, self.leaves_kept
        self._open_leaves, self._surplus = [], 0
        self._leaves_by_assignment.clear()
        for bound, box in leaves:
            if bound >= self.good_enough:
                self._closed_bound = min(self._closed_bound, bound)
            else:
                self._keep_open(bound, box)
        self.leaves_kept = kept

    def _is_clearly_worse(self, point: Floats) -> bool:
        """A quick look in doubles, which saves the check of most points. A costly one needs a gain that counts."""
        if self.value is None or not self.points.reals:
            return False
        least_gain = -1e-9 * (1 + abs(self.cutoff))
        if self._checker.is_costly and self.good_enough < self.cutoff:
            least_gain = min(_LEAST_GAIN * abs(self.cutoff), (self.cutoff - self.good_enough) / 100)
        return bool(self.points.functions.evaluate(point)[0][-1] > self.cutoff - least_gain)

    def _lower_cutoff(self, value: Exact) -> None:
        objective, options = self._problem.objective, self._options
        assert objective is not None
        self.value = value
        steps = Fraction(value - objective.offset, objective.unit)
        gap = max(Fraction(min(options.abs_gap, 1e300)), Fraction(options.gap) * magnitude(value)) * _GAP_SHARE
        self.cutoff = double_above(math.ceil(steps) - 1 if objective.variable.is_integer else steps)
        self.good_enough = double_above(steps - gap / objective.unit)
