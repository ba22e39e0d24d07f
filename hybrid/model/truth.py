"""Whether a constraint passes the check. Negations are pushed down to the comparisons, where the tolerance is."""

from typing import TypeAlias

from .constraints import NEGATED, RELATIONS, STRICT, TOLERANCE, Comparison, Constraint
from .evaluate import Evaluator
from .globals.base import GlobalConstraint
from .logic import Logic
from .noise import NOISE, is_noisy, size_of_terms
from .numbers import magnitude

_Claim: TypeAlias = tuple[Constraint, bool]  # that the constraint is true, or that it is false


def passes(constraint: Constraint, evaluator: Evaluator, with_noise: bool = False) -> bool:
    """`with_noise` lets a comparison of discrete variables miss by the noise of its computed numbers."""
    verdicts: dict[tuple[int, bool], bool] = {}
    stack: list[tuple[_Claim, int]] = [((constraint, True), 0)]  # each with the number of its parts seen so far
    verdict = False
    while stack:
        (node, sign), seen = stack.pop()
        if seen == 0 and (id(node), sign) in verdicts:
            verdict = verdicts[id(node), sign]
            continue
        if isinstance(node, Logic):
            decisive = (node.op == "or") == sign
            if seen == 0 or (seen < len(node.args) and verdict != decisive):
                stack += [((node, sign), seen + 1), ((node.args[seen], sign != (node.op == "not")), 0)]
                continue
        elif isinstance(node, Comparison):
            verdict = _compares(node, sign, evaluator, with_noise)
        elif seen == 0:
            assert isinstance(node, GlobalConstraint)
            if not node.is_checked_directly and all(evaluator.value(arg) is not None for arg in node.args):
                stack += [((node, sign), 1), ((node.expansion, sign), 0)]
                continue
            verdict = evaluator.value(node) == sign
        verdicts[id(node), sign] = verdict
    return verdict


def _compares(comparison: Comparison, sign: bool, evaluator: Evaluator, with_noise: bool) -> bool:
    difference = evaluator.difference(comparison.left, comparison.right)
    if difference is None:
        return not sign
    op = comparison.op if sign else NEGATED[comparison.op]
    if RELATIONS[op](difference, 0):
        return True
    if op in STRICT:
        return False
    if not comparison.is_exact and magnitude(difference) <= TOLERANCE * comparison.scale:
        return True
    return with_noise and _is_within_noise(comparison, evaluator)


def _is_within_noise(comparison: Comparison, evaluator: Evaluator) -> bool:
    """Whether its sides differ, but by no more than the noise of its computed numbers."""
    if not is_noisy(comparison) or not (difference := evaluator.difference(comparison.left, comparison.right)):
        return False
    return magnitude(difference) <= NOISE * (evaluator.value(size_of_terms(comparison)) or 0)
