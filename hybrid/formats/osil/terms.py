"""Coefficients, quadratic terms and nonlinear expressions."""

from collections.abc import Sequence

from ...model.computed import written
from ...model.expression import Constant, Expr, Variable, total
from ...model.numbers import Exact
from ...model.ranges import IntegerRanges
from .. import division, limits
from ..xml_tree import Element, fold
from .lists import index
from .operators import OPERATORS, RANGED

_LEAVES = ("variable", "number", "qTerm", "qpTerm")


class Terms:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = variables
        self.constants: dict[Exact, Constant] = {}  # each number that the file has written
        self._ranges, self._divisions = IntegerRanges(), 0

    def constant(self, value: Exact) -> Constant:
        if (known := self.constants.get(value)) is None:
            known = self.constants[value] = written(value)
        return known

    def scaled(self, weight: Exact, term: Expr) -> Expr:
        return term if weight == 1 else self.constant(weight) * term

    def variable(self, element: Element, attribute: str) -> Variable:
        return self.variables[index(element, attribute, len(self.variables), "variable")]

    def quadratic(self, element: Element) -> Expr:
        element.allow("idx", "idxOne", "idxTwo", "coef")
        element.elements(())
        one, two = self.variable(element, "idxOne"), self.variable(element, "idxTwo")
        return self.scaled(element.number("coef", 1), one**2 if one is two else one * two)

    def nonlinear(self, root: Element) -> Expr:
        return fold(root, _operands, self._node)

    def _node(self, element: Element, operands: list[Expr]) -> Expr:
        match element.tag:
            case "variable":
                element.allow("idx", "coef")
                return self.scaled(element.number("coef", 1), self.variable(element, "idx"))
            case "number":
                element.allow("value", "type", "id")
                if element.attributes.get("type", "real") != "real":
                    raise element.error("only a <number> of type real is supported")
                return self.constant(element.number("value"))
            case "qTerm" | "qpTerm":
                return self.quadratic(element)
            case "quadratic":
                return limits.require_moderate(total(operands))
        if element.tag in RANGED:
            self._divisions += 1
            limits.require(self._divisions, limits.TERMS // division.SIZE, "whole divisions")
            return limits.require_moderate(RANGED[element.tag].build(*operands, ranges=self._ranges))
        return limits.require_moderate(OPERATORS[element.tag].build(*operands))


def _operands(element: Element) -> Sequence[Element]:
    if element.tag in _LEAVES:
        return element.elements(())
    if element.tag == "quadratic":
        return element.elements(("qTerm", "qpTerm"))
    if (operator := OPERATORS.get(element.tag) or RANGED.get(element.tag)) is None:
        raise element.error(f"the operator {element} is not supported")
    element.allow()
    count = len(element.elements())
    if count < operator.arity or (count > operator.arity and not operator.takes_more):
        least = "at least " if operator.takes_more else ""
        raise element.error(f"{element} takes {least}{operator.arity} operand(s), not {count}")
    return element.children
