from collections.abc import Sequence
import decimal
import enum
import fractions
from typing import Annotated, overload

import numpy
from numpy.typing import NDArray

from hybrid._kernel import interval as interval


class Interval:
    """
    A closed set of reals. Each operation encloses its exact result on all members.
    """

    @overload
    def __init__(self, x: float | fractions.Fraction | decimal.Decimal) -> None:
        """
        The tightest interval that holds x. A float means itself, not the decimal that it prints as.
        """

    @overload
    def __init__(self, lo: float | fractions.Fraction | decimal.Decimal, hi: float | fractions.Fraction | decimal.Decimal) -> None:
        """
        The reals from lo to hi. A bound that is not a double is rounded outward.
        """

    @staticmethod
    def empty() -> Interval:
        """The empty set."""

    @staticmethod
    def entire() -> Interval:
        """All the reals."""

    @property
    def lo(self) -> float:
        """The lower bound; inf for the empty set."""

    @property
    def hi(self) -> float:
        """The upper bound; -inf for the empty set."""

    @property
    def mid(self) -> float:
        """
        A finite member, the middle one if the interval is bounded; nan for the empty set.
        """

    @property
    def width(self) -> float:
        """hi - lo, rounded up; 0 for the empty set."""

    @property
    def is_empty(self) -> bool:
        """Whether there is no member."""

    def __contains__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> bool: ...

    def __neg__(self) -> Interval: ...

    def __abs__(self) -> Interval: ...

    def __and__(self, arg: Interval, /) -> Interval: ...

    def __or__(self, arg: Interval, /) -> Interval: ...

    def __eq__(self, arg: object, /) -> bool: ...

    def __hash__(self) -> int: ...

    def __repr__(self) -> str: ...

    def __reduce__(self) -> tuple[object, ...]: ...

    @overload
    def __add__(self, arg: Interval, /) -> Interval: ...

    @overload
    def __add__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    def __radd__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    @overload
    def __sub__(self, arg: Interval, /) -> Interval: ...

    @overload
    def __sub__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    def __rsub__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    @overload
    def __mul__(self, arg: Interval, /) -> Interval: ...

    @overload
    def __mul__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    def __rmul__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    @overload
    def __truediv__(self, arg: Interval, /) -> Interval: ...

    @overload
    def __truediv__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    def __rtruediv__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    @overload
    def __floordiv__(self, arg: Interval, /) -> Interval: ...

    @overload
    def __floordiv__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    def __rfloordiv__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    @overload
    def __mod__(self, arg: Interval, /) -> Interval: ...

    @overload
    def __mod__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    def __rmod__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    def __floor__(self) -> Interval: ...

    def __ceil__(self) -> Interval: ...

    @overload
    def __pow__(self, arg: Interval, /) -> Interval: ...

    @overload
    def __pow__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

    def __rpow__(self, arg: float | fractions.Fraction | decimal.Decimal, /) -> Interval: ...

class Row:
    """What a comparison asks of a node's value."""

    @staticmethod
    def within(outer: tuple[float, float], inner: tuple[float, float], excludes_lo: bool, excludes_hi: bool, equals: tuple[float, float] | None = None) -> Row: ...

    @staticmethod
    def unequal(value: tuple[float, float]) -> Row: ...

class Method(enum.Enum):
    """A contractor for arithmetic."""

    HC4 = 0

    BC3 = 1

    BC4 = 2

    MONOTONICITY = 3

    MEAN_VALUE = 4

    THREE_B = 5

    CID = 6

    ACID = 7

    NEWTON = 8

    LP = 9

class Branching(enum.Enum):
    """How the real variable to split is chosen."""

    AUTO = 0

    ROUND_ROBIN = 1

    LARGEST_FIRST = 2

    SMEAR_MAX = 3

    SMEAR_SUM = 4

    SMEAR_MAX_RELATIVE = 5

    SMEAR_SUM_RELATIVE = 6

