"""What the kernel counts: narrowings and failures by cause, and the memory of open nodes."""

import math
from collections import Counter

import pytest

from hybrid import _kernel
from hybrid._kernel import Cause, Step
from support.kernel_searches import finish, queens, ripples, search_of, waves


@pytest.mark.parametrize(
    ("build", "options", "cause"),
    [(queens, {}, Cause.FILTER), (waves, {}, Cause.STAGE), (waves, {"contractor": "cid"}, Cause.STAGE)],
)
def test_the_counts_are_the_journals_whether_or_not_there_is_one(build, options, cause):
    (search, contractor), (unwatched, twin) = search_of(build(), 1e7, **options), search_of(build(), 1e7, **options)
    journal, narrowings, failures = _kernel.Journal(contractor), Counter(), Counter()
    finish(search)
    finish(unwatched)
    while entry := journal.pop():
        narrowings[entry.cause[0]] += len(entry.domains)
        failures[entry.cause[0]] += entry.step is Step.FAILED
    assert contractor.counts == twin.counts == [(narrowings[kind], failures[kind]) for kind in list(_kernel.Cause)[:-1]]
    assert narrowings[cause] > 0
    assert narrowings[Cause.DECISION] == search.nodes - 1
    assert failures.total() == search.refuted > 0


def test_what_the_caller_narrows_is_not_counted():
    _, contractor = search_of(queens(), 0)
    assert contractor.narrow(0, (1, 5))
    assert contractor.propagate()
    assert set(contractor.counts) == {(0, 0)}


def test_searches_share_a_budget_by_need_and_give_it_back():
    budget = _kernel.MemoryBudget(1e6)
    searches = [search_of(ripples(), budget)[0] for _ in range(2)]
    searches[0].run(1e7, math.inf, math.inf)
    first = budget.used
    assert 0.8 * budget.limit < first < 1.05 * budget.limit
    searches[1].run(1e7, math.inf, math.inf)
    assert first < budget.used < 1.2 * budget.limit
    assert searches[0].open_nodes > 2 * searches[1].open_nodes
    searches.clear()
    assert budget.used == 0


@pytest.mark.parametrize(
    ("before", "after", "is_integer", "expected"),
    [
        ((0, 1), (0, 0.995), False, False),
        ((0, 1), (0, 0.98), False, True),
        ((0, 4000), (1, 4000), True, True),
        ((0, 5000), (1, 5000), True, False),
        ((0, math.inf), (0.001, math.inf), False, False),
        ((0, math.inf), (0, 1e300), False, True),
    ],
)
def test_significance(before, after, is_integer, expected):
    assert _kernel.is_significant(before, after, is_integer) is expected
