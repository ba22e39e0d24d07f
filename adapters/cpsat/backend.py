"""The back-end: CP-SAT's presolve narrows, and its search proposes."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

# `cp_model` adds nothing that is needed here, and takes four times as long to import.
from ortools.sat.python.cp_model_helper import CpSolverStatus, SolveWrapper

from hybrid.backend import Changes, Clock, Constraint, Cut, Domain, Nogood, Part, Proposals, interruptible, paced

from . import encoding
from .message import Message
from .parameters import narrowing_parameters
from .proposing import Proposer
from .question import Question

# Fitted to calls of 0.3 to 30 ms. The deterministic time alone misses most of presolve.
_WORK_PER_CALL = 25_000
_WORK_PER_TERM = 400
_WORK_PER_DETERMINISTIC_SECOND = 3e8
_LARGEST_QUICK = 2000  # terms of a message whose presolve ends before Ctrl-C could be missed


class CpSat:
    name: ClassVar[str] = "cpsat"
    is_trusted: ClassVar[bool] = True

    def __init__(self, part: Part) -> None:
        program = encoding.encode(part.variables, part.constraints)
        self.work = 0.0
        self._columns = program.columns
        self._declared = {at: Domain.of(variable) for at, variable in enumerate(part.variables) if variable.is_integer}
        self._domains = dict(self._declared)
        self._message = Message(program, {column: self._declared[at] for at, column in self._columns.items()})
        self._parameters = narrowing_parameters(part.seed)
        self._emptied: set[int] = set()
        self._facts: list[Nogood | Cut] = []
        self._proposer = Proposer(part.seed)

    @staticmethod
    def supports(constraint: Constraint) -> bool:
        return encoding.supports(constraint)

    def narrow(self, changes: Changes, seconds: float) -> Changes | None:
        self._replace(changes)
        if self._emptied:
            return None
        proto, size, shape = self._message.current()
        if size == 0 or seconds <= 0:
            return {}
        self._parameters.max_time_in_seconds = seconds
        self._parameters.cp_model_probing_level = 2 if shape.can_probe else 0
        solver = SolveWrapper()  # it carries its clock and its stop flag over, so it serves once
        solver.set_parameters(self._parameters)
        solve = partial(solver.solve, proto)
        # The response's fields dangle once it is freed.
        response = solve() if size <= _LARGEST_QUICK else interruptible(solve, solver.stop_search)
        self.work += (
            _WORK_PER_CALL + _WORK_PER_TERM * size + _WORK_PER_DETERMINISTIC_SECOND * response.deterministic_time
        )
        if response.status == CpSolverStatus.INFEASIBLE:
            return None
        if response.status == CpSolverStatus.MODEL_INVALID:
            return {}
        narrowed = self._read(response.tightened_variables)
        self._replace(narrowed)
        return narrowed

    def learn(self, fact: Nogood | Cut) -> None:
        if isinstance(fact, Nogood):
            self._facts.append(Nogood(dict(fact.ranges)))
        else:
            self._facts.append(Cut(dict(fact.weights), fact.least))

    def propose(
        self, positions: Sequence[int], minimize: int | None, most: int, effort: float, clock: Clock
    ) -> Proposals:
        if self._emptied:
            return Proposals([], is_exhausted=True, bound=-math.inf if minimize is None else math.inf)
        if clock.expired:
            return Proposals([])
        question = Question(self._message.current(), self._columns, self._domains, positions)
        for fact in self._facts:
            if clock.expired:
                return Proposals([])
            question.add(fact)
        if minimize is None:
            proposals, work = self._proposer.enumerate(question, most, effort, clock)
        else:
            proposals, work = self._proposer.minimize(question, minimize, most, effort, clock)
        self.work += work
        return proposals

    def _replace(self, changes: Changes) -> None:
        for position, change in paced(changes.items()):
            if position in self._declared:
                domain = self._domains[position] = self._declared[position] & change
                if domain.is_empty:
                    self._emptied.add(position)
                else:
                    self._emptied.discard(position)
                    if position in self._columns:
                        self._message.set_domain(self._columns[position], domain)

    def _read(self, tightened: Any) -> Changes:
        if len(tightened) == 0:  # stopped too early to know any
            return {}
        narrowed = {}
        for position, column in paced(self._columns.items()):
            before = self._message.ends.get(column)
            if before is None or before[0] == before[-1]:
                continue
            field = tightened[column].domain
            ends = [field[index] for index in range(len(field))]  # iterating ends in a slow C++ exception
            if ends and ends != before:
                narrowed[position] = Domain.from_ranges(zip(ends[::2], ends[1::2], strict=True))
        return narrowed
