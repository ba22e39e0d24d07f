"""A table as CSV, Markdown or LaTeX. In each, a user's name stays text."""

import csv
import io
import re
import textwrap

from ..base.output import printable
from .table import Cell, Table

# The last three would make links of their own on GitHub.
_MARKDOWN = re.compile(r"[\\`*_{}\[\]<>|&~$#!]|@|:(?=//)|(?<=www)\.", re.IGNORECASE)
_LATEX = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    **{letter: "{" + letter + "}" for letter in "[]*"},  # at the start of a row they would be options of the last \\
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
}
_LIGATURE = re.compile(r"([-',])(?=\1)")
_ROWS_ON_A_PAGE = 40
_LONGEST_NAME = 28  # letters; a column with a longer one wraps
_LONGEST_HEADING = 70  # letters, in all the solvers' names


def as_csv(table: Table) -> str:
    """Numbers are bare and unrounded, texts are quoted."""
    stream = io.StringIO()
    writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_csv_text(column.name) for column in table.columns)
    writer.writerows([_csv_text(cell.text) if cell.value is None else cell.value for cell in row] for row in table.rows)
    return stream.getvalue()


def as_markdown(table: Table) -> str:
    rows = [
        [_markdown_text(column.name) for column in table.columns],
        ["---:" if column.is_numeric else "---" for column in table.columns],
        *([_markdown_cell(cell) for cell in row] for row in table.rows),
    ]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n\n".join([grid, *map(_markdown_text, table.notes)]) + "\n"


def as_latex(table: Table) -> str:
    """A fragment to `\\input`. Its notes are comments, from which to write the caption."""
    table = table.without(lambda column, texts: column.is_minor and texts == {"0"})
    is_long = len(table.rows) > _ROWS_ON_A_PAGE
    environment = "longtable" if is_long else "tabular"
    headings, key = _latex_headings(table)
    notes = [f"{table.title}. Needs \\usepackage{{booktabs{',longtable' * is_long}}}.", *table.notes]
    lines = [f"% {line}" for note in notes for line in textwrap.wrap(printable(note), 110)]
    lines += [
        f"\\begin{{{environment}}}{{{''.join(_latex_column(table, n) for n in range(len(table.columns)))}}}",
        r"\toprule",
        " & ".join(headings) + r" \\",
        r"\midrule" + r"\endhead" * is_long,
        *(" & ".join(map(_latex_cell, row)) + r" \\" for row in table.rows),
        r"\bottomrule",
        *(f"\\multicolumn{{{len(headings)}}}{{l}}{{\\footnotesize {line}}} \\\\" for line in key),
        f"\\end{{{environment}}}",
    ]
    return "\n".join(lines) + "\n"


def _csv_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from reading a formula."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def _markdown_cell(cell: Cell) -> str:
    return f"**{cell.text}**" if cell.style == "best" else _markdown_text(cell.text)


def _latex_text(text: str) -> str:
    return _LIGATURE.sub(r"\1{}", "".join(_LATEX.get(letter, letter) for letter in printable(text)))


def _latex_cell(cell: Cell) -> str:
    if cell.style == "best":
        return f"\\textbf{{{cell.text}}}"
    if len(cell.text) <= _LONGEST_NAME:
        return _latex_text(cell.text)
    # A name has no spaces to break at.
    pieces = re.findall(r"[^:=,_/]{1,20}[:=,_/]?|.", printable(cell.text))
    return r"\raggedright " + r"\allowbreak{}".join(map(_latex_text, pieces))


def _latex_column(table: Table, position: int) -> str:
    if table.columns[position].is_numeric:
        return "r"
    return "p{12em}" if any(len(row[position].text) > _LONGEST_NAME for row in table.rows) else "l"


def _latex_headings(table: Table) -> tuple[list[str], list[str]]:
    """The headings, and a key to them where the solvers' names would not fit across a page."""
    is_wide = sum(len(column.name) for column in table.columns if column.is_solver) > _LONGEST_HEADING
    headings: list[str] = []
    key: list[str] = []
    for column in table.columns:
        heading = _latex_text(column.name)
        if column.is_solver and is_wide:
            heading, name = f"S{len(key) + 1}", heading
            key.append(f"{heading}: {name}")
        elif column.is_numeric and not column.is_solver and heading.count(" ") == 1:
            heading = r"\shortstack[r]{" + heading.replace(" ", r"\\") + "}"
        headings.append(heading)
    return headings, key
