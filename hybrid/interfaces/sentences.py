"""Each event as a sentence."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from functools import lru_cache

from ..base import words
from ..base.actors import ELIMINATION, FILTERS, INCUMBENT, PROBING, REASONING, RELAXATION, SEARCH, START
from . import events
from .backend import Cut, Nogood
from .domain import Domain

_MOST_VARIABLES = 3
_MOST_VALUES = 6
_MOST_CONSTRAINTS = 3
_MOST_RANGES = 5
_LONGEST_TEXT = 200
_DIGITS = (5, 8, 11, 14, 17)

_ACTORS = {
    "native": "the contractor",
    FILTERS: "the kernel's filter",
    "cpsat": "CP-SAT",
    RELAXATION: "the linear relaxation",
    REASONING: "the exact reasoning",
    PROBING: "probing",
    ELIMINATION: "bucket elimination",
    INCUMBENT: "the incumbent",
    SEARCH: "the search",
}
_FINDERS = {None: "", SEARCH: "", START: ", from the given start", ELIMINATION: ", by bucket elimination"}
_REASONS = {
    "root": "The search starts from the declared domains, under {strategy}.",
    "restart": "The search starts again from the root, with what it has learned.",
    "proposal": "The contractor settles the assignment in a tree of its own, from the declared domains.",
    "resumed": "A tree takes up an open node that was put aside or handed over.",
}


def actor(backend: str) -> str:
    return _ACTORS.get(backend, backend)


def sentence(event: events.Event) -> str:
    match event:
        case events.Narrowed():
            return f"{_grounds(event)} narrows {_changes(event.changes)}."
        case events.Refuted():
            kind = "better solution" if event.backend == INCUMBENT else "solution"
            return f"{_grounds(event)} shows that this node holds no {kind}."
        case events.Branched():
            ((name, (before, after)),) = event.changes.items()
            return f"Branch on {name}: try {_membership(name, after, _digits(before, after))}."
        case events.Told():
            news = (_membership(name, domain, _digits(domain)) for name, domain in event.news.items())
            told = words.listing(news, len(event.news), _MOST_VARIABLES)
            asked = f"told {told}" if told else "asked what it can deduce"
            return f"{_subject(event.backend)} is {asked} (call {event.call})."
        case events.Stalled():
            return f"{_subject(event.backend)} can narrow nothing."
        case events.Started():
            return _REASONS.get(event.reason, "A tree starts.").format(strategy=event.strategy)
        case events.Proposed():
            return f"In call {event.call}, {actor(event.backend)} proposes {_values(event.values)}."
        case events.Exhausted():
            return f"In call {event.call}, {actor(event.backend)} shows that no other assignment is left to try."
        case events.Loosened():
            names = words.listing(event.changes, len(event.changes), _MOST_VALUES)
            return f"The kernel's tree does not keep all that was deduced about {names}."
        case events.Closed():
            return "Nothing in this node can beat the incumbent by more than the gap, so it is closed."
        case events.Leaf():
            return "This node is a leaf: it needs no split, and goes to the check."
        case events.Learned():
            text = event.text if len(event.text) <= _LONGEST_TEXT else f"{event.text[:_LONGEST_TEXT]}..."
            return f"The contractor gives {actor(event.backend)} the {event.kind} {text}."
        case events.Found():
            worth = "" if event.objective is None else f" with objective {words.number(event.objective)}"
            finder = _FINDERS.get(event.found_by, f', by the heuristic "{event.found_by}"')
            return f"Found a solution{worth}{finder}: {_values(event.values)}."
        case events.Bounded():
            side = "above" if event.sense == "maximize" else "below"
            return f"New bound: no solution has an objective {side} {words.bound(event.bound, event.sense)}."
        case events.Omitted():
            return f"The trace is cut here: {event.reason}. The search goes on."
    assert isinstance(event, events.Finished)
    worth = "" if event.objective is None else f", with objective {words.number(event.objective)}"
    if event.status == "complete":
        worth = f", with {words.counted(event.solutions, 'solution')}"
    stopped = f" ({event.stopped})" if event.stopped else ""
    return f"The answer is {event.status}{worth}, after {words.counted(event.nodes, 'node')}{stopped}."


def fact_text(fact: Nogood | Cut, names: Sequence[str]) -> str:
    if isinstance(fact, Cut):
        terms = " + ".join(f"{weight}*{names[k]}" for k, weight in fact.weights.items())
        return f"{terms.replace(' + -', ' - ') or 0} >= {fact.least}"
    parts = (f"{names[k]} in {lo}..{hi}" if lo < hi else f"{names[k]} = {lo}" for k, (lo, hi) in fact.ranges.items())
    return f"not ({' and '.join(parts)})" if fact.ranges else "that no assignment is left"


def _subject(backend: str) -> str:
    name = actor(backend)
    return name[0].upper() + name[1:] if backend in _ACTORS else name


def _grounds(event: events.Narrowed | events.Refuted) -> str:
    if not event.constraints:
        return _subject(event.backend) + (f" ({event.method})" if event.method else "")
    names = _names(event.constraints[: 4 * _MOST_CONSTRAINTS], len(event.constraints))
    if event.method == "call":
        return f"In call {event.call}, on {names}, {actor(event.backend)}"
    return f"Using {names}, {actor(event.backend)} ({event.method})"


def _names(statements: Sequence[events.Statement], count: int) -> str:
    """Several constraints may share a name."""
    names = list(dict.fromkeys(f'"{statement.name}"' for statement in statements))
    if len(names) <= _MOST_CONSTRAINTS and len(statements) == count:
        return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    return words.counted(count, "constraint")


def _changes(changes: Mapping[str, events.Change]) -> str:
    def told(name: str, before: Domain, after: Domain) -> str:
        digits = _digits(before, after)
        return f"{name} from {domain_text(before, digits)} to {domain_text(after, digits)}"

    return words.listing((told(name, *change) for name, change in changes.items()), len(changes), _MOST_VARIABLES)


def _values(values: Mapping[str, int | float]) -> str:
    pairs = (f"{name} = {words.number(value, 6)}" for name, value in values.items())
    return words.listing(pairs, len(values), _MOST_VALUES) or "no variables"


def _membership(name: str, domain: Domain, digits: int) -> str:
    return f"{name} {'=' if domain.lo == domain.hi else 'in'} {domain_text(domain, digits)}"


def _digits(*domains: Domain) -> int:
    """The fewest with which the domains read differently."""
    if not domains[0].is_integer:
        for digits in _DIGITS:
            if len({domain_text(domain, digits) for domain in domains}) == len(domains):
                return digits
    return _DIGITS[0]


def _end(own: float, other: float, digits: int, rounding: str) -> str:
    """An end that is next to 0, as the slack leaves them, gets one digit."""
    is_noise = digits == _DIGITS[0] and abs(own) < 1e-7 * min(1, abs(other))
    return words.number(own, 1 if is_noise else digits, rounding)


@lru_cache(maxsize=4096)
def domain_text(domain: Domain, digits: int) -> str:
    if domain.is_empty:
        return "empty"
    if domain.lo == domain.hi:
        return words.number(domain.lo, digits)
    if not domain.is_integer:
        return (
            f"[{_end(domain.lo, domain.hi, digits, ROUND_FLOOR)}, {_end(domain.hi, domain.lo, digits, ROUND_CEILING)}]"
        )
    ranges = [words.number(a) if a == b else f"{words.number(a)}..{words.number(b)}" for a, b in domain.ranges]
    if len(ranges) > _MOST_RANGES:
        ranges[_MOST_RANGES - 1 : -1] = ["..."]
    return "{" + ", ".join(ranges) + "}"
