"""The built-in models against their mathematics, by brute force and the checker; the solver takes no part."""

from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
from scipy.optimize import fsolve

import hybrid as hy
from hybrid.base import plugins
from hybrid.problems import FAMILIES
from hybrid.problems.seeded import Draw
from support.library import COUNTS, OPTIMA, build


def broken(model, values):
    """The names of what is violated, given values in the order of declaration."""
    return {violation.name for violation in hy.check(model, dict(zip(model.variables, values, strict=True)))}


def test_the_entry_point_finds_the_families():
    assert plugins.load("problems", "builtin") is FAMILIES


@pytest.mark.parametrize("name", sorted({*COUNTS, *OPTIMA, *(name for family in FAMILIES for name in family.examples)}))
def test_each_name_builds_in_exactly_one_family(name):
    model = build(name)
    assert model.name == name
    assert name not in (COUNTS if model.sense else OPTIMA)


@pytest.mark.parametrize("family", [family for family in FAMILIES if "-N" in family.pattern], ids=lambda f: f.pattern)
def test_each_family_builds_at_its_smallest_sizes(family):
    for n in family.sizes[2:4] if "-K" in family.pattern else family.sizes[:2]:
        assert family.build(family.pattern.replace("N", str(n)).replace("K", "0")).variables


def test_generated_data_is_pinned():
    draw = Draw(1)
    assert draw.integers(1, 99, 2, 2).tolist() == [[14, 84], [76, 26]]
    assert draw.permutation(4) == [1, 0, 2, 3]
    assert draw.distances(2, 100).tolist() == [[0, 86], [86, 0]]  # from (9, 2) to (84, 43)


@pytest.mark.parametrize("name", ["queens", "queens-8.nl", "queens-8-2", "queens--8", "send-more-cash", "sin-3", ""])
def test_other_names_belong_to_no_family(name):
    assert all(family.build(name) is None for family in FAMILIES)


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("fractions-11", "7, 10, 13"),
        ("queens-0", "1, 2, 3"),
        ("queens-N", "as in queens-8"),
        pytest.param("queens-" + "9" * 5000, "1000", id="huge"),
        ("mixed-sin-1", "2, 3, 4"),
        ("int-frac-7", "2, 4, 6"),
        ("antennas-3-4", "K at most N"),
        ("antennas-1-0", "at least 2"),
    ],
)
def test_a_senseless_size_is_refused_with_the_sizes_allowed(name, advice):
    with pytest.raises(hy.InputError, match=advice):
        build(name)


def test_send_more_money():
    model = build("send-more-money")
    assert broken(model, [9, 5, 6, 7, 1, 0, 8, 2]) == set()
    assert broken(model, [2, 8, 1, 7, 0, 3, 6, 5]) == {"M"}  # 2817 + 0368 = 03185
    assert broken(model, [9, 0, 0, 0, 1, 0, 0, 0]) == {"digits"}
    assert broken(model, [9, 5, 6, 7, 1, 0, 8, 3]) == {"sum"}


def test_sevvoth():
    model = build("sevvoth")
    poem = """Ten herons rest near North Sea shore As tan terns soar to enter there
        As herons nest on stones at shore Three stars are seen tern snores are near""".upper().split()
    letters = [variable.name for variable in model.variables]
    weights = np.zeros(9, dtype=int)
    for sign, word in [*((1, word) for word in poem), (-1, "SEVVOTH")]:
        for place, letter in enumerate(reversed(word)):
            weights[letters.index(letter)] += sign * 10**place
    orders = np.array(list(permutations(range(9))), dtype=np.int8)
    sums = []
    for unused in range(10):
        digits = orders + (orders >= unused)
        sums += digits[digits @ weights == 0].tolist()
    assert len(sums) == 2  # one of them has a leading zero
    assert sum(not broken(model, digits) for digits in sums) == COUNTS["sevvoth"]


def test_int_frac_8():
    model = build("int-frac-8")
    ordered = [x for x in permutations(range(1, 9)) if x[0] < x[2] < x[4] < x[6]]
    sums = [sum(map(Fraction, x[::2], x[1::2])) for x in ordered]
    exact = [x for x, total in zip(ordered, sums, strict=True) if total == sums[0]]  # the identity comes first
    assert [x for x in ordered if not broken(model, x)] == exact
    assert len(exact) == COUNTS["int-frac-8"]
    assert broken(model, [3, 4, 1, 2, 5, 6, 7, 8]) == {"order"}


def test_magic_square():
    model = build("magic-square-3")
    assert broken(model, [2, 7, 6, 9, 5, 1, 4, 3, 8]) == set()
    assert broken(model, [9, 5, 1, 2, 7, 6, 4, 3, 8]) == {"diagonal"}
    assert broken(model, [5] * 9) == {"numbers"}


