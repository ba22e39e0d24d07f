"""No-goods and cuts, against every integer point of small boxes."""

from fractions import Fraction
from itertools import product
from random import Random

from hybrid.interfaces.backend import Cut
from hybrid.strategies.cuts import round_outward
from hybrid.strategies.nogoods import minimise
from support.random_models import for_seeds, share


def points_of(ranges):
    spans = (range(lo, hi + 1) for lo, hi in ranges.values())
    return [dict(zip(ranges, values, strict=True)) for values in product(*spans)]


def random_ranges(rng, offsets=(0,)):
    starts = [rng.randint(-4, 2) + rng.choice(offsets) for _ in range(rng.randint(1, 3))]
    return {2 * k: (start, start + rng.randint(0, 6)) for k, start in enumerate(starts)}


def holds_any(ranges, points):
    return any(all(lo <= point[k] <= hi for k, (lo, hi) in ranges.items()) for point in points)


def widened(seed, is_reliable):
    """The whole box, the wanted points, an unwanted one, and the no-good that grows from it."""
    rng = Random(seed)
    whole = random_ranges(rng)
    start, *others = rng.sample(points := points_of(whole), len(points))
    wanted = others[: rng.choice([0, 1, 3, 10])]

    def is_refuted(ranges):
        assert all(whole[k][0] <= lo <= hi <= whole[k][1] for k, (lo, hi) in ranges.items())
        assert not holds_any(ranges, [start]), "the start may hold an incumbent, which no test can refute"
        return not holds_any(ranges, wanted) and (is_reliable or rng.random() < 0.6)

    return whole, wanted, start, minimise({k: (value, value) for k, value in start.items()}, whole, is_refuted)


def test_a_nogood_holds_its_start_and_no_wanted_point_even_if_the_test_is_weak():
    def check(seed):
        _, wanted, start, nogood = widened(seed, is_reliable=seed % 2)
        assert holds_any(nogood, [start])
        assert not holds_any(nogood, wanted)
        return len(nogood) < len(start)

    assert share(for_seeds(600, check)) > 0.3


def test_a_nogood_cannot_grow_by_one_more_value():
    def check(seed):
        whole, wanted, _, nogood = widened(seed, is_reliable=True)
        for k, (lo, hi) in nogood.items():
            assert (lo, hi) != whole[k]
            assert lo == whole[k][0] or holds_any(nogood | {k: (lo - 1, hi)}, wanted)
            assert hi == whole[k][1] or holds_any(nogood | {k: (lo, hi + 1)}, wanted)
        return nogood

    assert share(for_seeds(600, check)) > 0.5


def test_a_rounded_cut_keeps_every_point_of_the_exact_one_and_few_others():
    def check(seed):
        rng = Random(seed)
        ranges, unit = random_ranges(rng, [0, 0, 10**5]), Fraction(10) ** rng.choice([-30, 0, 0, 30])
        lows = {k: unit * Fraction(rng.uniform(-1, 1)) / rng.choice([1, 3, 10**9]) for k in ranges}
        weights = {k: (low, low + unit * rng.choice([0, 0, Fraction(1, 10**12)])) for k, low in lows.items()}
        points = points_of(ranges)
        sums = [sum(max(w * point[k] for w in weights[k]) for k in point) for point in points]
        least = rng.choice(sums)  # so that one point lies exactly on the cut
        cut = round_outward(weights, least, ranges) or Cut({}, 0)
        assert all(isinstance(number, int) for number in [cut.least, *cut.weights.values()])
        assert sum(abs(w) * max(map(abs, ranges[k])) for k, w in cut.weights.items()) < 2**31
        kept = [sum(w * point[k] for k, w in cut.weights.items()) >= cut.least for point in points]
        assert all(is_kept for is_kept, total in zip(kept, sums, strict=True) if total >= least)
        assert not any(is_kept for is_kept, total in zip(kept, sums, strict=True) if total < least - unit / 50)
        return not all(kept)

    assert share(for_seeds(300, check)) > 0.5


def test_a_cut_without_weights_says_all_or_nothing():
    zero, ranges = {0: (Fraction(0), Fraction(0))}, {0: (0, 5)}
    assert round_outward(zero, Fraction(1, 10**40), ranges) == Cut({}, 1)
    assert round_outward(zero, Fraction(0), ranges) is None


def test_a_cut_on_too_wide_a_range_is_dropped():
    assert round_outward({0: (Fraction(1), Fraction(1))}, Fraction(5), {0: (0, 10**9)}) is None
