"""How far each side gets alone, and how far they get together: the case for cooperating."""

from ..base.checkpoint import OutOfTimeError, watching
from ..exchange.accounts import Accounts
from ..exchange.fixpoint import exchange
from ..exchange.sides import Sides
from .recorder import EventRecorder
from .trace import Fixpoints

_MOST_SECONDS = 5
_SECONDS_PAST_THE_LIMIT = 0.4


def fixpoints(recorder: EventRecorder) -> Fixpoints:
    """On fresh back-ends, after the solve. Empty if a side has nothing to do, or if it takes too long."""
    clock = recorder.clock
    clock.reserve = 0.0
    clock.restart(min(_MOST_SECONDS, _SECONDS_PAST_THE_LIMIT - clock.overdue))
    try:
        with clock.catching_interrupt(), watching(clock, grace=0):
            return _fixpoints(recorder)
    except OutOfTimeError:
        return {}


def _fixpoints(recorder: EventRecorder) -> Fixpoints:
    components, clock = recorder.components, recorder.clock
    if not any(component.split.discrete for component in components) or not any(
        component.split.continuous for component in components
    ):
        return {}
    found: Fixpoints = {}
    for label, chosen in (("continuous", [0]), ("discrete", [1]), ("together", [0, 1])):
        reached, is_alive = [], True
        for component in components:
            sides, domains = (
                Sides(component.problem, component.context.options, Accounts()).both(component.split),
                component.declared_domains(),
            )
            is_alive = is_alive and exchange([side for k in chosen if (side := sides[k])], domains, clock, None)
            reached += domains
            if clock.expired:
                return {}
        names = (unknown.name for unknown in recorder.outline.unknowns)
        found[label] = dict(zip(names, reached, strict=True)) if is_alive else None
    return found
