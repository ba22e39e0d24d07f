"""What happens in a solve. `str(event)` says it in a sentence.

A node of the search is opened by `Started`, `Branched` or `Proposed`. Its domains are those that its parent ended with,
or the declared ones if it has none, with the `changes` of the node's own events applied in order.
"""

from .interfaces.events import (
    Bounded,
    Branched,
    Change,
    Closed,
    Event,
    Exhausted,
    Finished,
    Found,
    Leaf,
    Learned,
    Loosened,
    Narrowed,
    Omitted,
    Proposed,
    Refuted,
    Stalled,
    Started,
    Statement,
    Told,
)

__all__ = [
    "Bounded",
    "Branched",
    "Change",
    "Closed",
    "Event",
    "Exhausted",
    "Finished",
    "Found",
    "Leaf",
    "Learned",
    "Loosened",
    "Narrowed",
    "Omitted",
    "Proposed",
    "Refuted",
    "Stalled",
    "Started",
    "Statement",
    "Told",
]
