"""The installed back-ends as test parameters, and a driver that holds each call to the protocol."""

import math
import os

import pytest

from hybrid import InputError
from hybrid.backend import Domain, GlobalConstraint, Part
from hybrid.base import plugins
from hybrid.exchange.native import NativeContractor
from hybrid.exchange.native_filters import NativeFilters

SECONDS = 20
DISCRETE, CONTINUOUS = plugins.names("discrete"), plugins.names("continuous")
NARROWING = [
    pytest.param(kind, name, id=name)
    for kind, names in (("discrete", [*DISCRETE, NativeFilters.name]), ("continuous", CONTINUOUS))
    for name in names
]


class _Contractor(NativeContractor):
    """It claims to support everything, since the split sends no global constraint to a continuous back-end."""

    @staticmethod
    def supports(constraint):
        return not isinstance(constraint, GlobalConstraint)


def load(kind, name):
    """Skips the test if the back-end's library is missing, except in CI, where that is a failure."""
    if name == NativeFilters.name:
        return NativeFilters
    if name == NativeContractor.name:
        return _Contractor
    try:
        return plugins.load(kind, name)
    except InputError as error:
        skip(str(error))


def skip(reason):
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(f"no test of a back-end may skip in CI: {reason}")
    pytest.skip(reason)


class Driver:
    """A back-end, and the domains that it must hold according to the protocol."""

    def __init__(self, backend, variables, constraints, slack=0.0):
        self.backend = backend(Part(variables, constraints, slack))
        self.declared = [Domain.of(variable) for variable in variables]
        self.domains = list(self.declared)

    def narrow(self, changes=None, seconds=SECONDS):
        """False if it refutes the domains."""
        for position, domain in (changes or {}).items():
            self.domains[position] = domain
        narrowed = self.backend.narrow(dict(changes or {}), seconds)
        for position, domain in (narrowed or {}).items():
            before = self.domains[position]
            assert not domain.is_empty, f"an empty domain at {position} must be reported as None"
            assert domain != before, f"{domain} at {position} was returned unchanged"
            assert domain & before == domain, f"{domain} at {position} is not within {before}"
            assert domain.is_integer == before.is_integer
            assert not domain.is_integer or all(math.isinf(end) or end % 1 == 0 for end in domain[:2])
            self.domains[position] = domain
        return narrowed is not None

    def move_to(self, box, seconds=SECONDS):
        """Tell it only what differs, as the exchange does."""
        return self.narrow({k: domain for k, domain in enumerate(box) if domain != self.domains[k]}, seconds)


def only(value):
    return Domain(float(value), float(value), True)


def is_inside(point, box):
    return all(value in domain for value, domain in zip(point, box, strict=True))
