"""The bound that the relaxation of a model's root gives, with no branching."""

import math
from contextlib import nullcontext

from hybrid import _kernel
from hybrid.base.clock import Clock
from hybrid.interfaces.result import BackendStats
from hybrid.search.bounder import Bounder
from hybrid.search.lp_backends import KernelLp
from support.systems import minimising


class Root:
    def __init__(self, model, objective):
        self.compiled = minimising(model, objective)
        self.contractor = _kernel.Contractor(self.compiled.system)
        self.contractor.wake_all()
        assert self.contractor.propagate(10)
        self.bounder = Bounder(
            self.compiled, self.contractor, lambda *made: KernelLp(*made, BackendStats(), nullcontext), Clock(20)
        )

    def bound(self, passes=3):
        for _ in range(passes):
            if not self.bounder.bound(math.inf, is_root=True):
                return math.inf
        return self.contractor.box()[-1, 0]