class System:
    """
    A problem as plain data. The add methods for nodes return the node's index.
    """

    def __init__(self) -> None: ...

    @property
    def methods(self) -> list[Method]: ...

    @methods.setter
    def methods(self, arg: Sequence[Method], /) -> None: ...

    @property
    def branching(self) -> Branching: ...

    @branching.setter
    def branching(self, arg: Branching, /) -> None: ...

    @property
    def keeps_all_holes(self) -> bool: ...

    @keeps_all_holes.setter
    def keeps_all_holes(self, arg: bool, /) -> None: ...

    def add_variable(self, bounds: tuple[float, float], members: Sequence[tuple[float, float]], is_integer: bool, is_derived: bool, is_constant: bool = False, inner: tuple[float, float] | None = None, tolerance: tuple[float, float] | None = None) -> int: ...

    def add_linear(self, terms: Sequence[tuple[int, tuple[float, float]]], offset: tuple[float, float], is_integer: bool) -> int: ...

    def add_power(self, base: int, exponent: int) -> int: ...

    def add_operation(self, name: str, a: int, b: int, is_integer: bool) -> int: ...

    def require(self, node: int, row: Row, is_relaxed: bool = True) -> None: ...

    def reify(self, variable: int, node: int, when_true: Row, when_false: Row) -> None: ...

    def select(self, variable: int, index: int, options: Sequence[int]) -> None: ...

    def imply(self, variable: int, value: float, node: int, range: tuple[float, float]) -> None: ...

    def define(self, variable: int, node: int) -> None: ...

    def minimize(self, variable: int, estimate: int = -1) -> None: ...

    def enclose(self, node: int, box: Sequence[tuple[float, float]]) -> tuple[tuple[float, float], list[tuple[float, float]]]:
        """Enclosures of a node's value and of its gradient over a box."""

    def require_all_different(self, terms: Sequence[tuple[int, int]], exceptions: Sequence[int] = [], strength: Strength = Strength.INTERVALS) -> None:
        """A term is a variable and an offset."""

    def require_hull(self, terms: Sequence[tuple[int, int]], sums: Sequence[tuple[float, float]]) -> None:
        """
        Any k terms have a sum within `sums[k - 1]`. The other constraints must imply it.
        """

    def require_cardinality(self, terms: Sequence[tuple[int, int]], counted: Sequence[int], least: Sequence[tuple[int, int]], most: Sequence[tuple[int, int]], is_closed: bool) -> None: ...

    def require_table(self, variables: Sequence[int], rows: Sequence[Sequence[int]], is_allowed: bool) -> None: ...

    def use_forward_checking(self) -> None:
        """Makes the finite-domain filters act only from fixed variables."""

class PointFunctions:
    def __init__(self, system: System, nodes: Sequence[int]) -> None: ...

    def evaluate(self, point: Annotated[NDArray[numpy.float64], dict(shape=(None,), order='C', device='cpu', writable=False)]) -> tuple[NDArray[numpy.float64], NDArray[numpy.float64]]:
        """The values, and the slopes in the order of `columns`."""

    @property
    def starts(self) -> list[int]: ...

    @property
    def columns(self) -> list[int]: ...

    @property
    def cost(self) -> int: ...

class SparseTape:
    """Nodes as functions of the `free` variables, the others as in `point`."""

    def __init__(self, system: System, nodes: Sequence[int], point: Annotated[NDArray[numpy.float64], dict(shape=(None,), order='C', device='cpu', writable=False)], free: Sequence[int], most_entries: float) -> None: ...

    def values(self, columns: Annotated[NDArray[numpy.float64], dict(shape=(None,), order='C', device='cpu', writable=False)]) -> NDArray[numpy.float64]: ...

    def jacobian(self, columns: Annotated[NDArray[numpy.float64], dict(shape=(None,), order='C', device='cpu', writable=False)]) -> NDArray[numpy.float64]: ...

    def hessian(self, columns: Annotated[NDArray[numpy.float64], dict(shape=(None,), order='C', device='cpu', writable=False)], weights: Annotated[NDArray[numpy.float64], dict(shape=(None,), order='C', device='cpu', writable=False)]) -> NDArray[numpy.float64]:
        """Of the weighted sum of the nodes."""

    def jacobian_pattern(self) -> tuple[NDArray[numpy.int32], NDArray[numpy.int32]]:
        """The rows and the columns of its entries."""

    def hessian_pattern(self) -> tuple[NDArray[numpy.int32], NDArray[numpy.int32]]:
        """Likewise, for the lower triangle."""

    def are_affine(self) -> NDArray[numpy.uint8]: ...

    @property
    def value_cost(self) -> float: ...

    @property
    def jacobian_cost(self) -> float: ...

    @property
    def hessian_cost(self) -> float: ...

