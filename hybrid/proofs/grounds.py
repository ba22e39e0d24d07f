"""Why a constraint holds at a point: the comparisons under its logic that make it so."""

from collections.abc import Iterator

from ..model.constraints import NEGATED, Comparison, Constraint
from ..model.evaluate import Evaluator
from ..model.globals.base import GlobalConstraint
from ..model.logic import Logic
from ..model.truth import passes


def grounds(constraint: Constraint, evaluator: Evaluator) -> Iterator[tuple[Constraint, str]]:
    """Each comparison with the relation that its sides are in, and each global constraint on discrete terms."""
    stack, seen = [(constraint, True)], set()
    while stack:
        node, is_true = stack.pop()
        if (id(node), is_true) in seen:
            continue
        seen.add((id(node), is_true))
        if isinstance(node, Logic):
            parts = node.args
            if node.op == ("or" if is_true else "and"):
                parts = (next((part for part in parts if passes(part if is_true else ~part, evaluator)), parts[0]),)
            stack += [(part, is_true != (node.op == "not")) for part in parts]
        elif isinstance(node, Comparison):
            op = node.op if is_true else NEGATED[node.op]
            if op == "!=" and (difference := evaluator.difference(*node.args)):
                op = "<" if difference < 0 else ">"
            yield node, op
        elif isinstance(node, GlobalConstraint) and not node.is_checked_directly:
            stack.append((node.expansion, is_true))
        else:
            yield node, ""
