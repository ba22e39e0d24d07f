"""Starts the back-ends that the options name, each on its share of a problem."""

from dataclasses import dataclass

from ..base import plugins
from ..base.errors import InputError
from ..interfaces.backend import Backend, Part
from ..interfaces.options import NATIVE, Options
from ..model.constraints import Constraint
from ..presolve.problem import Problem
from .accounts import Accounts
from .fixpoint import Side
from .meter import Meter
from .native import NativeContractor
from .native_filters import NativeFilters
from .split import Shares, split


def slack_of(options: Options) -> float:
    return 0.0 if options.all else float(options.slack)


@dataclass(frozen=True)
class Sides:
    problem: Problem
    options: Options
    accounts: Accounts

    def both(self, shares: Shares | None = None) -> tuple[Side | None, Side | None]:
        """The continuous side and the discrete one. A side with nothing to do is None."""
        shares = shares or split(self.problem, self.options)
        return (
            self._continuous(self.part(shares.continuous)) if shares.continuous else None,
            self.discrete(self.part(shares.discrete)) if shares.discrete else None,
        )

    def part(self, constraints: list[Constraint]) -> Part:
        return Part(self.problem.variables, constraints, slack_of(self.options), self.options.seed, self.options)

    def discrete(self, part: Part) -> Side:
        name = self.options.discrete
        return self.of((NativeFilters if name == NATIVE else plugins.load("discrete", name))(part), part)

    def of(self, backend: Backend, part: Part) -> Side:
        if backend.is_trusted:
            self.accounts.trusted.add(backend.name)
        meter = (
            Meter(backend.contractor, self.accounts, backend.name) if isinstance(backend, NativeContractor) else None
        )
        return Side(backend, part, self.accounts[backend.name], meter)

    def _continuous(self, part: Part) -> Side:
        backend = plugins.load("continuous", self.options.continuous)
        if (refused := next((c for c in part.constraints if not backend.supports(c)), None)) is not None:
            raise InputError(f"the {backend.name} back-end cannot take constraint {refused.name}: {refused}")
        return self.of(backend(part), part)