LARGEST_LISTED: int = 2251799813685248

class Strength(enum.Enum):
    """What an all-different does besides removing the values of fixed terms."""

    ELIMINATION = 0

    UNION_COUNT = 1

    INTERVALS = 2

    MATCHING = 3

def is_significant(before: tuple[float, float], after: tuple[float, float], is_integer: bool) -> bool:
    """
    Whether going from these bounds to those within them is worth propagating.
    """

class Cause(enum.Enum):
    ROW = 0

    REIFIED = 1

    SELECTION = 2

    FILTER = 3

    STAGE = 4

    RELAXATION = 5

    CUTOFF = 6

    DECISION = 7

    GIVEN = 8

class Box:
    """A copy of a contractor's domains."""

class Contractor:
    """HC4 and the finite-domain filters, on one box."""

    def __init__(self, system: System) -> None: ...

    def narrow(self, variable: int, bounds: tuple[float, float], holes: Sequence[tuple[float, float]] = []) -> bool:
        """
        Intersects a domain and wakes its constraints. False if nothing is left.
        """

    def reset(self, variable: int) -> None:
        """Puts a declared domain back."""

    def wake(self, variable: int) -> None: ...

    def wake_all(self) -> None: ...

    def propagate(self, seconds: float = float('inf')) -> bool:
        """False if no solution is left."""

    def is_entailed(self) -> bool: ...

    def save(self) -> Box: ...

    def restore(self, box: Box) -> None: ...

    def mark(self) -> int:
        """
        A point on the trail to come back to. A search on this contractor voids it.
        """

    def undo(self, mark: int) -> None:
        """Goes back to a mark, and drops the later ones."""

    def trail(self) -> list[tuple[int, tuple[float, float], Cause, int]]:
        """
        Each change of bounds: the variable, its old bounds, and the cause with its index.
        """

    def changed_since(self, box: Box) -> list[int]: ...

    def bounds(self, variable: int) -> tuple[float, float]: ...

    def holes(self, variable: int) -> list[tuple[int, int]]: ...

    def box(self) -> NDArray[numpy.float64]:
        """A row of (lo, hi) for each variable."""

    @property
    def counts(self) -> list[tuple[int, int]]:
        """
        By the value of each cause: the domains that it narrowed, and its failures, outside trials.
        """

    @property
    def work(self) -> int: ...

    @property
    def narrowings(self) -> int: ...

class CutPool:
    """The rows of a relaxation, which all separators share."""

    def add_cut(self, weights: Sequence[tuple[int, tuple[float, float]]], offset: tuple[float, float], point: Sequence[float]) -> bool:
        """
        Takes `offset + sum of weight * column >= 0`, given ranges that hold its numbers, if it cuts off the point.

        It must hold at each solution within the present bounds, and goes when the search leaves them.
        """

    def rows(self) -> list[tuple[list[tuple[int, tuple[float, float]]], tuple[float, float]]]:
        """Each row's weights by column, and the range of its sum."""

class When(enum.Enum):
    """In which rounds a separator runs."""

    ALWAYS = 0

    ROOT = 1

    TABLEAU = 2

class Separator:
    @property
    def when(self) -> When: ...

    @property
    def name(self) -> str: ...

    @property
    def calls(self) -> int:
        """Since the counts were last taken."""

    def take_counts(self) -> tuple[int, int, float, float]:
        """Its calls, cuts, work and seconds since the last time."""

    def separate(self, point: Sequence[float], pool: CutPool) -> int: ...

class PlaneSeparator(Separator):
    def __init__(self) -> None: ...

class AggregationSeparator(Separator):
    def __init__(self) -> None: ...

class GomorySeparator(Separator):
    def __init__(self) -> None: ...

class StoreSeparator(Separator):
    def __init__(self) -> None: ...

class Advice:
    """Where the relaxation's optimum lies, and which variables it strains."""

    @property
    def value(self) -> float: ...

    @property
    def point(self) -> NDArray[numpy.float64]: ...

    @property
    def violation(self) -> NDArray[numpy.float64]: ...

class DualCut:
    """A lower bound that is linear in some variables, with interval weights."""

    @property
    def floor(self) -> float: ...

    @property
    def weights(self) -> list[tuple[float, float]]: ...

