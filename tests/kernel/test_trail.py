"""The trail against copies of the box, and the open nodes that are built on it."""

import math
import threading
from itertools import permutations
from random import Random

import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid._kernel import Cause, Fate, Step
from support.filter_walks import contractor_of, system_of
from support.kernel_searches import finish, queens, search_of, valleys, waves


def domains(contractor):
    return [(contractor.bounds(k), contractor.holes(k)) for k in range(len(contractor.box()))]


def mixed():
    """Bit sets of several words, a table that keeps state, a listed real, and reals that shaving slices."""
    model = hy.Model()
    n = model.integer("n", 0, 150, shape=4)
    size, x = model.real("size", values=[0.1, 0.5, 0.7, 2]), model.real("x", -3, 3, shape=2)
    model.add(hy.all_different(n))
    model.add(n[0] + n[1] == n[2] + 3)
    rows = [(a, b, (a * b) % 151) for a in range(0, 151, 3) for b in range(0, 151, 5)]
    model.add(hy.table([n[0], n[1], n[3]], rows))
    model.add(x[0] * x[1] + size * x[0] <= n[3] / 50 - 1)
    return model


@pytest.mark.parametrize("seed", range(10))
def test_undoing_gives_what_a_copy_does(seed):
    rng, model = Random(seed), mixed()
    trailed, copied = (contractor_of(model, contractor="hc4+3b") for _ in range(2))
    assert trailed.propagate()
    assert copied.propagate()
    saved, outcomes = [(trailed.mark(), copied.save())], set()
    for _ in range(150):
        k = rng.randrange(7)
        lo, hi = sorted(rng.uniform(*trailed.bounds(k)) for _ in range(2))
        bounds, holes = rng.choice([((lo, hi), []), ((lo, math.inf), []), ((-math.inf, math.inf), [(lo, hi)])])
        if rng.random() < 0.1:  # what the exchange does within a node
            box = rng.choice(saved)[1]
            for contractor in (trailed, copied):
                contractor.restore(box)
                contractor.reset(k)
        is_alive = trailed.narrow(k, bounds, holes) and trailed.propagate()
        assert is_alive == (copied.narrow(k, bounds, holes) and copied.propagate())
        outcomes.add(is_alive)
        if not is_alive or rng.random() < 0.3:
            del saved[rng.randint(1, len(saved)) :]
            trailed.undo(saved[-1][0])
            copied.restore(saved[-1][1])
        elif rng.random() < 0.7:
            saved.append((trailed.mark(), copied.save()))
        assert domains(trailed) == domains(copied)
    assert outcomes == {False, True}


def test_a_change_has_its_old_bounds_and_its_reason():
    model = hy.Model()
    x, y, z = (model.integer(name, 0, 9) for name in "xyz")
    model.add(x <= y)
    model.add(y <= z)
    contractor = contractor_of(model)
    assert contractor.narrow(0, (4, 9))
    assert contractor.propagate()
    assert contractor.trail() == [(0, (0, 9), Cause.GIVEN, -1), (1, (0, 9), Cause.ROW, 0), (2, (0, 9), Cause.ROW, 1)]
    with pytest.raises(IndexError):
        contractor.undo(0)


def test_slow_convergence_leaves_a_short_trail_that_still_undoes():
    model = hy.Model()
    x, y, z = (model.integer(name, 0, 4000) for name in "xyz")
    model.add(x < y)
    model.add(y < z)
    model.add(z < x)
    contractor = contractor_of(model)
    mark = contractor.mark()
    assert not contractor.propagate()
    assert contractor.counts[Cause.ROW.value][0] > 3000 > 300 > len(contractor.trail())
    contractor.undo(mark)
    assert contractor.box().tolist() == [[0, 4000]] * 3


def tour():
    """Depth-first on the integers, and then best-first on the reals."""
    model = hy.Model()
    x, n = model.real("x", 0, 1, shape=12), model.integer("n", 0, 10**5)
    spare = model.integer("spare", 0, 8, shape=3)
    model.add(hy.all_different(spare))
    model.add(n <= 10**5 * x[0])
    model.minimize(sum((x[k] - spare[k % 3] / 9) * (x[k] - 1) / (k + 1) for k in range(12)) - n / 10**6)
    return model


@pytest.mark.parametrize("loses_marks", [False, True])
@pytest.mark.parametrize(("build", "cutoff"), [(queens, math.inf), (waves, math.inf), (tour, -0.5)])
def test_a_node_is_entered_with_the_domains_that_its_parent_was_split_with(build, cutoff, loses_marks):
    search, contractor = search_of(build(), 1e8)
    search.set_cutoff(cutoff, cutoff)
    journal, known, split, node, jumps = _kernel.Journal(contractor), {}, {}, 0, 0
    while search.open_nodes and search.nodes < 400:
        search.run(100, math.inf, math.inf)
        if loses_marks:  # so the next node is replayed from the root, holes and all
            contractor.undo(contractor.mark())
    while entry := journal.pop():
        known.update((k, domain) for k, *domain in entry.given + entry.domains)
        if entry.step is Step.ENTERED:
            assert not entry.parent or known == split[entry.parent]
            node, jumps = entry.node, jumps + (entry.parent != node)
        elif entry.step is Step.LEFT and entry.fate is Fate.SPLIT:
            split[node] = dict(known)
    assert jumps > 10


def boards(search):
    return sorted(tuple(box[:, 0]) for box in search.take_leaves()[0])


EVERY_BOARD = [q for q in permutations(range(7)) if all(len({q[k] + s * k for k in range(7)}) == 7 for s in (-1, 1))]


def test_no_solution_is_lost_among_nodes_that_are_given_away():
    (giver, _), (taker, _) = search_of(queens(), 1e7), search_of(queens(), 1e7)
    taker.discard()
    while giver.open_nodes:
        giver.run(500, math.inf, math.inf)
        for box in giver.donate(1, giver.nodes % 2 == 0).tolist():
            taker.adopt(box)
    finish(taker)
    kept, given = boards(giver), boards(taker)
    assert kept
    assert given
    assert sorted(kept + given) == EVERY_BOARD


def test_no_solution_is_lost_when_another_search_borrows_the_contractor():
    search, contractor = search_of(queens(), 1e7)
    system, root = system_of(queens()), contractor.save()
    while search.run(500, math.inf, math.inf) != _kernel.Stop.FINISHED:
        node = contractor.save()
        contractor.restore(root)
        _kernel.Search(system, contractor, 1e-6, 1e7, 1).run(300, math.inf, math.inf)
        contractor.restore(node)
    assert boards(search) == EVERY_BOARD


def test_an_open_node_is_far_smaller_than_its_box():
    budget = _kernel.MemoryBudget(200e6)
    search = valleys(1000, budget)
    while search.open_nodes < 1500:
        search.run(1e7, math.inf, math.inf)
    assert 100 < budget.used / search.open_nodes < 200e6 / 100_000


def test_a_long_chain_of_records_is_freed_on_a_small_stack():
    model = hy.Model()
    model.integer("free", 0, 1, shape=8000)
    model.add(hy.sin(model.real("x", 0, 9)) == 0.5)
    searches = [search_of(model, 1e8)[0]]
    while searches[0].depth < 8000:
        searches[0].run(1e5, math.inf, math.inf)
    usual = threading.stack_size(2**17)
    try:
        thread = threading.Thread(target=searches.clear)
        thread.start()
    finally:
        threading.stack_size(usual)
    thread.join()
    assert not searches
