"""Variables that stand for large terms.

The algebra of a comparison repeats its sides. A file holds a repeated term once, but SCIP copies it at each use, which
takes exponential time where comparisons nest, as they do in a circuit's decomposition.
"""

import math
from collections.abc import Iterable

from ....model.constraints import Constraint
from ....model.expression import Expr, Variable, variable
from ....model.ranges import IntegerRanges
from ....model.totality import is_total
from ....model.walk import bottom_up

_SMALL = 50  # nodes of a term that may be copied
_HARMLESS = 50_000  # nodes of a whole model with its copies
_HARMLESS_GROWTH = 30


def grows_too_much(roots: Iterable[Expr]) -> bool:
    """Whether copying each shared term at each use makes far more of these expressions."""
    sizes: dict[Expr, float] = {}
    copied = sum(_size(root, sizes) for root in roots)
    return copied > max(_HARMLESS, _HARMLESS_GROWTH * len(sizes))


class Helpers:
    """Each is a function of the model's variables, so the solutions stay as many as they were."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.definitions: list[tuple[str, Constraint]] = []
        self._sizes: dict[Expr, float] = {}
        self._ranges = IntegerRanges()

    def compact(self, written: Expr, value: Expr, steps: int | None) -> Expr:
        """The algebra `value` of a term, or a variable for it. `steps` times the value is whole."""
        if _size(value, self._sizes) <= _SMALL or not (steps or is_total(value)):
            return value
        ends = (0, 1) if isinstance(written, Constraint) else self._ranges.of(written)
        lo, hi = (int(end) if steps == 1 and math.isfinite(end) else None for end in ends)
        helper = variable(value.owner, f"#{len(self.variables)}", "integer" if steps else "real", lo, hi)
        self.variables.append(helper)
        self.definitions.append((f"definition of {helper.name}", value * (steps or 1) == helper))
        return helper / steps if steps and steps > 1 else helper


def _size(root: Expr, sizes: dict[Expr, float]) -> float:
    for node in bottom_up([root], known=sizes):
        sizes[node] = 1.0 + sum(sizes[arg] for arg in node.args)
    return sizes[root]