def fraction_solutions(base):
    """Every ordered solution: the last term is looked up from the others, which are chosen in falling order."""
    value = {term: Fraction(term[0], base * term[1] + term[2]) for term in permutations(range(1, base), 3)}
    terms = sorted(value, key=value.get, reverse=True)
    partial = [((), Fraction(1), Fraction(1))]
    for left in range((base - 1) // 3, 0, -1):
        extended = []
        for digits, rest, ceiling in partial:
            free = terms if not digits else permutations(set(range(1, base)) - set(digits), 3)
            least = rest / left
            extended += [((*digits, *t), rest - value[t], value[t]) for t in free if least <= value[t] <= ceiling]
        partial = [entry for entry in extended if entry[1] >= 0]
    return [digits for digits, rest, _ in partial if rest == 0]


def test_fractions_10():
    model = build("fractions-10")
    assert fraction_solutions(10) == [(9, 1, 2, 5, 3, 4, 7, 6, 8)]
    assert COUNTS["fractions-10"] == 1
    assert broken(model, [9, 1, 2, 5, 3, 4, 7, 6, 8]) == set()
    assert broken(model, [9, 1, 2, 7, 6, 8, 5, 3, 4]) == {"order"}
    assert broken(model, [9, 1, 2, 5, 3, 4, 7, 8, 6]) == {"sum"}


def test_fractions_13_accepts_every_counted_solution_ties_included():
    model = build("fractions-13")
    solutions = fraction_solutions(13)
    assert len(solutions) == COUNTS["fractions-13"]
    assert not any(broken(model, digits) for digits in solutions)


@pytest.mark.parametrize("n", [3, 6])
def test_queens(n):
    model = build(f"queens-{n}")
    accepted = [rows for rows in permutations(range(1, n + 1)) if not broken(model, rows)]
    assert len(accepted) == COUNTS[model.name]
    assert all(abs(rows[i] - rows[j]) != j - i for rows in accepted for i, j in combinations(range(n), 2))


@pytest.mark.parametrize("n", [3, 4, 5])
def test_mixed_sin(n):
    model = build(f"mixed-sin-{n}")
    accepted = 0
    for p in permutations(range(1, n + 1)):
        x = np.linalg.solve(np.diag(np.array(p) - 1) + 1, np.arange(1, n + 1))
        whole = np.allclose(x, x.round())
        assert broken(model, [*p, *x]) == (set() if whole else {"whole"})
        accepted += whole
    assert accepted == COUNTS[model.name]


def test_hard_mixed_sin():
    model = build("hard-mixed-sin-2")
    x = fsolve(lambda x: [np.sin(x[0]) + x[1] - 1, np.sin(2 * x[1]) + x[0] - 2], [2, 0])
    assert broken(model, [1, 2, *x]) == {"whole"}
    assert broken(model, [1, 2, 2, 1]) == {"row"}


def test_inverse_sum():
    model = build("inverse-sum-2")
    assert broken(model, [1, -0.25, 1, -4]) == {"squares"}
    assert broken(model, [2, 0, 1, 1]) == {"inverse"}


def test_log_product():
    model = build("log-product-2")
    assert broken(model, [2, 1.25, 1, 4]) == {"product"}
    assert broken(model, [1.5, 1 + 2 / np.e, 2, np.e / 2]) == {"y[1]"}


def test_robot_arm():
    model = build("robot-arm")

    def pose(alpha, beta):
        hand = 6 * np.exp(1j * alpha) + 4 * np.exp(1j * (alpha - beta))
        return [4, 3, 6, 4, alpha, beta, hand.real, hand.imag, 2]

    assert broken(model, pose(0.8, 0.9)) == set()
    assert broken(model, pose(0.3, 0.3)) == {"target"}
    assert broken(model, pose(1.2, 3.2)) == {"target", "half turn"}


def test_radio_links_has_the_optimum_of_its_closed_form():
    model = build("radio-links")
    km, rate = np.array([9, 6, 7, 5, 8, 3]), np.array([2, 3, 2, 2, 1, 3])
    designs = []
    for channels in permutations(range(1, 8), 6):
        watts = (2**rate - 1) * (km * (4 + np.array(channels))) ** 2 / 1000
        if watts.max() <= 10 and watts[0] + watts[2] <= 14 and abs(channels[3] - channels[4]) >= 2:
            designs.append((watts.sum(), channels, watts))
    assert not any(broken(model, [*channels, *watts]) for _, channels, watts in designs)
    best, channels, watts = min(designs, key=lambda design: design[0])
    assert best == pytest.approx(OPTIMA["radio-links"], rel=1e-12)
    assert len(broken(model, [*channels, *(0.999 * watts)])) == len(watts)
