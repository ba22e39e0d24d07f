"""What each filter and option reaches on chosen models, and sizes that brute force cannot."""

from itertools import permutations, product
from math import inf
from random import Random

import pytest

import hybrid as hy
from hybrid.interfaces.options import FILTERINGS, TREATMENTS
from support.filter_walks import contractor_of, values_left


def with_domains(*domains):
    model = hy.Model()
    return model, [model.integer(f"x{k}", values=list(values)) for k, values in enumerate(domains)]


def left(model, variable, **options):
    domains = hy.propagate(model, discrete="native", **options)
    return [] if domains.is_empty else list(domains[variable].values)


def solutions(model, **options):
    result = hy.solve(model, all=True, **{"discrete": "native"} | options)
    assert result.status in ("complete", "infeasible")
    return sorted(tuple(solution[x] for x in model.variables) for solution in result.solutions)


@pytest.mark.parametrize(
    ("domains", "weaker", "stronger", "before", "after"),
    [
        ([(1, 3), (1, 3), (1, 2, 3)], "bounds", "matching", [1, 2, 3], [2]),
        ([(1, 2), (1, 2), (1, 2, 3, 4)], "cardinality", "bounds", [1, 2, 3, 4], [3, 4]),
        ([(1, 2), (1, 2), (1, 2)], "clique", "cardinality", [1, 2], []),
        ([(1, 2), (1, 2), (1, 2, 3)], "clique", "clique+sum", [1, 2, 3], [2, 3]),
        ([(1, 2), (1, 2), (1, 2, 3)], "clique", "milp", [1, 2, 3], [3]),
        ([(9, 20), (2, 3), (2, 3), (2, 3, 4, 9)], "clique+sum", "clique+hull", [2, 3, 4, 9], [3, 4, 9]),
    ],
)
def test_each_treatment_prunes_what_a_weaker_one_misses(domains, weaker, stronger, before, after):
    model, variables = with_domains(*domains)
    model.add(hy.all_different(variables))
    assert left(model, variables[-1], all_different=weaker) == before
    assert left(model, variables[-1], all_different=stronger) == after


@pytest.mark.parametrize(
    "state",
    [
        lambda a, b, c: hy.all_different(a, b, c),
        lambda a, b, c: hy.global_cardinality([a, b, c], {1: (0, 1), 3: (0, 1)}),
        lambda a, b, c: [hy.table([a, c], [(1, 2), (3, 2), (5, 1), (5, 3)]), a != b],
        lambda a, b, c: hy.table([a, b, c], [(1, 3, 2), (3, 1, 2), (5, 5, 1), (5, 5, 3)]),
    ],
)
def test_forward_checking_waits_for_a_fixed_variable(state):
    model, (a, b, c) = with_domains((1, 3), (1, 3), (1, 2, 3))
    model.add(state(a, b, c))
    assert left(model, c, all_different="matching") == [2]
    assert left(model, c, all_different="matching", filtering="forward-checking") == [1, 2, 3]
    model.add(a == 1, b == 3)
    assert left(model, c, filtering="forward-checking") == [2]


@pytest.mark.parametrize("treatment", TREATMENTS)
@pytest.mark.parametrize("filtering", FILTERINGS)
def test_every_treatment_finds_the_solutions_of_brute_force(treatment, filtering):
    found = 0
    for seed in range(8):
        rng = Random(seed)
        pool = rng.choice([range(1, 5), range(-2, 3), [-7, 0, 5, 90]])
        model, x = with_domains(*(sorted(rng.sample(pool, rng.randint(3, 4))) for _ in range(4)))
        shift, exceptions = rng.choice([0, 0, 1]), rng.choice([[], [], [pool[1]]])
        model.add(hy.all_different(x[0] + shift, x[1:], except_=exceptions), x[0] + x[1] != 2 * x[2])
        expected = [
            (a, b, c, d)
            for a, b, c, d in product(*(variable.values for variable in x))
            if a + b != 2 * c and all(u != v or u in exceptions for u, v in permutations((a + shift, b, c, d), 2))
        ]
        strategy = "lockstep" if seed == 0 else "interval-led"
        assert solutions(model, all_different=treatment, filtering=filtering, strategy=strategy) == expected
        found += len(expected)
    assert found > 50


