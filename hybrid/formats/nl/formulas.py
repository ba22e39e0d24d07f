"""The expressions of an .nl file: read as tokens, and built once the variables exist."""

from collections.abc import Container, Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

from ...model.expression import Constant, Expr
from ...model.ranges import IntegerRanges
from .. import division, limits
from ..source import quote
from .cursor import Cursor
from .header import Header
from .operators import OPERATORS, RANGED, UNSUPPORTED, Operator

Token: TypeAlias = Operator | Constant | int  # an int is the index of a variable or of a defined variable
Terms: TypeAlias = list[tuple[int, Constant]]


class Formula(NamedTuple):
    tokens: list[Token]  # in prefix order
    position: int

    def build(self, nodes: Mapping[int, Expr]) -> Expr:
        """Read backwards, prefix order leaves an operator's arguments on a stack, the first on top."""
        stack: list[Expr] = []
        for token in reversed(self.tokens):
            if isinstance(token, Operator):
                args = stack[: -token.arity - 1 : -1]
                del stack[-token.arity :]
                stack.append(limits.require_moderate(token.build(*args)))
            else:
                stack.append(nodes[token] if isinstance(token, int) else token)
        return stack[0]


class FormulaReader:
    def __init__(self, cursor: Cursor, header: Header, defined: Container[int]) -> None:
        """`defined` grows as the defined variables are read."""
        self._cursor = cursor
        self._variables = header.variables
        self._references = header.variables + header.defined_variables
        self._defined = defined
        self._ranges = IntegerRanges()
        self._size = 0  # of all formulas and terms so far

    def terms(self, size: int) -> Terms:
        self._grow(size)
        cursor, terms = self._cursor, []
        for _ in range(size):
            cursor.row()
            terms.append((self._reference(), cursor.number()))
        return terms

    def formula(self) -> Formula:
        cursor = self._cursor
        formula = Formula([], cursor.position)
        missing = [1]  # the arguments to come, for each operator that is still open
        while missing:
            missing[-1] -= 1
            key = cursor.key()
            if key == "o":
                formula.tokens.append(operator := self._operator())
                cursor.require(len(missing), limits.NESTING, "levels of nesting")
                missing.append(operator.arity)
            elif key == "v":
                formula.tokens.append(self._reference())
            elif key in "nls":
                formula.tokens.append(cursor.number(key))
            elif key == "h":
                raise cursor.error("strings are not supported")
            else:
                raise cursor.error(f"expected an operator (o), a variable (v) or a number (n), found {quote(key)}")
            while missing and not missing[-1]:
                missing.pop()
        return formula

    def _operator(self) -> Operator:
        cursor = self._cursor
        code = cursor.opcode()
        if code in RANGED:
            self._grow(division.SIZE)
            return Operator(partial(RANGED[code].build, ranges=self._ranges), RANGED[code].arity)
        operator = OPERATORS.get(code)
        if operator is None:
            if code in UNSUPPORTED:
                raise cursor.error(f"the operator {UNSUPPORTED[code]!r} (o{code}) is not supported")
            raise cursor.error(f"the operator o{code} is unknown")
        if operator.arity < 0:
            cursor.row()
            if not (count := cursor.count()):
                raise cursor.error(f"the operator o{code} needs at least one argument")
            operator = Operator(operator.build, -operator.arity * count)
        self._grow(operator.arity)
        return operator

    def _reference(self) -> int:
        index = self._cursor.index(self._references, "variable")
        if index >= self._variables and index not in self._defined:
            raise self._cursor.error(f"variable {index} is used before the V segment that defines it")
        return index

    def _grow(self, size: int) -> None:
        self._size += size
        self._cursor.require(self._size, limits.TERMS, "terms")
