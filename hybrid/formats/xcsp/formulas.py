"""Predicates and functions: an expression with parameters, which each constraint fills in."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from ...base.errors import InputError
from ...model.constraints import Constraint
from ...model.expression import Constant, Expr, constant
from .. import limits
from ..source import quote
from ..xml_tree import Element
from .budget import Budget
from .notation import abridged, integer, is_integer
from .operators import Operator
from .syntax import Call, Word, infix, mathml

Step: TypeAlias = Call | Expr | int  # an integer is the position of a parameter

_REPRESENTATIONS = ("functional", "postfix", "infix", "math")  # a file may give several, which mean the same


class Formula:
    def __init__(self, element: Element, operators: Mapping[str, Operator]) -> None:
        self._element, self._operators = element, operators
        self.is_soft = element.tag == "function"
        if element.attributes.get("return", "int") != "int":
            raise InputError(f"a function must return int, not {quote(element.attribute('return'))}")
        parts = element.parts(("parameters", "expression"), needed=("parameters", "expression"))
        with parts["parameters"].blamed():
            self._parameters = _parameters(parts["parameters"])
        given = parts["expression"].parts(_REPRESENTATIONS)
        body = next((given[tag] for tag in _REPRESENTATIONS if tag in given), None)
        if body is None:
            raise parts["expression"].error("<expression> needs a <functional>, <postfix>, <infix> or <math>")
        with body.blamed():
            self.steps = [self._step(word) for word in self._words(body)]
            self._require_balanced()
        self.calls = {step.name for step in self.steps if isinstance(step, Call)}
        self.size = sum(operators[step.name].size if isinstance(step, Call) else 1 for step in self.steps)

    def of(self, arguments: Sequence[Expr], budget: Budget) -> Expr:
        if len(arguments) != len(self._parameters):
            raise InputError(
                f"there are {len(arguments)} parameters, but the {self._element.tag} on line {self._element.line} "
                f"takes {len(self._parameters)}"
            )
        stack: list[Expr] = []
        for step in self.steps:
            if isinstance(step, Call):
                start = len(stack) - step.arity
                stack[start:] = [node := limits.require_moderate(self._operators[step.name].build(*stack[start:]))]
                if isinstance(node, Constant):
                    budget.spend(node.value.numerator.bit_length() // 64)
            else:
                stack.append(arguments[step] if isinstance(step, int) else step)
        if not self.is_soft and not isinstance(stack[0], Constraint):
            raise self._element.error("a predicate must be true or false, but this one is a number")
        return stack[0]

    def _words(self, body: Element) -> list[Word]:
        if body.tag == "math":
            return mathml(body)
        if body.tag == "postfix":
            return [self._postfix_word(text) for text in body.content().split()]
        if body.attributes.get("syntax", "C") != "C":
            raise InputError(f"the syntax {quote(body.attribute('syntax'))} is not supported: only C is")
        return infix(body.content())

    def _postfix_word(self, text: str) -> Word:
        is_operator = text in self._operators and text not in self._parameters
        return Call(text, self._operators[text].arity) if is_operator else text

    def _step(self, word: Word) -> Step:
        if isinstance(word, str):
            if is_integer(word):
                return constant(integer(word))
            if word in self._parameters:
                return self._parameters[word]
            if word not in ("true", "false"):
                raise InputError(f"{quote(word)} is neither an integer nor one of the parameters")
            return Call(word, 0)
        if (operator := self._operators.get(word.name)) is None:
            raise InputError(f"the operator {quote(word.name)} is not supported")
        if word.arity < operator.arity or (word.arity > operator.arity and not operator.takes_more):
            raise InputError(f"{word.name} takes {operator.arity} operand(s), not {word.arity}")
        return word

    def _require_balanced(self) -> None:
        depth = 0
        for step in self.steps:
            if isinstance(step, Call) and (depth := depth - step.arity) < 0:
                raise InputError(f"{step.name} lacks an operand")
            depth += 1
        if depth != 1:
            raise InputError(f"expected one expression, found {depth}")


def _parameters(element: Element) -> dict[str, int]:
    words = abridged(element).split()
    kinds, names = words[0::2], words[1::2]
    if len(kinds) != len(names) or any(kind != "int" for kind in kinds) or any(map(is_integer, names)):
        raise InputError(f"expected parameters such as 'int X int Y', found {quote(' '.join(words))}")
    positions: dict[str, int] = {}
    for position, name in enumerate(names):
        if positions.setdefault(name, position) != position:
            raise InputError(f"there are two parameters named {quote(name)}")
    return positions