@pytest.mark.parametrize("treatment", TREATMENTS)
def test_every_treatment_takes_unbounded_variables(treatment):
    model = hy.Model()
    pair, free = model.integer("pair", 0, 1, shape=2), model.integer("free")
    model.add(hy.all_different(pair, free), free * free <= 4)
    expected = [(a, 1 - a, c) for a in (0, 1) for c in (-2, -1, 2)]
    assert solutions(model, all_different=treatment) == expected


def test_holes_cross_a_chain_of_equations_and_a_definition():
    model, (x, w) = with_domains((0, 1, 400), (0, 100))
    y, z, other = model.integer("y", 0, 1000), model.integer("z", 0, 1000), model.integer("other", 3, 3)
    model.add(y == 2 * x + 1, z == y + 5)
    assert left(model, z) == [6, 8, 806]
    assert left(model, z, filtering="forward-checking") == list(range(6, 807))
    model.add(hy.all_different(w + 3 * x, other))
    model.add(w == 0)
    assert left(model, x) == [0, 400]


def test_matching_finds_a_hall_set_among_many_terms():
    model, variables = with_domains(*[range(0, 300, 2)] * 150, range(100, 107))
    model.add(hy.all_different(variables))
    assert left(model, variables[-1], all_different="matching") == [101, 103, 105]


def test_a_magic_sequence_counts_its_own_terms():
    for size in (10, 70):  # the second is too large for exact counts
        model = hy.Model()
        x = model.integer("x", 0, size - 1, shape=size)
        model.add(hy.global_cardinality(x, dict(enumerate(x)), closed=True), x @ range(size) == size)
        assert solutions(model) == [(size - 4, 2, 1, *[0] * (size - 7), 1, 0, 0, 0)]


def test_a_compact_table_stays_exact_below_its_deepest_snapshot():
    model, variables = with_domains(*[range(100)] * 3)
    model.add(hy.table(variables, [(k, 99 - k, 7 * k % 100) for k in range(100)]))
    contractor, saved = contractor_of(model), []
    for lo in range(90):
        assert contractor.narrow(0, (lo, 99))
        assert contractor.propagate()
        saved.append(contractor.save())
    for lo in (70, 40, 88, 3):
        contractor.restore(saved[lo])
        assert contractor.narrow(1, (5, 99))
        assert contractor.propagate()
        assert values_left(contractor, 2, range(100)) == sorted(7 * k % 100 for k in range(lo, 95))


def test_a_binary_table_too_large_for_a_matrix():
    model = hy.Model()
    x, y = model.integer("x"), model.integer("y", 10, 40)
    model.add(hy.table([x, y], [(k, 7 * k) for k in range(5000)]))
    assert left(model, y) == [14, 21, 28, 35]


def test_numbers_too_large_for_a_filter_are_decomposed():
    model, (x, y) = with_domains((1, 2**53), (1, 2))
    model.add(hy.table([x, y], [(2**53, 1), (2**53 + 1, 2), (1, 2)]))
    assert solutions(model) == [(1, 2), (2**53, 1)]


def test_an_unbounded_term_that_occurs_twice_needs_no_search():
    model = hy.Model()
    x = model.integer("x")
    model.add(hy.all_different(x, x, except_=5))
    assert left(model, x) == [5]


def test_a_forbidden_table_leaves_an_unbounded_side_open():
    model = hy.Model()
    x, y = model.integer("x", 0), model.integer("y", 0, 1)
    model.add(hy.forbidden_table([x, y], [(0, 0), (0, 1), (1, 0)]))
    domain = hy.propagate(model, discrete="native")[x]
    assert (domain.lo, domain.hi) == (1, inf)


@pytest.mark.parametrize("option", ["filtering", "all_different"])
def test_an_unknown_choice_is_refused(option):
    with pytest.raises(hy.InputError, match=f"{option} must be one of"):
        hy.solve(hy.Model(), **{option: "bounds+sum"})
