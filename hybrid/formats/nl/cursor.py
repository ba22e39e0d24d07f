"""The two encodings of an .nl file. Both are a run of records: perhaps a key letter, then some fields."""

import math
import re
import struct
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

from ...base.errors import InputError
from ...model.computed import written
from ...model.expression import Constant
from .. import limits
from ..source import Source, quote

_NOT_FINITE = frozenset(sign + word for sign in ("", "+", "-") for word in ("inf", "infinity", "nan"))
_LONGEST_COUNT = 18
CUT = "the file ends too early, so it was probably cut short"


class Cursor(ABC):
    """Reads a file from front to back."""

    unit: str  # what `position` counts
    position: int  # where the last thing was read

    def __init__(self, source: Source) -> None:
        self._source = source
        self._numbers: dict[Any, Constant | float] = {}  # by their spelling

    @abstractmethod
    def key_or_end(self) -> str:
        """As `key`, but empty if no record is left."""

    @abstractmethod
    def row(self) -> None:
        """Enter a record that has no key."""

    @abstractmethod
    def count(self) -> int:
        """A whole number that is not negative."""

    @abstractmethod
    def any_number(self, kind: str = "n") -> Constant | float:
        """An exact number, an infinity or NaN. `kind` is n for a real, l for an integer, s for a short one."""

    @abstractmethod
    def word(self) -> str: ...

    def key(self) -> str:
        """Enter a record that starts with a letter or a digit, and return that."""
        if key := self.key_or_end():
            return key
        raise self.error(CUT)

    def opcode(self) -> int:
        return self.count()

    def extended_number(self, kind: str = "n") -> Constant | float:
        """An exact number, or a float that is infinite."""
        value = self.any_number(kind)
        if isinstance(value, float) and math.isnan(value):
            raise self.error("expected a number, found NaN")
        return value

    def number(self, kind: str = "n") -> Constant:
        value = self.extended_number(kind)
        if isinstance(value, float):
            raise self.error("infinity can be a limit, but not part of an expression")
        return value

    def index(self, size: int, what: str) -> int:
        index = self.count()
        if index >= size:
            raise self.error(f"there is no {what} {index}: the header declares {size}, counted from 0")
        return index

    def require(self, count: int, limit: int, what: str) -> None:
        try:
            limits.require(count, limit, what)
        except InputError as error:
            raise self.error(str(error)) from None

    def error(self, cause: str, position: int | None = None) -> InputError:
        return self._source.error(cause, f"{self.unit} {self.position if position is None else position}")


class TextCursor(Cursor):
    """A record is a line."""

    unit = "line"

    def __init__(self, source: Source, text: str) -> None:
        super().__init__(source)
        self._lines = re.sub("#.*", " ", text).split("\n")
        self._unread = enumerate(self._lines, 1)
        # Nothing but a line end, a space or a comment shows that a last number such as 25 has not lost a digit.
        self._doubtful_line = len(self._lines) if self._lines[-1][-1:].strip() else 0
        self._fields: list[str] = []  # what is left of the current line, last field first
        self.position = 0

    def key_or_end(self) -> str:
        if not self._enter():
            return ""
        first = self._fields.pop()
        if len(first) > 1:
            self._fields.append(first[1:])
        return first[0]

    def row(self) -> None:
        if not self._enter():
            raise self.error(CUT) if self.position else self._source.error("the file is empty")

    def has_field(self) -> bool:
        return bool(self._fields)

    def count(self) -> int:
        field = self.word()
        if not (field.isdigit() and field.isascii() and len(field) <= _LONGEST_COUNT):
            raise self.error(f"expected a count or an index, found {quote(field)}")
        return int(field)

    def any_number(self, kind: str = "n") -> Constant | float:
        field = self.word()
        value = self._numbers.get(field)
        if value is None:
            try:
                value = float(field) if field.lower() in _NOT_FINITE else written(limits.number(field))
            except InputError as error:
                raise self.error(str(error)) from None
            self._numbers[field] = value
        return value

    def word(self) -> str:
        if not self._fields:
            raise self.error(f"a field is missing after {quote(self._lines[self.position - 1].strip())}")
        return self._fields.pop()

    def _enter(self) -> bool:
        if self._fields:
            raise self.error(f"expected the end of the line, found {quote(self._fields[-1])}")
        for position, line in self._unread:
            if fields := line.split():
                fields.reverse()
                self.position, self._fields = position, fields
                if position == self._doubtful_line:
                    raise self.error("the last line has no line end, so the file may be cut short; if not, add one")
                return True
        return False


class BinaryCursor(Cursor):
    """A key is a byte, and the fields follow it without padding."""

    unit = "byte"

    def __init__(self, source: Source, start: int, big_endian: bool, short_opcodes: bool) -> None:
        super().__init__(source)
        order = ">" if big_endian else "<"
        self._layouts = {kind: struct.Struct(order + code) for kind, code in (("n", "d"), ("l", "i"), ("s", "h"))}
        self._opcode = struct.Struct(order + ("H" if short_opcodes else "I"))
        self.position = self._end = start  # of the last field

    def key_or_end(self) -> str:
        return "" if self._end == len(self._source.data) else chr(self._take(1)[0])

    def row(self) -> None:
        """Nothing marks it in this encoding."""

    def count(self) -> int:
        value: int = self._layouts["l"].unpack(self._take(4))[0]
        if value < 0:
            raise self.error(f"expected a count or an index, found {value}")
        return value

    def opcode(self) -> int:
        code: int = self._opcode.unpack(self._take(self._opcode.size))[0]
        return code

    def any_number(self, kind: str = "n") -> Constant | float:
        layout = self._layouts[kind]
        value: float = layout.unpack(self._take(layout.size))[0]
        if not math.isfinite(value):
            return value
        if value not in self._numbers:
            self._numbers[value] = written(Fraction(value))
        return self._numbers[value]

    def word(self) -> str:
        return self._take(self.count()).decode(errors="replace")

    def _take(self, size: int) -> bytes:
        self.position, self._end = self._end, self._end + size
        if self._end > len(self._source.data):
            raise self.error(CUT)
        return self._source.data[self.position : self._end]
