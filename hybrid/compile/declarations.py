"""Tells the kernel's system its variables, and the contractors and the branching rule that the user chose."""

import math
from itertools import pairwise

from .. import _kernel
from ..base.errors import InputError
from ..interfaces.options import Options
from ..model.expression import Variable
from ..model.numbers import enclose, show


def add_variable(system: _kernel.System, variable: Variable, is_derived: bool) -> None:
    lo = (-math.inf, -math.inf) if variable.lo is None else enclose(variable.lo)
    hi = (math.inf, math.inf) if variable.hi is None else enclose(variable.hi)
    is_constant = variable.lo is not None and variable.lo == variable.hi
    outer, inner = (lo[0], hi[1]), (lo[1], hi[0])
    system.add_variable(
        outer, _members(variable), variable.is_integer, is_derived, is_constant, inner, variable.tolerance
    )


def choose_methods(system: _kernel.System, options: Options) -> None:
    system.methods = [_kernel.Method[_member_name(name)] for name in options.contractors]
    system.branching = _kernel.Branching[_member_name(options.branching)]


def _member_name(option: str) -> str:
    return "THREE_B" if option == "3b" else option.upper().replace("-", "_")


def _members(variable: Variable) -> list[tuple[float, float]]:
    if variable.values is None:
        return []
    members = [enclose(value) for value in variable.values]
    for k, (first, second) in enumerate(pairwise(members)):
        if first[1] >= second[0]:
            pair = " and ".join(map(show, variable.values[k : k + 2]))
            raise InputError(f"variable {variable.name!r}: doubles cannot tell its values {pair} apart")
    return members