class Relaxation:
    """The linear relaxation of a contractor's box."""

    def __init__(self, system: System, contractor: Contractor) -> None: ...

    def load(self) -> bool: ...

    def start(self) -> None: ...

    def aim(self, variable: int, sign: float) -> None: ...

    def conclude(self, duals: Sequence[float]) -> bool: ...

    def is_refuted_by(self, ray: Sequence[float]) -> bool: ...

    def dual_cut(self, duals: Sequence[float], with_cost: bool, variables: Sequence[int]) -> DualCut: ...

    def advise(self, point: Sequence[float]) -> Advice: ...

    def take_row_changes(self) -> tuple[NDArray[numpy.int32], NDArray[numpy.float64], NDArray[numpy.int32], NDArray[numpy.int32], NDArray[numpy.float64]]:
        """
        The rows to remove; then the sides, starts, columns and weights of the rows to append.
        """

    def column_bounds(self) -> NDArray[numpy.float64]: ...

    def costs(self) -> NDArray[numpy.float64]: ...

    def nonlinear_variables(self) -> list[int]: ...

    @property
    def column_count(self) -> int: ...

    @property
    def cost_version(self) -> int: ...

    @property
    def pool(self) -> CutPool: ...

    @property
    def work(self) -> float: ...

class Rounds:
    """The rule that ends the rounds of cuts at one box."""

    def __init__(self, relaxation: Relaxation, when: When, good_enough: float) -> None: ...

    def goes_on(self, value: float, point: Sequence[float]) -> bool: ...

class LpStatus(enum.Enum):
    OPTIMAL = 0

    INFEASIBLE = 1

    STOPPED = 2

    FAILED = 3

class NodeLp:
    """A loaded relaxation, mirrored by the kernel's own simplex."""

    def __init__(self, relaxation: Relaxation, contractor: Contractor) -> None: ...

    def solve(self, bounds: Annotated[NDArray[numpy.float64], dict(shape=(None, 2), order='C', writable=False)], seconds: float) -> LpStatus: ...

    def cut_fractions(self, seconds: float) -> bool: ...

    @property
    def separators(self) -> list[Separator]: ...

    @separators.setter
    def separators(self, arg: Sequence[Separator], /) -> None: ...

    @property
    def point(self) -> list[float]: ...

    @property
    def duals(self) -> list[float]: ...

    @property
    def solves(self) -> int: ...

    @property
    def seconds(self) -> float:
        """Spent at the search loop's nodes, less the propagation there."""

    @property
    def work(self) -> float:
        """Of the simplex and the relaxation, whoever ran them."""

    @property
    def iterations(self) -> int: ...

    @property
    def simplex_work(self) -> float: ...

class Implications:
    """What probing has found to follow from each value of a 0/1 variable."""

    def __init__(self) -> None: ...

    @property
    def are_known(self) -> bool: ...

def probe(system: System, contractor: Contractor, work: float, seconds: float, found: Implications) -> bool:
    """
    Narrows the contractor's box, and replaces what was found. False if the box holds no solution.
    """

class BigMSeparator(Separator):
    def __init__(self, implications: Implications) -> None: ...

class ImpliedBoundSeparator(Separator):
    def __init__(self, implications: Implications) -> None: ...

class CliqueSeparator(Separator):
    def __init__(self, implications: Implications) -> None: ...

def copy_system(system: System) -> System: ...

def nonlinear_rows(system: System) -> list[tuple[int, tuple[float, float], int]]:
    """
    The node, the range and the defined variable (or -1) of each nonlinear row that the relaxation takes.
    """

def leave_out(system: System, nodes: Sequence[int]) -> None:
    """Keeps the comparisons on these out of the relaxation."""

def draw_tangents(pool: CutPool, variables: Annotated[NDArray[numpy.float64], dict(shape=(None,), order='C', device='cpu', writable=False)]) -> None:
    """
    Draws the tangent of each convex term where the variables have these values.
    """

def rlt_separator() -> Separator: ...

def cycle_separator() -> Separator: ...

def minor_separator() -> Separator: ...

def phasor_separator() -> Separator: ...

def square_separator() -> Separator: ...

def draw_first_tangents(pool: CutPool) -> None:
    """Outlines each convex shape."""

