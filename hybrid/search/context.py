"""What all parts of one solve share."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from .. import _kernel
from ..base import plugins
from ..base.clock import Clock
from ..base.errors import InputError
from ..base.lock import SolveLock
from ..exchange.fixpoint import Side
from ..exchange.native_filters import NativeFilters
from ..exchange.split import Shares, split
from ..interfaces.backend import Backend, Part
from ..interfaces.options import NATIVE, Options
from ..interfaces.result import BackendStats
from ..model.constraints import Constraint
from ..presolve.problem import Problem
from .lp_backends import KernelLp, LpBackend, OutsideLp
from .recorder import Recorder

_MOST_DENSE_COLUMNS = 1500


@dataclass
class Context:
    options: Options
    clock: Clock
    recorder: Recorder | None = None
    stats: dict[str, BackendStats] = field(default_factory=lambda: defaultdict(BackendStats))
    memory_share: float = 1.0  # of the memory limit, for each independent part
    lock: SolveLock = field(default_factory=SolveLock)
    _trusted: set[str] = field(default_factory=set)

    @property
    def slack(self) -> float:
        return 0.0 if self.options.all else float(self.options.slack)

    @property
    def memory_limit(self) -> float:
        """In bytes, for one tree."""
        return self.options.memory_limit * 1e6 * self.memory_share / self.options.workers

    @property
    def leaf_width(self) -> float:
        """Finer than the precision, so that the few touching leaves around a root still fit in it together."""
        return self.options.precision / 4

    @property
    def trusts(self) -> list[str]:
        """The trusted back-ends that deduced anything."""
        return sorted(name for name in self._trusted if self.stats[name].narrowings or self.stats[name].refutations)

    def absorb(self, stats: Mapping[str, BackendStats], trusts: Iterable[str]) -> None:
        """Add what the back-ends did in another process."""
        self._trusted.update(trusts)
        for name, counts in stats.items():
            for key, value in vars(counts).items():
                vars(self.stats[name])[key] += value

    def part(self, problem: Problem, constraints: list[Constraint]) -> Part:
        return Part(problem.variables, constraints, self.slack, self.options.seed, self.options)

    def side(self, backend: Backend, part: Part) -> Side:
        if backend.is_trusted:
            self._trusted.add(backend.name)
        return Side(backend, part, self.stats[backend.name])

    def continuous_side(self, problem: Problem, constraints: list[Constraint]) -> Side:
        part, backend = self.part(problem, constraints), plugins.load("continuous", self.options.continuous)
        if (refused := next((c for c in constraints if not backend.supports(c)), None)) is not None:
            raise InputError(f"the {backend.name} back-end cannot take constraint {refused.name}: {refused}")
        return self.side(backend(part), part)

    def discrete_side(self, problem: Problem, constraints: list[Constraint]) -> Side:
        part = self.part(problem, constraints)
        return self.side(self.discrete_backend(part), part)

    def discrete_backend(self, part: Part) -> Backend:
        name = self.options.discrete
        backend: Backend = (NativeFilters if name == NATIVE else plugins.load("discrete", name))(part)
        return backend

    def native_only(self) -> "Context":
        """The same solve, with the kernel's filters as the discrete back-end."""
        return replace(self, options=replace(self.options, discrete=NATIVE))

    def lp_backend(self, relaxation: _kernel.Relaxation, contractor: _kernel.Contractor) -> LpBackend:
        """The kernel's simplex is dense in the active rows, so a large LP goes to HiGHS."""
        name = self.options.lp
        if name == "auto":
            name = NATIVE if relaxation.column_count <= _MOST_DENSE_COLUMNS else "highs"
        if name == NATIVE:
            return KernelLp(relaxation, contractor, self.stats["simplex"], self.lock.computing)
        solver = plugins.load("lp", name)(relaxation.column_count, self.options.seed)
        return OutsideLp(relaxation, solver, self.stats[name], self.lock.computing)

    def sides(self, problem: Problem, shares: Shares | None = None) -> tuple[Side | None, Side | None]:
        """The continuous side and the discrete one. A side with nothing to do is None."""
        shares = shares or split(problem, self.options)
        return (
            self.continuous_side(problem, shares.continuous) if shares.continuous else None,
            self.discrete_side(problem, shares.discrete) if shares.discrete else None,
        )
