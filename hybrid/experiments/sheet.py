"""A CSV file as spreadsheets save it: in any of their encodings, delimiters and ways to write a number."""

import csv
import io
import re
from dataclasses import dataclass
from functools import cached_property

from ..base.errors import InputError
from ..formats.source import Source, quote

_DELIMITERS = ",;\t|"
_OTHER_MARK = {".": ",", ",": "."}
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"})


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]  # by the heading in lower case


@dataclass(frozen=True)
class Sheet:
    source: Source
    delimiter: str
    headings: list[str]
    rows: list[Row]

    @staticmethod
    def read(source: Source, key: str) -> "Sheet":
        """The rows below the first line that has the heading `key` and another. What stands above it is a title."""
        for delimiter in _DELIMITERS:
            reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
            try:
                lines = [(reader.line_num, [_bare(cell) for cell in cells]) for cells in reader]
            except csv.Error as error:
                raise source.error(f"this is not a CSV file: {error}") from None
            for k, (_, cells) in enumerate(lines):
                headings = [cell.casefold() for cell in cells]
                if key in headings and sum(map(bool, headings)) > 1:
                    return Sheet(source, delimiter, headings, _rows(source, headings, lines[k + 1 :]))
        raise source.error(f"no line has the heading {key!r} beside others: save the table as CSV, with its headings")

    def error(self, row: Row, heading: str, cause: str) -> InputError:
        return self.source.error(f"the {heading} {quote(row.cells[heading])} {cause}", f"line {row.line}")

    def number(self, row: Row, heading: str, is_count: bool = False) -> float:
        """1,234 has two readings. The file's other numbers decide, or else its delimiter; a guess is refused."""
        found = readings(row.cells[heading])
        if is_count:
            found = {mark: value for mark, value in found.items() if value >= 0 and value.is_integer()}
        if not found:
            raise self.error(row, heading, f"is not a {'count' if is_count else 'number'}")
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if len(self._decimal_marks) == 1:
            return found[next(iter(self._decimal_marks))]
        usual = "," if self.delimiter == ";" else "."
        if usual in row.cells[heading] and not is_count:
            return found[usual]
        small, large = sorted(found.values())
        raise self.error(row, heading, f"may be {small:g} or {large:.0f}: write it with more decimals, or with no mark")

    @cached_property
    def _decimal_marks(self) -> set[str]:
        every = (readings(cell) for row in self.rows for cell in row.cells.values())
        return {mark for found in every if len(found) == 1 for mark in found}


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that it can be read with."""
    text, found = cell.translate(_SIGNS), {}
    if text.startswith("(") and text.endswith(")"):  # the accountants' minus
        text = "-" + text[1:-1]
    for mark, other in _OTHER_MARK.items():
        whole = rf"(\d*|[1-9]\d{{0,2}}([{other} ']\d{{3}})+)"
        if re.fullmatch(rf"[+-]?(?=[{mark}]?\d){whole}([{mark}]\d*)?([eE][+-]?\d+)?", text):
            value = float(re.sub(f"[{other} ']", "", text).replace(mark, "."))
            if abs(value) < float("inf"):
                found[mark] = value
    return found


def _bare(cell: str) -> str:
    """Without what keeps a cell as text in a spreadsheet: a leading apostrophe, or ="..." around it."""
    cell = cell.strip(" \t\n\u00a0\u200b\ufeff")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def _rows(source: Source, headings: list[str], lines: list[tuple[int, list[str]]]) -> list[Row]:
    if twice := [heading for heading in headings if heading and headings.count(heading) > 1]:
        raise source.error(f"two columns have the heading {twice[0]!r}")
    rows = []
    for line, cells in lines:
        if any(cells[len(headings) :]):
            cause = "there are more cells than headings: put quotes around a cell that holds the delimiter"
            raise source.error(cause, f"line {line}")
        if any(cells) and [cell.casefold() for cell in cells] != headings:
            rows.append(Row(line, dict(zip(headings, cells + [""] * len(headings), strict=False))))
    return rows
