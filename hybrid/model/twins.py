"""From the expressions of a model to those of a copy of it, as `pickle` and `deepcopy` make one."""

from dataclasses import replace

from ..base.errors import InputError
from .expression import Expr, Variable
from .model import Model
from .sets import SetVariable
from .walk import bottom_up


def twin_in(model: Model, asked: Expr | SetVariable) -> Expr | SetVariable:
    """What stands in the solved model for a term of its own, of its original or of a copy."""
    if asked.owner is None or asked.owner is model:
        return asked
    if not isinstance(asked.owner, Model) or asked.owner._lineage != model._lineage:
        raise InputError(f"{asked} belongs to another model than {model.name!r}, the one that was solved")
    if isinstance(asked, SetVariable):
        if (found := model._sets.get(asked.name)) is None or found.universe != asked.universe:
            raise InputError(f"{asked} was declared after the solve")
        return found
    twins: dict[Expr, Expr] = {}
    for node in bottom_up([asked]):
        if isinstance(node, Variable):
            twin = model._variables.get(node.name)
            if twin is None or _domain(twin) != _domain(node):
                raise InputError(f"{node} was declared after the solve")
            twins[node] = twin
        elif node.owner is None:
            twins[node] = node
        else:
            twins[node] = replace(node, args=tuple(twins[arg] for arg in node.args), owner=model)
    return twins[asked]


def _domain(variable: Variable) -> tuple[object, ...]:
    return variable.kind, variable.lo, variable.hi, variable.values
