"""Finds the few long sums through which an objective is nonlinear, so that a search can split those.

Splitting three sums closes a gap that splitting their thirty variables would not (Konno, Thach and Tuy, 1997).
"""

from ..model.expression import Expr, Variable
from ..model.linear import is_linear_step, linear_form
from ..model.sparse import has_parts
from ..model.walk import bottom_up

_FEWEST_TERMS = 3
_MOST_DIRECTIONS = 20


def few_directions(objective: Expr) -> list[Expr]:
    """The sums of variables that are arguments of nonlinear terms, if they are at most half as many as their reals."""
    if objective.is_exact:
        return []
    sums: dict[Expr, None] = {}
    seen: set[Expr] = set()
    reals: set[Expr] = set()
    for node in bottom_up([objective], enter=has_parts):
        for argument in () if is_linear_step(node) else node.args:
            if not is_linear_step(argument) or argument in seen:
                continue
            seen.add(argument)
            terms = linear_form(argument).weights
            own = [term for term in terms if isinstance(term, Variable) and not term.is_discrete]
            if len(own) >= _FEWEST_TERMS and all(isinstance(term, Variable) for term in terms):
                sums[argument] = None
                reals.update(own)
            if len(sums) > _MOST_DIRECTIONS:
                return []
    return list(sums) if 2 * len(sums) <= len(reals) else []
