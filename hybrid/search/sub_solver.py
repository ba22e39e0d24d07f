"""Solves parts of the problem for the heuristics: as a MILP over the relaxation's rows, or else by a small tree."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from .. import _kernel
from ..base import plugins
from ..exchange.accounts import Accounts
from ..heuristics.sub_solve import Task
from ..interfaces.lp import Floats
from ..interfaces.milp import Milp, MilpSolver, Rows
from .bounder import Bounder
from .component import Component
from .lp_backends import lp_backend
from .separators import SEPARATORS

_WORK_OF_A_STOP = 3000
_MOST_TERMS_OF_A_VARIABLE = 10
_MEMORY = 1e7  # bytes, for a tree's open nodes


class SubSolver:
    """Nothing that it finds out goes into a bound or a domain of the search."""

    def __init__(self, component: Component) -> None:
        self._compiled, self._store, self._objective = component.compiled, component.store, component.objective
        self._context = component.context
        self._bounder: Bounder | None = None
        self._spent = 0.0
        self._calls = 0
        self._overrun = 1.0  # the factor by which the MILP solver has passed its limit on this model
        self.cuts: list[Rows] = []  # that hold in the root's box, within which every task lies

    @property
    def work(self) -> float:
        return self._spent + (self._bounder.work if self._bounder else 0)

    @cached_property
    def sees_all(self) -> bool:
        variables = self._compiled.variables
        has_gaps = any(variables[k].values is not None for k in self._compiled.decisions)
        return not has_gaps and _kernel.is_all_relaxed(self._compiled.system)

    @cached_property
    def uses_milp(self) -> bool:
        """Not for a dense polynomial in integers, whose relaxation is both huge and weak."""
        compiled = self._compiled
        terms = _kernel.size_of(compiled.system) - len(compiled.statements)
        is_dense = not self._store.points.reals and terms > _MOST_TERMS_OF_A_VARIABLE * len(compiled.variables)
        return self.sees_all and not is_dense

    def relax(self, box: _kernel.Contractor) -> Floats | None:
        advice = None if self.refutes(box) or self._bounder is None else self._bounder.advice
        return None if advice is None else advice.point

    def refutes(self, box: _kernel.Contractor) -> bool:
        if self._bounder is None:
            unbilled = replace(self._context, accounts=Accounts())  # the heuristic pays
            self._bounder = Bounder(self._compiled, box, partial(lp_backend, unbilled), self._context.clock)
        if not self._bounder.bound(self._store.good_enough):
            return True
        return self._objective is not None and box.bounds(self._objective)[0] >= self._store.good_enough

    def propose(self, box: _kernel.Contractor, task: Task) -> Iterator[Sequence[Floats]]:
        return self._by_milp(box, task) if self.uses_milp else self._by_tree(box, task)

    @cached_property
    def _is_integer(self) -> list[bool]:
        return [variable.is_integer and k != self._objective for k, variable in enumerate(self._compiled.variables)]

    def _by_milp(self, box: _kernel.Contractor, task: Task) -> Iterator[Sequence[Floats]]:
        """Outer approximation: each round adds the planes at the points that the last one led to."""
        context, count = self._context, len(self._compiled.variables)
        solve: MilpSolver = plugins.load("milp", "highs")
        relaxation = _kernel.Relaxation(self._compiled.relaxed_system, box)
        self._spent += 300 * relaxation.column_count
        if not relaxation.load():
            task.is_finished = True
            return
        relaxation.start()
        _kernel.draw_outline(relaxation, task.near, with_corners=True)
        separators = [make(self._compiled) for make in SEPARATORS]
        bounds, costs = relaxation.column_bounds(), relaxation.costs()
        offset = relaxation.advise([0.0] * len(costs)).value
        is_integer = np.zeros(len(costs), dtype=bool)
        is_integer[:count] = self._is_integer
        if task.costs is not None:
            costs = np.concatenate([task.costs, np.zeros(len(costs) - count)])
        stop, drawn, counted = self._spent + task.effort, len(task.near), 0.0
        while self._spent < stop and not context.clock.expired:
            wanted = min(self._store.cutoff + 1e-6, self._store.good_enough) if task.costs is None else math.inf
            rows = [Rows(*_kernel.rows_of(relaxation, only_cuts=False)), *self.cuts, *task.rows]
            milp, self._calls = Milp(costs, bounds, is_integer, rows, wanted - offset), self._calls + 1
            with context.lock.computing():
                answer = solve(
                    milp,
                    (stop - self._spent) / self._overrun,
                    context.clock.remaining,
                    context.options.seed + self._calls,
                )
            if not answer.is_finished:
                self._overrun = min(8, max(1, self._overrun * answer.work / (stop - self._spent)))
            self._spent += answer.work + relaxation.work - counted
            counted = relaxation.work
            if not answer.points:
                task.is_finished = answer.is_finished
                return
            yield [point[:count] for point in answer.points]
            best = answer.points[0].tolist()
            for separator in separators:
                if separator.when is not _kernel.When.TABLEAU:
                    separator.separate(best, relaxation.pool)
            _kernel.draw_outline(relaxation, task.near[drawn:], with_corners=False)
            drawn = len(task.near)

    @cached_property
    def _contractor(self) -> _kernel.Contractor:
        """A search voids the marks of the contractor that it runs on."""
        return _kernel.Contractor(self._compiled.system)

    def _by_tree(self, box: _kernel.Contractor, task: Task) -> Iterator[Sequence[Floats]]:
        """Depth first by propagation alone, down to where the discrete variables are fixed."""
        context, contractor, decisions = self._context, self._contractor, self._compiled.decisions
        contractor.restore(box.save())
        search = _kernel.Search(self._compiled.system, contractor, context.leaf_width, _MEMORY, 1)
        has_reals, stop = bool(self._store.points.reals), self._spent + task.effort
        while self._spent < stop and not context.clock.expired:
            search.set_cutoff(self._store.cutoff, self._store.good_enough)
            before = contractor.work
            why = search.run((stop - self._spent) / 2, context.clock.remaining, 0 if has_reals else math.inf)
            self._spent += contractor.work - before + (_WORK_OF_A_STOP + 3 * len(decisions)) / 3
            boxes = list(search.take_leaves()[0])
            if (
                why == _kernel.Stop.NODE
                and has_reals
                and not np.ptp((own := contractor.box())[decisions], axis=1).any()
            ):
                boxes.append(own)
                search.discard()
            if boxes:
                yield [self._store.points.centre(leaf) for leaf in boxes]
            if why == _kernel.Stop.FINISHED:
                task.is_finished = True
                return
