"""Reads the six kinds of statement into a Model."""

from collections.abc import Callable

from ...model.expression import Constant, Expr
from ...model.model import Model
from .. import limits
from ..building import naming_rounded_rows
from ..source import Source, quote
from .constraints import read_constraint
from .expressions import Expressions
from .terms import Function, Terms, parameter
from .tokens import END, STATEMENTS, Tokens
from .variables import read_variable


def read_model(source: Source) -> Model:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._model = Model(source.name)
        self._source = source
        self._tokens = Tokens(source)
        self._reader = Expressions(self._tokens, Terms(self._model, len(self._tokens.words)))

    def read(self) -> Model:
        with naming_rounded_rows(self._source.path, self._model):
            self._statements()
        return self._model

    def _statements(self) -> None:
        tokens = self._tokens
        readers = (self._constant, self._variable, self._alias, self._function, self._constraint, self._objective)
        item_of: dict[str, Callable[[], None]] = dict(zip(STATEMENTS, readers, strict=True))
        counts, most = dict.fromkeys(STATEMENTS, 0), {"Variables": limits.VARIABLES, "Constraints": limits.CONSTRAINTS}
        while tokens.next != END:
            if (read_item := item_of.get(keyword := tokens.next)) is None:
                raise tokens.expected(f"{', '.join(STATEMENTS[:-1])} or {STATEMENTS[-1]}")
            tokens.at += 1
            for at in tokens.items(";"):
                counts[keyword] += 1
                if counts[keyword] > most.get(keyword, limits.TERMS):
                    raise tokens.error(
                        f"there are more {keyword.lower()} than the limit of {counts[keyword] - 1:,}", at
                    )
                read_item()
        if not self._model.variables:
            raise tokens.expected("a Variables statement")

    def _new_name(self, wanted: str) -> str:
        name = self._tokens.name(f"the name of {wanted}")
        if name in self._reader.values or name in self._reader.functions:
            raise self._tokens.error(
                f"expected a new name, found {quote(name)}, which is already defined", self._tokens.at - 1
            )
        return name

    def _constant(self) -> None:
        name = self._new_name("a constant")
        self._tokens.expect("=")
        start, value = self._tokens.at, self._reader.constant()
        if not isinstance(value, Constant):
            with self._reader.placed(start):
                self._reader.terms.span(value, value)  # refuses an undefined one here, not where it is used
        self._reader.values[name] = value

    def _variable(self) -> None:
        name = self._new_name("a variable")
        self._reader.values[name] = read_variable(self._reader, self._model, name)

    def _alias(self) -> None:
        name = self._new_name("an alias")
        self._tokens.expect("=")
        self._reader.values[name] = self._reader.expression()

    def _function(self) -> None:
        tokens, values = self._tokens, self._reader.values
        name = self._new_name("a function")
        tokens.expect("(")
        parameters: dict[str, Expr] = {}
        for at in tokens.items(")"):
            if (word := tokens.name("the name of a parameter")) in parameters:
                raise tokens.error(f"expected a new parameter, found {quote(word)} again", at)
            parameters[word] = parameter()
        tokens.expect("=")
        hidden = {word: values[word] for word in parameters if word in values}
        values.update(parameters)
        self._reader.functions[name] = Function(tuple(parameters.values()), self._reader.expression())
        for word in parameters:
            del values[word]
        values.update(hidden)

    def _constraint(self) -> None:
        self._model.add(*read_constraint(self._reader))

    def _objective(self) -> None:
        tokens, model = self._tokens, self._model
        if (direction := tokens.next) not in ("MIN", "MAX", "min", "max"):
            raise tokens.expected("MIN or MAX")
        if model.sense is not None:
            raise tokens.error(
                "expected one objective, found a second: keep one, or add them up with weights", tokens.at
            )
        tokens.at += 1
        (model.minimize if direction.upper() == "MIN" else model.maximize)(self._reader.term())
