"""A replay of a trace that shares no code with the product, and models to trace."""

import hybrid as hy
from hybrid import events
from hybrid.answers.best import BestSolution
from hybrid.answers.every import EverySolution


def replay(trace):
    """Each event, with the domains of its node just after it. Each change must start where the last one ended."""
    nodes, ended = {None: trace.declared}, set()
    for event in trace:
        if isinstance(event, events.Started | events.Branched | events.Proposed):
            assert event.node not in nodes
            nodes[event.node] = dict(nodes[event.parent])
        domains = nodes[event.node]
        for name, (before, after) in getattr(event, "changes", {}).items():
            assert before == domains[name], event
            assert event.node not in ended, event
            if isinstance(event, events.Narrowed | events.Branched):
                assert before & after == after != before, event
            domains[name] = after
        if isinstance(event, events.Refuted | events.Closed | events.Leaf):
            assert event.node not in ended, event
            ended.add(event.node)
        yield event, domains


def spy_on_leaves(monkeypatch):
    """The boxes that the search hands to its stores: for each, the user's variables with their bounds."""
    leaves = []
    for store in (BestSolution, EverySolution):

        def take_leaves(self, boxes, is_entailed, original=store.take_leaves):
            leaves.extend(
                dict(zip(self.points.names, map(tuple, box), strict=True)) for box in boxes[:, self.points.own].tolist()
            )
            original(self, boxes, is_entailed)

        monkeypatch.setattr(store, "take_leaves", take_leaves)
    return leaves


def of_kind(trace, kind):
    return [event for event in trace if isinstance(event, kind)]


def queens_and_roots(n=5):
    """Ten placements, each with three roots."""
    model = hy.Model("queens and roots")
    row, x = model.integer("row", 1, n, shape=n), model.real("x", -3, 3)
    model.add(hy.all_different(row), name="rows")
    model.add(hy.all_different(row + range(n)), hy.all_different(row - range(n)), name="diagonals")
    model.add(x**3 - 4 * x == row[0] / 4, name="cubic")
    return model


def odds_and_ends():
    """Logic, an element, a table, counts, listed reals, wide domains, and two independent parts."""
    model = hy.Model("odds and ends")
    a, b, c = model.integer("a", 0, 4), model.integer("b", values=[1, 3, 4, 8]), model.integer("c", 0, 9000)
    size, y = model.real("size", values=[0.1, 0.5, 2.5]), model.real("y", 0, 10)
    model.add(hy.table([a, b], [(0, 1), (1, 8), (2, 3), (4, 4), (3, 8)]), name="pairs")
    model.add((a <= 1) | (b >= 4), c == hy.element([7, 4000, 9, 8000, 11], a), y * y == size + b, c != 9)
    p = model.integer("p", 0, 3, shape=3)
    model.add(hy.all_different(p), p[0] + p[1] == 2 * p[2], hy.circuit(model.integer("next", 0, 2, shape=3)))
    model.add(hy.global_cardinality(p, {1: 1}), name="one 1")
    return model
