"""A Model as the text of an .rp file, with the same variables and the same solutions."""

import re

from ...base.errors import InputError
from ...model.expression import Expr, Variable
from ...model.globals.table import Table
from ...model.model import Model
from .clauses import Clause, Relation, clauses
from .lowering import Lowering
from .spelling import Spelling, number, numbers
from .terms import Terms

_Item = tuple[str, str]  # a definition, and a remark on it


def write_model(model: Model) -> str:
    if not model.variables:
        raise InputError("the .rp language needs at least one variable")
    lowering = Lowering(Terms(model))
    named: list[tuple[Clause, str]] = []
    for constraint in model.constraints:
        remark = "" if re.fullmatch(r"c\d+", constraint.name) else constraint.name
        try:
            named += [(clause, remark) for clause in clauses(lowering, constraint)]
        except InputError as error:
            raise InputError(f"constraint {constraint.name}: {error}") from None
    goals = [] if model.objective is None else [_goal(lowering, model.objective, model.variables[0])]
    relations = [part for clause, _ in named for part in clause if isinstance(part, Relation)]
    texts = Spelling(model.variables, [*goals, *(side for left, _, right in relations for side in (left, right))])
    statements: dict[str, list[_Item]] = {
        "Variables": [(f"{texts[v]} {_domain(v)}", "" if texts[v] == v.name else v.name) for v in model.variables],
        "Aliases": [(alias, "") for alias in texts.aliases],
        "Constraints": [
            (" -> ".join(_atom(texts, part) for part in clause if part is not None), name) for clause, name in named
        ],
        "Objectives": [(f"{'MIN' if model.sense == 'minimize' else 'MAX'} {texts[goal]}", "") for goal in goals],
    }
    return "\n".join([f"{_comment(model.name)}\n", *(_statement(*pair) for pair in statements.items() if pair[1])])


def _goal(lowering: Lowering, objective: Expr, first: Variable) -> Expr:
    try:
        goal = lowering.term(objective)
    except InputError as error:
        raise InputError(f"the objective: {error}") from None
    # RealPaver refuses a constant objective.
    return lowering.node("+", goal, lowering.node("-", first, first)) if goal.owner is None else goal


def _domain(variable: Variable) -> str:
    if variable.kind == "boolean":
        return "binary"
    kind = "integer in" if variable.kind == "integer" else "in"
    if variable.values is not None:
        return f"{kind} {{{numbers(variable.values)}}}"
    lo, hi = (word if end is None else number(end) for word, end in (("-inf", variable.lo), ("+inf", variable.hi)))
    tolerance = variable.tolerance if variable.kind == "real" else None
    return f"{kind} [{lo}, {hi}]" + ("" if tolerance is None else " tol({!r}, {!r})".format(*tolerance))


def _atom(texts: Spelling, atom: Relation | Table) -> str:
    if isinstance(atom, Relation):
        return f"{texts[atom.left]} {atom.op} {texts[atom.right]}"
    rows = ",\n".join(f"    {numbers(row)}" for row in atom.rows)
    return f"table({{{', '.join(texts[arg] for arg in atom.args)}}}, {{\n{rows}\n  }})"


def _statement(keyword: str, items: list[_Item]) -> str:
    lines = [keyword]
    for position, (text, remark) in enumerate(items, 1):
        lines.append(f"  {text}{',' if position < len(items) else ';'}" + (f"  {_comment(remark)}" if remark else ""))
    return "\n".join(lines) + "\n"


def _comment(text: str) -> str:
    return f"# {text if text.isprintable() else ascii(text)}"
