"""The constraints and objectives of a Pyomo model, through its blocks and disjuncts."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pyomo.core import value
from pyomo.core.base.indexed_component import IndexedComponent
from pyomo.core.expr import identify_variables

from ...base.errors import InputError
from ...formats.building import comparisons, truth
from ...formats.fixed_reals import on_reals
from ...model.conditions import ordered_set
from ...model.constraints import Constraint
from ...model.expression import total
from ...model.logic import all_of
from .expressions import Translator

_STATEMENTS = ("Constraint", "LogicalConstraint", "SOSConstraint", "Disjunction", "Objective")
_CONTAINERS = ("Block", "Disjunct")
# These say nothing by themselves. Anything else might, so it is refused.
_PASSIVE = frozenset(
    {"Var", "BooleanVar", "Param", "Expression", "ExternalFunction", "Suffix", "Port", "Connector"}
    | {"Set", "SetOf", "RangeSet", "ContinuousSet", "BuildAction", "BuildCheck"}
)


class Found(NamedTuple):
    kind: str
    component: Any
    disjunct: Any  # the nearest one around it, or None


def active_components(model: Any) -> Iterator[Found]:
    """Each once, however many a `Reference` leads to it. As in Pyomo, one may lead out of the model."""
    blocks, seen = [model], {id(model)}
    for block in blocks:  # which grows as it is read
        for component in block.component_objects(active=True, descend_into=False):
            kind = component.ctype.__name__
            if kind == "Suffix" and component.local_name == "sosno":
                raise InputError(f"the suffix {component.name} is not supported: use SOSConstraint")
            if kind in _PASSIVE or component.ctype is IndexedComponent:  # a reference to several kinds has none
                continue
            if kind not in (*_STATEMENTS, *_CONTAINERS):
                raise InputError(f"{component.name} ({kind}) is not supported: apply Pyomo's transformation for it")
            for data in component.values():
                if not data.active or id(data) in seen:
                    continue
                seen.add(id(data))
                if (own_kind := data.ctype.__name__) in _CONTAINERS:
                    blocks.append(data)
                if own_kind != "Block":
                    yield Found(own_kind, data, _disjunct_around(data, model))


def _disjunct_around(component: Any, model: Any) -> Any:
    block = component.parent_block()
    while block is not None and block is not model:
        if block.ctype.__name__ == "Disjunct":
            return block
        block = block.parent_block()
    return None


def constraint_of(found: Found, translator: Translator) -> Constraint | None:
    """Inside a disjunct, it holds only where that is chosen."""
    kind, component, disjunct = found
    expression = translator.expression
    if kind == "Disjunct":
        chosen = truth(expression(component.indicator_var))
        return None if disjunct is None else ~chosen | truth(expression(disjunct.indicator_var))
    if kind == "Disjunction":
        count = total(expression(option.indicator_var) for option in component.disjuncts)
        stated: Constraint = count == 1 if component.xor else count >= 1
    elif kind == "SOSConstraint":
        members = sorted(component.get_items(), key=lambda member: member[1])
        stated = ordered_set([expression(variable) for variable, _ in members], component.level)
        if any(is_fixed_real(variable) for variable, _ in members):
            stated = on_reals(stated)
    else:
        stated = _row(component, translator)
    return stated if disjunct is None else ~truth(expression(disjunct.indicator_var)) | stated


def _row(component: Any, translator: Translator) -> Constraint:
    if isinstance(component.parent_component(), Mapping):  # a MatrixConstraint, whose rows have no `expr`
        written, lo, hi = component.body, value(component.lower), value(component.upper)
        if lo == math.inf or hi == -math.inf:
            return all_of(False)
        limits = None if lo == -math.inf else lo, None if hi == math.inf else hi
        row = all_of(comparisons(translator.expression(written), limits))
    else:
        written = component.expr
        row = truth(translator.expression(written))
    # Only where it matters, since it takes Pyomo long to list the variables.
    if (loose := on_reals(row)) is not row and any(map(is_fixed_real, identify_variables(written))):
        return loose
    return row


def is_fixed_real(variable: Any) -> bool:
    return bool(variable.fixed and not variable.is_logical_type() and variable.is_continuous())
