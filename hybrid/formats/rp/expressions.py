"""Reads expressions, by Dijkstra's shunting yard: the nesting is kept on a list, so it may be very deep."""

from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from ...base.errors import InputError
from ...model.computed import written
from ...model.expression import Expr, Variable, pi
from .. import limits
from ..source import quote
from .terms import INFINITY, Function, Terms, is_constant
from .tokens import ARITIES, NAMES_OF_PI, Tokens, is_name, is_number

_BRACKET, _SUM, _PRODUCT, _SIGN, _POWER = range(5)
_LEVELS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_CLOSERS = {"(": ")", "|": "|", "[": "]"}

# An operator or a bracket that waits for an operand: its level, its word, the word's position, the operands so far.
_Waiting = tuple[int, str, int, list[Expr]]


class Expressions:
    def __init__(self, tokens: Tokens, terms: Terms) -> None:
        self.tokens = tokens
        self.terms = terms
        self.values: dict[str, Expr] = dict.fromkeys(NAMES_OF_PI, pi)  # of the names, and of the numbers seen so far
        self.functions: dict[str, Function] = {}

    @contextmanager
    def placed(self, at: int) -> Iterator[None]:
        """Gives a place to the errors of the model and of `terms`, which know nothing of the file."""
        try:
            yield
        except InputError as error:
            raise self.tokens.error(str(error), at) from None

    def term(self) -> Expr:
        """An expression that can go into the model."""
        return self.terms.settled(self.expression())

    def constant(self) -> Expr:
        start = self.tokens.at
        return self._require_constant(self.expression(), start)

    def ends(self) -> tuple[Expr, Expr]:
        """A constant, as its least and its greatest value."""
        start, value = self.tokens.at, self.constant()
        with self.placed(start):
            return self.terms.span(value, value)

    def variable(self) -> Variable:
        found = self.values.get(self.tokens.next)
        if not isinstance(found, Variable):
            raise self.tokens.expected("the name of a variable")
        self.tokens.at += 1
        return found

    def interval(self) -> tuple[Expr, Expr]:
        """The ends of `[lo, hi]`."""
        tokens, start = self.tokens, self.tokens.at
        tokens.expect("[", "an interval such as [0, 1]")
        lo = INFINITY if self._infinity(0) else self.constant()
        tokens.expect(",")
        hi = INFINITY if self._infinity(1) else self.constant()
        tokens.expect("]")
        with self.placed(start):
            return self.terms.span(lo, hi)

    def expression(self) -> Expr:
        tokens, words, values, node = self.tokens, self.tokens.words, self.values, self.terms.node
        waiting: list[_Waiting] = []
        at, deepest = tokens.at, limits.NESTING
        value: Expr | None = None
        while True:
            word = words[at]
            if value is None:
                if len(waiting) > deepest:
                    with self.placed(at):
                        limits.require(len(waiting), deepest, "levels of nesting")
                if (value := values.get(word)) is not None:
                    at += 1
                elif word == "(":
                    waiting.append((_BRACKET, word, at, []))
                    at += 1
                else:
                    tokens.at = at
                    value, at = self._operand(waiting), tokens.at
                continue
            level = _LEVELS.get(word, _BRACKET)
            while waiting and level != _POWER:  # ^ binds tightest, and groups to the right
                above, op, start, operands = waiting[-1]
                if above < level or above == _BRACKET or op == word == "+":
                    break
                del waiting[-1]
                try:
                    value = node("**" if above == _POWER else op, *operands, value)
                except InputError as error:
                    raise tokens.error(str(error), start) from None
            if level:
                if word == "+" and waiting and waiting[-1][1] == "+":
                    waiting[-1][3].append(value)
                else:
                    waiting.append((level, word, at, [value]))
                value = None
            elif not waiting:
                tokens.at = at
                return value
            elif word == ")" and waiting[-1][1] == "(":
                del waiting[-1]
            else:
                tokens.at = at
                value = self._argument(waiting, value)
            at += 1

    def _operand(self, waiting: list[_Waiting]) -> Expr | None:
        """Reads a new number, or opens something that waits for an operand."""
        tokens = self.tokens
        word, at = tokens.next, tokens.at
        if waiting and waiting[-1][1] == "[" and self._infinity(len(waiting[-1][3])):
            if tokens.next in _LEVELS:
                raise tokens.expected("',' or ']'")
            return INFINITY
        tokens.at += 1
        if word in ARITIES or word in self.functions:
            tokens.expect("(", f"'(' after the function {quote(word)}")
            waiting.append((_BRACKET, word, at, []))
        elif word == "-":
            waiting.append((_SIGN, "neg", at, []))
        elif word in _CLOSERS:
            waiting.append((_BRACKET, word, at, []))
        elif is_number(word):
            return self._number(word, at)
        elif is_name(word) and word != "inf":
            raise self._unknown(word, at)
        elif word != "+":
            tokens.at = at
            raise tokens.expected("an expression", ": it can only end an interval" if word == "inf" else "")
        return None

    def _number(self, word: str, at: int) -> Expr:
        try:
            self.values[word] = made = written(limits.number(word))
        except InputError as error:
            raise self.tokens.error(str(error), at) from None
        return made

    def _argument(self, waiting: list[_Waiting], value: Expr) -> Expr | None:
        """Hands a value to the open bracket, at a comma or at the closer. Returns its result once it is closed."""
        _, opener, start, args = waiting[-1]
        tokens, function = self.tokens, self.functions.get(opener)
        arity = len(function.parameters) if function else 2 if opener == "[" else ARITIES.get(opener, 1)
        args.append(value)
        wanted = "," if len(args) < arity else _CLOSERS.get(opener, ")")
        if tokens.next != wanted:
            if opener not in _CLOSERS and tokens.next in (",", ")"):
                raise tokens.expected(f"'{wanted}'", f": {quote(opener)} takes {arity} argument{'s' * (arity > 1)}")
            line, column = tokens.place(start)
            raise tokens.expected(f"an operator or '{wanted}' (for {quote(opener)} at line {line}, column {column})")
        if wanted == ",":
            return None
        del waiting[-1]
        if opener == "[":
            lo, hi = (self._require_constant(end, start) for end in args)
            with self.placed(start):
                return self.terms.interval(lo, hi, "interval@{}:{}".format(*tokens.place(start)))
        try:
            return self.terms.call(function or ("abs" if opener == "|" else opener), args)
        except InputError as error:
            raise tokens.error(str(error), start) from None

    def _infinity(self, end: int) -> bool:
        """Reads -inf as end 0 of an interval, or +inf as end 1. Without its sign attached, inf may be a name."""
        if "inf" in self.values and not (self.tokens.next in ("+", "-") and self.tokens.is_joined()):
            return False
        accept = self.tokens.accept
        return accept("+", "inf") or ("inf" not in self.functions and accept("inf")) if end else accept("-", "inf")

    def _require_constant(self, expr: Expr, at: int) -> Expr:
        if not is_constant(expr):
            raise self.tokens.error("expected a constant, found an expression with a variable", at)
        return expr

    def _unknown(self, name: str, at: int) -> InputError:
        is_call = self.tokens.words[at + 1] == "("
        known = [*self.functions, *ARITIES] if is_call else list(filter(is_name, self.values))
        close = get_close_matches(name, known[-2000:], n=1) if len(name) < 100 else []
        wanted = "a function that is built in or" if is_call else "a variable, constant or alias that is"
        hint = f" (did you mean {quote(close[0])}?)" if close else ""
        return self.tokens.error(f"expected {wanted} defined above, found {quote(name)}{hint}", at)
