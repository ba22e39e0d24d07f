"""Words that a deterministic finite automaton accepts."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from ...base.checkpoint import checkpoint, paced
from ...base.errors import InputError
from ..array import Nested
from ..constraints import Constraint, compare
from ..element import position, select
from ..expression import Expr, constant
from ..logic import any_of
from ..numbers import Exact
from . import arguments
from .base import GlobalConstraint

_STUCK = -1  # as an index it is out of range, so every later state is undefined


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Automaton(GlobalConstraint):
    """States are numbered from 0."""

    transitions: tuple[tuple[int, int, int], ...]  # (state, symbol, next state)
    start: int
    accepting: tuple[int, ...]

    def holds(self, values: Sequence[Exact]) -> bool:
        moves: dict[tuple[int, Exact], int] = {(state, symbol): to for state, symbol, to in self.transitions}
        state = self.start
        for symbol in values:
            state = moves.get((state, symbol), _STUCK)
        return state in self.accepting

    def decompose(self) -> list[Constraint]:
        layers = self._useful_moves()
        if not all(layers) or (not layers and self.start not in self.accepting):
            return [any_of()]
        state: Expr = constant(0)  # a rank among the states that are useful at this step
        for k, (term, moves) in enumerate(zip(self.args, layers, strict=True)):
            states, symbols = sorted({state for state, _ in moves}), sorted({symbol for _, symbol in moves})
            is_last = k == len(layers) - 1
            rank = {to: 0 if is_last else n for n, to in enumerate(sorted(set(moves.values())))}
            column = position(term, symbols)
            rows = ([rank.get(moves.get((at, symbol), _STUCK), _STUCK) for symbol in symbols] for at in states)
            state = select(state, [select(column, row) for row in paced(rows, len(symbols))])
        return [compare("==", state, 0)]

    def _useful_moves(self) -> list[dict[tuple[int, int], int]]:
        """For each term, the transitions that lie on some accepted word of the right length."""
        layers, states = [], {self.start}
        for _ in paced(self.args, len(self.transitions)):
            layers.append({(state, symbol): to for state, symbol, to in self.transitions if state in states})
            states = set(layers[-1].values())
        states = set(self.accepting)
        for k in reversed(range(len(layers))):
            checkpoint(len(layers[k]))
            layers[k] = {move: to for move, to in layers[k].items() if to in states}
            states = {state for state, _ in layers[k]}
        return layers


def automaton(
    terms: Nested, transitions: Iterable[tuple[Hashable, int, Hashable]], start: Hashable, accepting: Iterable[Hashable]
) -> Automaton:
    """Reading the terms from state `start` ends in an accepting state. A transition is (state, symbol, next state)."""
    numbers: dict[Hashable, int] = {}

    def numbered(state: object) -> int:
        if not isinstance(state, Hashable) or isinstance(state, Expr):
            raise InputError(f"automaton: a state must be a number, a string or a tuple, not {state!r}")
        return numbers.setdefault(state, len(numbers))

    first = numbered(start)
    moves: dict[tuple[int, int], int] = {}
    for transition in arguments.items("automaton", "the transitions", transitions):
        state, symbol, to = arguments.items("automaton", "a (state, symbol, next state) transition", transition, 3)
        if moves.setdefault((numbered(state), arguments.integer("automaton", symbol)), numbered(to)) != numbered(to):
            raise InputError(f"automaton: state {state!r} has two transitions on symbol {symbol}")
    final = sorted({numbered(state) for state in arguments.items("automaton", "the accepting states", accepting)})
    triples = tuple((state, symbol, to) for (state, symbol), to in moves.items())
    return Automaton.over("automaton", arguments.integer_terms("automaton", terms), triples, first, tuple(final))
