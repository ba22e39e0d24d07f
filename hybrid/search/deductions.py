"""Puts on record what is concluded at a node outside the kernel's propagators: in the accounts, and in the trace."""

from collections.abc import Mapping

from ..base.actors import RELAXATION
from ..exchange.accounts import Accounts
from ..exchange.meter import Meter
from ..exchange.tracer import Tracer
from ..interfaces.domain import Domain


class Deductions:
    def __init__(self, meter: Meter, accounts: Accounts, tracer: Tracer | None) -> None:
        self.meter, self._accounts, self._tracer = meter, accounts, tracer

    def record(self, actor: str, narrowed: Mapping[int, Domain] | None) -> None:
        """None is a refutation. The relaxation's go to the account of its LP solver."""
        stats = (self.meter.lp if actor == RELAXATION else None) or self._accounts[actor]
        stats.narrowings += len(narrowed or ())
        stats.refutations += narrowed is None
        if self._tracer:
            self._tracer.deduced(actor, narrowed)
