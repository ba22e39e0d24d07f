"""The words of an .rp file. Their places are worked out only when one is asked for."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from ...base.errors import InputError
from .. import limits
from ..source import Source, quote

END = ""
STATEMENTS = ("Constants", "Variables", "Aliases", "Functions", "Constraints", "Objectives")
ARITIES = {
    **dict.fromkeys(("abs", "sgn", "sqr", "sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"), 1),
    **dict.fromkeys(("pow", "min", "max", "MIN", "MAX"), 2),
}
KEYWORDS = frozenset({*STATEMENTS, *ARITIES, "binary", "integer", "real", "in", "tol", "table", "piecewise"})
NAMES_OF_PI = ("PI", "Pi", "pi")

_COMMENT = re.compile(r"#[^\n]*")
_NAME = re.compile(r"[^\W\d][\w\u0300-\u036f]*")  # an accent may be a character of its own
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_TOKEN = re.compile(rf"[=<>!]=|->|[-+*/^(),]|{_NAME.pattern}|{_NUMBER.pattern}|\S")


def is_name(token: str) -> bool:
    return token not in KEYWORDS and _NAME.match(token) is not None


def is_number(token: str) -> bool:
    return _NUMBER.match(token) is not None


class Tokens:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._text = _COMMENT.sub("", source.text)
        if len(self._text) > limits.TERMS and any(islice(_TOKEN.finditer(self._text), limits.TERMS, None)):
            raise source.error(f"there are more names, numbers and operators than the limit of {limits.TERMS:,}")
        self.words: list[str] = _TOKEN.findall(self._text)
        self.words += [END, END]  # so that looking one word ahead is always safe
        self.at = 0

    @property
    def next(self) -> str:
        return self.words[self.at]

    def accept(self, *words: str) -> bool:
        """Steps over these words if they come next."""
        if self.words[self.at] != words[0] or tuple(self.words[self.at : self.at + len(words)]) != words:
            return False
        self.at += len(words)
        return True

    def is_joined(self) -> bool:
        """Whether nothing stands between the next word and the one after it."""
        offsets = self._offsets[self.at : self.at + 2]
        return len(offsets) == 2 and offsets[0] + len(self.next) == offsets[1]

    def expect(self, word: str, wanted: str = "") -> None:
        if self.words[self.at] != word:
            raise self.expected(wanted or f"'{word}'")
        self.at += 1

    def name(self, wanted: str) -> str:
        word = self.next
        if not is_name(word):
            raise self.expected(wanted, ", which is a keyword" if word in KEYWORDS else "")
        self.at += 1
        return word

    def items(self, closer: str) -> Iterator[int]:
        """Yields the position of each item of a list for the caller to read, and reads the commas and the closer."""
        yield self.at
        while self.accept(","):
            yield self.at
        self.expect(closer, f"',' or '{closer}'")

    def expected(self, wanted: str, remark: str = "") -> InputError:
        found = "the end of the file" if self.next == END else quote(self.next)
        return self.error(f"expected {wanted}, found {found}{remark}", self.at)

    def error(self, cause: str, at: int) -> InputError:
        line, column = self.place(at)
        return self._source.error(cause, f"line {line}, column {column}")

    def place(self, at: int) -> tuple[int, int]:
        """The line and the column of a word, from 1. The end of the file is just after its last word."""
        offset = self._offsets[at] if at < len(self._offsets) else len(self._text.rstrip())
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    @cached_property
    def _offsets(self) -> list[int]:
        return [match.start() for match in _TOKEN.finditer(self._text)]

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self._text))]
