"""From the segments of an .nl file to a Model."""

import math

from ...base.errors import InputError
from ...model.conditions import complements, ordered_set
from ...model.constraints import Constraint
from ...model.expression import Constant, Expr, pi
from ...model.model import Model, set_start
from ...model.numbers import nearest_double
from .. import limits
from ..building import comparisons, declare, truth, weighted_sum
from ..fixed_reals import on_reals
from .cursor import Cursor
from .formulas import Formula, Terms
from .header import Header
from .names import Names
from .ordered_sets import ordered_sets
from .segments import Complement, Segments


def build_model(model: Model, cursor: Cursor, header: Header, segments: Segments, names: Names, objective: int) -> None:
    """Fills an empty model. `objective` counts from 1, and 0 takes none."""
    variables = [
        declare(model, name, header.kind_of(index), bounds)
        for index, (name, bounds) in enumerate(zip(names.variables, segments.bounds, strict=True))
    ]
    nodes: dict[int, Expr] = dict(enumerate(variables))

    def body(formula: Formula, terms: Terms) -> Expr:
        try:
            return limits.require_moderate(weighted_sum(formula.build(nodes), [(c, nodes[i]) for i, c in terms]))
        except InputError as error:
            raise cursor.error(str(error), formula.position) from None

    marked_as_pi = segments.suffixes["pi"].values.get(0) if "pi" in segments.suffixes else None
    for index, (formula, terms) in segments.defined.items():
        node = body(formula, terms)
        is_pi = index == marked_as_pi and isinstance(node, Constant) and nearest_double(node.value) == math.pi
        nodes[index] = pi if is_pi else node
    for index, (name, sides) in enumerate(zip(names.constraints, segments.limits, strict=True)):
        row = body(segments.constraints[index], segments.constraint_terms.get(index, []))
        if isinstance(sides, Complement):
            model.add(_complementarity(cursor, segments, row, nodes[sides.variable], sides), name=name)
        elif row.owner is None and not (row.is_integer and all(side is None or side % 1 == 0 for side in sides)):
            model.add(*map(on_reals, comparisons(row, sides)), name=name)  # what fixing its reals has left of a row
        else:
            model.add(*comparisons(row, sides), name=name)
    for index, name in enumerate(names.logical_constraints):
        model.add(truth(body(segments.logical[index], [])), name=name)
    for name, members, width in ordered_sets(cursor, segments.suffixes):
        model.add(ordered_set([variables[member] for member in members], width), name=name)
    if (chosen := objective - 1) in segments.objectives:
        goal = body(segments.objectives[chosen], segments.objective_terms.get(chosen, []))
        (model.maximize if chosen in segments.maximized else model.minimize)(goal)
    set_start(model, {variables[index]: value for index, value in segments.start.items()})


def _complementarity(cursor: Cursor, segments: Segments, row: Expr, variable: Expr, link: Complement) -> Constraint:
    lo, hi = segments.bounds[link.variable]
    if (link.at_lo and lo is None) or (link.at_hi and hi is None):
        raise cursor.error(f"this complementarity rests on a bound that variable {variable} lacks", link.position)
    return complements(row, variable, lo if link.at_lo else None, hi if link.at_hi else None)
