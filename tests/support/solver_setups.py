"""Every strategy with every pair of installed back-ends, as keywords of `hybrid.solve`."""

from itertools import product

from hybrid.base import plugins
from hybrid.interfaces.options import STRATEGIES

SETUPS = [
    {"strategy": strategy, "discrete": discrete, "continuous": continuous}
    for strategy, discrete, continuous in product(
        STRATEGIES, [*plugins.names("discrete"), "native"], plugins.names("continuous")
    )
]


def setup_name(setup):
    return "/".join(setup.values())


def seeds_for(setup, in_all):
    """Each setup gets seeds of its own, so that more back-ends spread the cases rather than repeat them."""
    return range(SETUPS.index(setup), max(in_all, len(SETUPS)), len(SETUPS))


def listed(result):
    return sorted(tuple(solution.values.values()) for solution in result.solutions)
