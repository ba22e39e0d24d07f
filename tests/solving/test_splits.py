"""Interval-led needs no more splits than the best column of Berger's tables."""

import pytest

from support.library import COUNTS, slow, solve

THESIS = [
    ("sevvoth", 1_700),
    ("fractions-10", 860),
    ("fractions-13", 68_600),
    ("magic-square-4", 98_000),
    ("queens-10", 8_000),
    ("queens-11", 36_900),
    slow("queens-12", 187_700),
    ("int-frac-12", 6_000),
    ("int-frac-14", 102_000),
    slow("int-frac-16", 2_082_700),
    ("mixed-sin-7", 8_350_300),
    ("hard-mixed-sin-5", 115_000),
    ("inverse-sum-20", 0),
    ("log-product-20", 0),
]


@pytest.mark.parametrize(("name", "most"), THESIS)
def test_splits(name, most):
    result = solve(name, all=True, strategy="interval-led")
    assert (result.stopped, len(result.solutions)) == (None, COUNTS[name])
    assert result.splits <= most
