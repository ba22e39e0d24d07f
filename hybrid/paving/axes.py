"""A model's variables as the axes of a paving, and the volume of boxes along them."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from ..model.expression import Variable
from ..model.numbers import Exact, double_above, double_below, enclose, exact

Boxes: TypeAlias = NDArray[np.float64]  # boxes x variables x (lo, hi)
Choice: TypeAlias = str | Variable
Limits: TypeAlias = Mapping[Choice, tuple[float, float]]


def listed_values(variable: Variable) -> tuple[Exact, ...] | None:
    """A real variable with equal bounds is a constant, and counts as a list of one value."""
    is_constant = not variable.is_discrete and variable.lo is not None and variable.lo == variable.hi
    return (variable.lo,) if is_constant and variable.lo is not None else variable.values


def is_counted(variable: Variable) -> bool:
    return variable.is_discrete or listed_values(variable) is not None


def axes_of(variables: Sequence[Variable], precision: float) -> list[_kernel.Axis]:
    return [_axis(variable, double_below(exact(precision))) for variable in variables]


def declared_box(variables: Sequence[Variable]) -> Boxes:
    return np.array([(double_below(v.lo), double_above(v.hi)) for v in variables]).reshape(1, -1, 2)


def volume_bounds(variables: Sequence[Variable], inner: Boxes, boundary: Boxes) -> tuple[float, float]:
    axes = axes_of(variables, 0)
    (least, inside), (_, beside) = _kernel.volume(axes, inner), _kernel.volume(axes, boundary)
    is_finite = math.isfinite(inside + beside)
    return least + 0.0, double_above(Fraction(inside) + Fraction(beside)) if is_finite else math.inf


def _axis(variable: Variable, precision: float) -> _kernel.Axis:
    lo, hi = (None, None) if is_counted(variable) else (variable.lo, variable.hi)
    certain = (-math.inf if lo is None else double_above(lo), math.inf if hi is None else double_below(hi))
    members = [enclose(value) for value in listed_values(variable) or ()]
    relative, absolute = variable.tolerance or (precision, precision)
    return _kernel.Axis(variable.is_integer, members, certain, relative, absolute)
