"""A paving keeps a model of its own, since the user's may be extended later."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace

from ..base.errors import InputError
from ..model.constraints import Constraint
from ..model.expression import Expr, Variable
from ..model.model import Model
from ..model.walk import bottom_up


def snapshot(model: Model) -> Model:
    """The model as it is now, to be read only. It shares the expressions, so it costs next to nothing."""
    frozen = object.__new__(Model)
    vars(frozen).update(
        (key, copy(part) if isinstance(part, list | dict) else part) for key, part in vars(model).items()
    )
    return frozen


def is_unchanged(model: Model, earlier: Model) -> bool:
    """Since a snapshot of it."""

    def parts(of: Model) -> list[int]:
        return list(map(id, [*of.variables, *of.constraints, of._objective]))

    return (model.name, model.sense, parts(model)) == (earlier.name, earlier.sense, parts(earlier))


def extended(frozen: Model, constraints: Iterable[Constraint]) -> Model:
    """A snapshot with more constraints. Like its others, they belong to the model that made its variables."""
    model, moved = snapshot(frozen), _moved_to(frozen, constraints)
    model.add(replace(constraint, owner=model) for constraint in moved)  # which checks and names them
    for k, constraint in enumerate(moved, len(frozen.constraints)):
        model._constraints[k] = replace(model._constraints[k], owner=constraint.owner)
    return model


def _moved_to(model: Model, constraints: Iterable[Constraint]) -> list[Constraint]:
    """The same constraints on the variables of `model` that have the same names."""
    roots, own = list(constraints), {variable.name: variable for variable in model.variables}
    owner = model.variables[0].owner
    moved: dict[Expr, Expr] = {}
    for node in bottom_up(roots):
        if isinstance(node, Variable):
            moved[node] = _twin(node, own.get(node.name), model.name)
        elif node.owner is None:
            moved[node] = node
        else:
            moved[node] = replace(node, args=tuple(moved[arg] for arg in node.args), owner=owner)
    return [twin for root in roots if isinstance(twin := moved[root], Constraint)]


def _twin(variable: Variable, twin: Variable | None, name: str) -> Variable:
    if twin is None:
        raise InputError(f"the paving of {name!r} has no variable named {variable.name!r}: pave the new model afresh")
    if (twin.kind, twin.lo, twin.hi, twin.values) != (variable.kind, variable.lo, variable.hi, variable.values):
        raise InputError(f"variable {variable.name!r} has another domain in the paving of {name!r}")
    return twin
