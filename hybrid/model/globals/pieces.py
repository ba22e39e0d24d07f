"""Parts that several decompositions share."""

from collections.abc import Iterable, Sequence

from ...base.checkpoint import checkpoint, paced
from ..constraints import Constraint, compare
from ..expression import Constant, Expr, Operand, Variable, as_expr, total
from ..linear import linear_form
from ..logic import all_of, any_of
from ..numbers import Exact


def is_among(term: Expr, values: Iterable[Exact]) -> Constraint:
    return any_of(compare("==", term, value) for value in paced(values))


def between(least: Operand, term: Expr, most: Operand) -> list[Constraint]:
    return [compare(">=", term, least), compare("<=", term, most)]


def count_between(least: Operand, statements: Sequence[Expr], most: Operand) -> list[Constraint]:
    """Limits on how many of the statements hold, without those that cannot fail."""
    checkpoint(len(statements))
    count, lo, hi = total(statements), as_expr(least), as_expr(most)
    if lo is hi or (isinstance(lo, Constant) and isinstance(hi, Constant) and lo.value == hi.value):
        return [compare("==", count, lo)]
    limits: list[Constraint] = []
    if not (isinstance(lo, Constant) and lo.value <= 0):
        limits.append(compare(">=", count, lo))
    if not (isinstance(hi, Constant) and hi.value >= len(statements)):
        limits.append(compare("<=", count, hi))
    return limits


def distinct_count(terms: Sequence[Expr]) -> Expr:
    """How many different values the terms take."""
    values = _common_range(terms)
    if values is not None and values.stop - values.start <= len(terms):  # counting by value sees the pigeonhole
        return total(any_of(compare("==", term, value) for term in terms) for value in paced(values, len(terms)))
    return total(
        all_of(compare("!=", term, earlier) for earlier in paced(terms[:k])) if k else 1 for k, term in enumerate(terms)
    )


def _common_range(terms: Sequence[Expr]) -> range | None:
    """The integers that hold every term's value, if the terms are linear in bounded integer variables."""
    ends: list[Exact] = []
    for term in terms:
        if not term.is_integer:
            return None
        form = linear_form(term)
        lo = hi = form.offset
        for part, weight in form.weights.items():
            if not isinstance(part, Variable) or part.lo is None or part.hi is None:
                return None
            lo += min(weight * part.lo, weight * part.hi)
            hi += max(weight * part.lo, weight * part.hi)
        ends += [lo, hi]
    return range(int(min(ends)), int(max(ends)) + 1) if ends else None