class Stop(enum.Enum):
    """Why the search loop came back."""

    FINISHED = 0

    PAUSED = 1

    NODE = 2

    LEAVES = 3

class MemoryBudget:
    """Bytes for open nodes, which searches on any thread share by need."""

    def __init__(self, limit: float) -> None: ...

    @property
    def limit(self) -> int: ...

    @property
    def used(self) -> int: ...

class Experience:
    """What a search has learned about its splits."""

class Search:
    """The search loop, from the contractor's current box."""

    def __init__(self, system: System, contractor: Contractor, precision: float, memory_limit: MemoryBudget | float, leaves_per_stop: int) -> None: ...

    def run(self, work: float, seconds: float, ask_above: float) -> Stop: ...

    def lead_by(self, lp: NodeLp | None, shows_integral: bool) -> None: ...

    @property
    def advice(self) -> Advice | None: ...

    @property
    def lp_nodes(self) -> int: ...

    @property
    def lp_helped(self) -> int: ...

    def discard(self) -> None: ...

    def follow(self, advice: Advice) -> None: ...

    def donate(self, most: int, with_current: bool) -> NDArray[numpy.float64]: ...

    def adopt(self, box: Sequence[tuple[float, float]]) -> None: ...

    def learn_from(self, other: Experience) -> None: ...

    def experience(self) -> Experience: ...

    def set_cutoff(self, cutoff: float, good_enough: float) -> None: ...

    def take_leaves(self) -> tuple[NDArray[numpy.float64], NDArray[numpy.uint8]]:
        """The boxes, and for each whether all its points are solutions."""

    @property
    def bound(self) -> float: ...

    @property
    def subtree_work(self) -> float: ...

    @property
    def depth(self) -> int: ...

    @property
    def open_nodes(self) -> int: ...

    @property
    def nodes(self) -> int: ...

    @property
    def splits(self) -> int: ...

    @property
    def discrete_splits(self) -> int: ...

    @property
    def refuted(self) -> int: ...

class Decision:
    """One side of a split."""

    @property
    def variable(self) -> int: ...

    @property
    def is_far(self) -> bool: ...

    @property
    def range(self) -> tuple[float, float]: ...

class Brancher:
    """Chooses the variable to split, and where."""

    def __init__(self, system: System, contractor: Contractor, precision: float, unsplit: Sequence[int]) -> None:
        """The contractor's box is the root."""

    def choose(self, contractor: Contractor, previous: Decision | None, advice: Advice | None) -> tuple[Decision, Decision] | None:
        """The side to take first and the other; None at a leaf."""

    def learn(self, decision: Decision, value: float, cutoff: float) -> None:
        """The relaxation's value after a decision; infinite if the node failed."""

class Verdict(enum.IntEnum):
    """What has been proved of a box."""

    UNKNOWN = 0

    REFUTED = 1

    AT_MOST_ONE = 2

    EXISTS = 3

    UNIQUE = 4

    CONTINUUM = 5

class Prover:
    """Proofs of existence and of uniqueness, by interval Newton steps."""

    def __init__(self, system: System) -> None: ...

    def isolate(self, boxes: Annotated[NDArray[numpy.float64], dict(shape=(None, None, 2), order='C', device='cpu', writable=False)], seconds: float) -> tuple[NDArray[numpy.uint8], NDArray[numpy.float64]]:
        """For each box a verdict, and a box that has all its solutions."""

    def prove_near(self, point: Sequence[float], wants_continuum: bool, seconds: float) -> tuple[Verdict, NDArray[numpy.float64]]: ...

class Step(enum.Enum):
    NARROWED = 0

    FAILED = 1

    ENTERED = 2

    LEFT = 3

class Fate(enum.Enum):
    REFUTED = 0

    CLOSED = 1

    LEAF = 2

    SPLIT = 3

class Entry:
    @property
    def step(self) -> Step: ...

    @property
    def domains(self) -> list[tuple[int, float, float, list[tuple[int, int]]]]:
        """
        Those that the cause narrowed. For each: the variable, its bounds and its holes.
        """

    @property
    def given(self) -> list[tuple[int, float, float, list[tuple[int, int]]]]:
        """Likewise, those that have changed otherwise since the entry before."""

    @property
    def cause(self) -> tuple[Cause, int, str]: ...

    @property
    def fate(self) -> Fate: ...

    @property
    def node(self) -> int: ...

    @property
    def parent(self) -> int: ...

    @property
    def variable(self) -> int: ...

    @property
    def range(self) -> tuple[float, float]: ...

