"""The kernel's contractor as a back-end of the exchange."""

import time
from typing import ClassVar

from .. import _kernel
from ..base.checkpoint import checkpoint, paced
from ..compile.compiler import Compiled
from ..compile.origins import Origins
from ..interfaces.backend import Changes, Part
from ..interfaces.domain import Domain
from ..model.constraints import Constraint


class NativeContractor:
    name: ClassVar[str] = "native"
    is_trusted: ClassVar[bool] = False

    def __init__(self, part: Part, contractor: _kernel.Contractor | None = None) -> None:
        """Given a contractor that was compiled for this part, it works on that one's box."""
        self._variables = part.variables
        self._is_shared = self._has_settled = contractor is not None
        self.origins: Origins | None = None  # if the contractor is its own
        if contractor is None:
            compiled = Compiled(part.variables, part.constraints, part.slack, options=part.options)
            compiled.system.keeps_all_holes = True  # the other side makes them
            contractor, self.origins = _kernel.Contractor(compiled.system), compiled.origins
        self.contractor = contractor
        self._told: dict[int, Domain] = {}
        self._emptied: set[int] = set()
        self._unsettled: set[int] = set()  # changed since the last fixpoint

    @property
    def work(self) -> float:
        return self.contractor.work

    @staticmethod
    def supports(constraint: Constraint) -> bool:
        return True

    def narrow(self, changes: Changes, seconds: float) -> Changes | None:
        contractor = self.contractor
        if self._is_shared:  # its owner may have moved to another branch since the last call
            self._told.clear()
            self._emptied.clear()
        for position, domain in paced(changes.items()):
            contractor.reset(position)
            self._told[position] = domain
            is_left = contractor.narrow(position, (domain.lo, domain.hi), domain.holes)
            (self._emptied.discard if is_left else self._emptied.add)(position)
        if self._emptied:
            self._unsettled.update(changes)
            return None
        given = contractor.save()
        if not self._has_settled:
            contractor.wake_all()
        for position in self._unsettled:
            contractor.wake(position)
        narrowed = self._propagate(given, seconds)
        if narrowed is None:
            contractor.restore(given)
            self._unsettled.update(changes)
            return None
        self._has_settled = True
        self._unsettled.clear()
        return narrowed

    def _propagate(self, given: _kernel.Box, seconds: float) -> Changes | None:
        """The kernel keeps no holes in a large domain, so those are put back here."""
        contractor, deadline = self.contractor, time.perf_counter() + seconds
        while contractor.propagate(max(0.0, deadline - time.perf_counter())):
            narrowed, in_holes = {}, []
            for position in contractor.changed_since(given):
                narrowed[position] = domain = self.domain(position)
                if (told := self._told.get(position)) is not None and told.holes:
                    narrowed[position] = domain & told
                    if narrowed[position][:2] != domain[:2]:
                        in_holes.append(position)
            if not in_holes:
                return narrowed
            if any(narrowed[k].is_empty or not contractor.narrow(k, narrowed[k][:2]) for k in in_holes):
                break
        return None

    def is_entailed(self) -> bool:
        return self.contractor.is_entailed()

    def domain(self, position: int) -> Domain:
        checkpoint()
        lo, hi = self.contractor.bounds(position)
        is_integer = self._variables[position].is_integer
        return Domain(lo + 0.0, hi + 0.0, is_integer, tuple(self.contractor.holes(position)) if is_integer else ())
