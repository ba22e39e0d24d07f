"""Wider slacks for a model that is refuted at the default one, since published models hold rounded constants."""

from dataclasses import replace

from ..interfaces.options import Options
from ..interfaces.progress import OnProgress
from ..model.constraints import STRICT, Constraint
from ..model.model import Model
from ..model.walk import bottom_up
from ..nlp.brinks import edges_in
from ..presolve.problem import Submodel
from ..search.context import Context
from .assemble import progress
from .attempt import Attempt

# The widest is searched first: what it refutes, the others do too.
_SLACKS = (1e-7, 1e-8)


def first_rung(model: Model, options: Options) -> Options:
    """Where a term on reals jumps, any slack is worth a whole step to the bound. So there the default is 0."""
    has_jumps = not options.is_slack_given and edges_in(model.constraints, model.objective)
    return replace(options, slack=type(options.slack)(0)) if has_jumps else options


def widen(first: Attempt, on_progress: OnProgress | None) -> Attempt | None:
    """The attempt at the narrowest of the wider slacks that gave a point, searched to its end."""
    options, clock = first.context.options, first.context.clock
    if options.all or options.is_slack_given or (refuted := first.refuted) is None:
        return None
    if not _is_widened(refuted.problem.original):
        return None
    budget = first.context.tuning.least_work_at_a_slack + first.context.tuning.share_at_a_slack * sum(
        search.work for search in first.searches
    )
    found = None
    for slack in _SLACKS:
        if clock.expired:
            break
        attempt = _look_for_a_point(first, replace(options, slack=slack), budget, on_progress)
        if attempt.has_solution:
            found = attempt
        elif attempt.refuted:
            break
    if found:
        _finish(found, first)
    return found


def _is_widened(part: Submodel) -> bool:
    """Whether the slack acts on it. Under logic a strict comparison counts too, since its negation is not strict."""
    strict = {constraint for constraint in part.constraints if constraint.op in STRICT}
    return any(
        isinstance(node, Constraint) and not node.is_exact and node not in strict
        for node in bottom_up(part.constraints, enter=lambda node: not node._is_simple)
    )


def _look_for_a_point(first: Attempt, options: Options, budget: float, on_progress: OnProgress | None) -> Attempt:
    attempt = Attempt(first.model, Context(options, first.context.clock, None, first.context.tuning), on_progress)

    def is_enough() -> bool:
        lacking = [search for search in attempt.searches if not search.component.store.solutions]
        return not lacking or sum(search.work for search in lacking) > budget

    attempt.search(is_enough, is_local=True)
    return attempt


def _finish(attempt: Attempt, first: Attempt) -> None:
    """A trace has told the refutation. Of this search it gets only the incumbents and the bounds."""
    recorder, best = first.context.recorder, None

    def tell() -> bool:
        nonlocal best
        if recorder:
            state = progress(attempt.model, attempt.searches, attempt.context)
            if state.objective != best:
                component = next(
                    search.component for search in attempt.searches if search.component.objective is not None
                )
                recorder.found(component.store.solutions[0].values, best := state.objective, component.store.found_by)
            recorder.bounded(state.bound)
        return False

    if recorder:
        recorder.cut(f"the model is refuted, and the search goes on at a slack of {attempt.context.slack:g}")
    tell()
    has_ended = all(search.is_exhausted or search.component.store.is_done for search in attempt.searches)
    if not has_ended and not attempt.context.clock.expired:
        attempt.search(tell)
        tell()