class Journal:
    """What a contractor and its search did, entry by entry."""

    def __init__(self, contractor: Contractor) -> None: ...

    def pop(self) -> Entry | None: ...

    def forget(self) -> None: ...

    def close(self) -> None: ...

    @property
    def has_overflowed(self) -> bool: ...

class Axis:
    """One variable of a paving."""

    def __init__(self, is_integer: bool, members: Sequence[tuple[float, float]], certain: tuple[float, float], relative: float, absolute: float) -> None: ...

def volume(axes: Sequence[Axis], boxes: Annotated[NDArray[numpy.float64], dict(shape=(None, None, 2), order='C', device='cpu', writable=False)]) -> tuple[float, float]:
    """
    A lower and an upper bound on the total measure of boxes with disjoint interiors.
    """

class Pause(enum.Enum):
    """Why the paving loop came back."""

    FINISHED = 0

    TIME = 1

    FULL = 2

    QUESTION = 3

class Paver:
    """The paving loop. The axes are the first variables of the system."""

    def __init__(self, system: System, axes: Sequence[Axis], eliminates: bool, most_boxes: int) -> None: ...

    def add_negation(self, system: System, scope: Sequence[int], is_exact: bool, is_new: bool) -> None: ...

    def add_inner(self, boxes: Annotated[NDArray[numpy.float64], dict(shape=(None, None, 2), order='C', device='cpu', writable=False)]) -> None: ...

    def add_settled(self, boxes: Annotated[NDArray[numpy.float64], dict(shape=(None, None, 2), order='C', device='cpu', writable=False)]) -> None: ...

    def add_open(self, boxes: Annotated[NDArray[numpy.float64], dict(shape=(None, None, 2), order='C', device='cpu', writable=False)], were_inner: bool) -> None: ...

    def run(self, slice: float, limit: float) -> Pause: ...

    @property
    def question(self) -> tuple[int, list[float]]: ...

    def answer(self, holds: bool | None) -> None: ...

    def take(self) -> tuple[NDArray[numpy.float64], NDArray[numpy.float64]]:
        """The inner and the boundary boxes. The paver is then of no further use."""

    @property
    def counts(self) -> tuple[int, int]: ...

    @property
    def settled(self) -> int: ...

    @property
    def nodes(self) -> int: ...

class Flips:
    """Local search on integers, by flips, swaps and longer chains."""

    def __init__(self, system: System, seed: int) -> None: ...

    @staticmethod
    def applies_to(system: System) -> bool: ...

    def search(self, start: Annotated[NDArray[numpy.float64], dict(shape=(None,), order='C', device='cpu', writable=False)], within: Contractor, heat: float, effort: float, seconds: float) -> NDArray[numpy.float64] | None:
        """
        The best point that it met within a contractor's box, of those that satisfy every row.
        """

    @property
    def work(self) -> float: ...

def cover(system: System, within: Contractor, order: Sequence[int]) -> list[int]:
    """
    Variables whose fixing leaves the rest linear. The early ones stay free.
    """

def draw_outline(relaxation: Relaxation, points: Sequence[Annotated[NDArray[numpy.float64], dict(shape=(None,), order='C', device='cpu', writable=False)]], with_corners: bool) -> None:
    """Draws the planes of every term at these points."""

class Links:
    """Which variables share a constraint."""

    def __init__(self, system: System) -> None: ...

    def distances(self, source: int, seed: int) -> NDArray[numpy.float64]: ...

    @property
    def size(self) -> int: ...

def is_all_relaxed(system: System) -> bool:
    """
    Whether it has no filter, selection or `!=`, which the relaxation sees in part at most.
    """

def size_of(system: System) -> int:
    """Its variables, sums and nonlinear terms."""

def rows_of(relaxation: Relaxation, only_cuts: bool) -> tuple[NDArray[numpy.float64], NDArray[numpy.int32], NDArray[numpy.int32], NDArray[numpy.float64]]:
    """
    The sides, starts, columns and weights of the rows; or of the cuts and tangents that are in use.
    """
