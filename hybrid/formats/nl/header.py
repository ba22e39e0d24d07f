"""The ten lines that open an .nl file: its encoding, its counts, and which variables are integers."""

from dataclasses import dataclass

from .. import limits
from ..source import quote
from .cursor import TextCursor

HEADER_LINES = 10
_BIG_ENDIAN = 2  # 1 is little-endian, and 0 leaves it unsaid


@dataclass(frozen=True)
class Header:
    encoding: str  # g for text, b for binary, z for binary with short operator codes
    options: tuple[str, ...]  # the rest of the first line, which a .sol file must echo
    is_big_endian: bool
    variables: int
    constraints: int
    logical_constraints: int
    objectives: int
    defined_variables: int
    constraint_nonzeros: int
    objective_nonzeros: int
    nonlinear_variables: int
    objective_integers: int  # those that are nonlinear in objectives only
    integers: tuple[range, ...]
    binaries: range

    def kind_of(self, variable: int) -> str:
        for block in self.integers:
            if variable in block:
                return "boolean" if variable in self.binaries else "integer"
        return "real"


def read_header(cursor: TextCursor) -> Header:
    encoding, options = _first_line(cursor)
    variables, constraints, objectives, _, _, logical = _counts(cursor, 3, 6)
    cursor.require(variables, limits.VARIABLES, "variables")
    cursor.require(constraints + logical, limits.CONSTRAINTS, "constraints")
    _counts(cursor, 2, 6)  # nonlinear and complementarity constraints, which show in their segments
    _counts(cursor, 2, 2)  # network constraints, which are written like any others
    in_constraints, in_objectives, in_both = _counts(cursor, 2, 3)
    nonlinear = max(in_constraints, in_objectives)
    if in_both > min(in_constraints, in_objectives) or nonlinear > variables:
        raise cursor.error(f"these counts of nonlinear variables do not fit a total of {variables} variables")
    arithmetic = _counts(cursor, 2, 4)[2]
    if encoding != "g" and arithmetic > _BIG_ENDIAN:
        raise cursor.error(f"arithmetic of kind {arithmetic} is not IEEE 754: write the file as text")

    # The variables come in blocks, each with its integers last: nonlinear in both constraints and objectives, in
    # constraints only, in objectives only, then linear. The count for objectives includes the block before it.
    binaries, integers = _counts(cursor, 2, 2)
    nonlinear_integers = [cursor.count() for _ in range(3)] if cursor.has_field() else [0, 0, 0]
    starts = (0, in_both, in_constraints, nonlinear)
    ends = (in_both, in_constraints, nonlinear, variables)
    sizes = (*nonlinear_integers, binaries + integers)
    if any(size > end - start for start, end, size in zip(starts, ends, sizes, strict=True)):
        raise cursor.error("these counts of discrete variables do not fit the counts of variables above them")

    constraint_nonzeros, objective_nonzeros = _counts(cursor, 2, 2)
    _counts(cursor, 2, 2)  # the lengths of the longest names
    return Header(
        encoding=encoding,
        options=options,
        is_big_endian=arithmetic == _BIG_ENDIAN,
        variables=variables,
        constraints=constraints,
        logical_constraints=logical,
        objectives=objectives,
        defined_variables=sum(_counts(cursor, 5, 5)),
        constraint_nonzeros=constraint_nonzeros,
        objective_nonzeros=objective_nonzeros,
        nonlinear_variables=nonlinear,
        objective_integers=nonlinear_integers[2],
        integers=tuple(range(end - size, end) for end, size in zip(ends, sizes, strict=True)),
        binaries=range(variables - integers - binaries, variables - integers),
    )


def _first_line(cursor: TextCursor) -> tuple[str, tuple[str, ...]]:
    cursor.row()
    first = cursor.word()
    letter, count = first[0].lower(), first[1:]
    if letter == "h" and count.isdigit():
        raise cursor.error(f"the binary variant {letter!r} of .nl is not supported: write the file as text")
    if letter not in "gbz" or (count and not count.isdigit()):
        raise cursor.error(f"this is not an .nl file, which starts with g or b and a count: found {quote(first)}")
    options = []
    while cursor.has_field():
        options.append(cursor.word())
    return letter, tuple(options)


def _counts(cursor: TextCursor, required: int, total: int) -> list[int]:
    """One line. Older writers leave out the counts after the `required` ones."""
    cursor.row()
    return [cursor.count() if position < required or cursor.has_field() else 0 for position in range(total)]
