"""The segments after the header, read into plain lists.

Expressions cannot be built yet: a variable is made with its bounds, and these may come last.
Nothing is sized from a declared count, so a false count costs no memory.
"""

from collections.abc import Callable, Container
from dataclasses import dataclass, field
from typing import NamedTuple

from ...model.expression import Constant
from ...model.numbers import Exact
from ..building import Limits
from ..source import quote
from .cursor import CUT, Cursor
from .formulas import Formula, FormulaReader, Terms
from .header import Header

_REAL_SUFFIX = 4  # the flag in a suffix's kind; the two bits below it say what the suffix is attached to
_ON_VARIABLES, _ON_PROBLEM = 0, 3
_KEPT_SUFFIXES = {*((_ON_VARIABLES, name) for name in ("sosno", "ref", "sos", "sosref")), (_ON_PROBLEM, "pi")}


class Complement(NamedTuple):
    """Stands for the limits of a constraint that is complementary to a variable."""

    variable: int
    at_lo: bool  # whether the variable's lower bound takes part
    at_hi: bool
    position: int


class Suffix(NamedTuple):
    values: dict[int, Exact]
    position: int


@dataclass
class Segments:
    """What the file says, by the index of the constraint, objective or variable."""

    constraints: dict[int, Formula] = field(default_factory=dict)
    constraint_terms: dict[int, Terms] = field(default_factory=dict)
    logical: dict[int, Formula] = field(default_factory=dict)
    objectives: dict[int, Formula] = field(default_factory=dict)
    objective_terms: dict[int, Terms] = field(default_factory=dict)
    maximized: set[int] = field(default_factory=set)
    defined: dict[int, tuple[Formula, Terms]] = field(default_factory=dict)  # each after those that it uses
    limits: list[Limits | Complement] = field(default_factory=list)
    bounds: list[Limits] = field(default_factory=list)
    start: dict[int, Exact] = field(default_factory=dict)
    suffixes: dict[str, Suffix] = field(default_factory=dict)


def read_segments(cursor: Cursor, header: Header) -> Segments:
    return _Reader(cursor, header).read()


class _Reader:
    def __init__(self, cursor: Cursor, header: Header) -> None:
        self._cursor = cursor
        self._header = header
        self._found = Segments()
        self._formulas = FormulaReader(cursor, header, self._found.defined)

    def read(self) -> Segments:
        cursor, header, found = self._cursor, self._header, self._found
        readers: dict[str, Callable[[], object]] = {
            "C": lambda: self._statement(found.constraints, header.constraints, "constraint"),
            "L": lambda: self._statement(found.logical, header.logical_constraints, "logical constraint"),
            "O": self._objective,
            "V": self._defined_variable,
            "J": lambda: self._linear_part(found.constraint_terms, header.constraints, "constraint"),
            "G": lambda: self._linear_part(found.objective_terms, header.objectives, "objective"),
            "r": self._constraint_limits,
            "b": self._bounds,
            "x": lambda: found.start.update(self._values(cursor.count(), header.variables)),
            "d": lambda: self._values(cursor.count()),  # starting duals
            "k": self._skip_column_sizes,
            "K": self._skip_column_sizes,
            "S": self._suffix,
            "F": self._imported_function,
        }
        while key := cursor.key_or_end():
            if key not in readers:
                raise cursor.error(f"expected a segment ({', '.join(readers)}), found {quote(key)}")
            readers[key]()
        self._require_whole()
        return found

    def _statement(self, statements: dict[int, Formula], size: int, what: str) -> None:
        index = self._new_index(statements, size, what)
        statements[index] = self._formulas.formula()

    def _objective(self) -> None:
        header = self._header
        index = self._new_index(self._found.objectives, header.objectives, "objective")
        if self._cursor.count():
            self._found.maximized.add(index)
        self._found.objectives[index] = formula = self._formulas.formula()
        # Some writers count the objective's nonlinear variables by another rule, which would move the integers.
        linear = range(header.nonlinear_variables, header.variables)
        if header.objective_integers and any(type(token) is int and token in linear for token in formula.tokens):
            raise self._cursor.error(
                "the objective is nonlinear in a variable that the header counts as linear, "
                "so it is unclear which variables are integers"
            )

    def _defined_variable(self) -> None:
        cursor, header = self._cursor, self._header
        index = self._new_index(self._found.defined, header.variables + header.defined_variables, "variable")
        if index < header.variables:
            raise cursor.error(f"variable {index} is an unknown of the model, and cannot be defined")
        size = cursor.count()
        cursor.count()  # where it is used
        terms = self._formulas.terms(size)
        self._found.defined[index] = (self._formulas.formula(), terms)

    def _linear_part(self, parts: dict[int, Terms], size: int, what: str) -> None:
        index = self._new_index(parts, size, what)
        parts[index] = self._formulas.terms(self._cursor.count())

    def _constraint_limits(self) -> None:
        if self._found.limits:
            raise self._cursor.error("this segment appears twice")
        for _ in range(self._header.constraints):
            kind = self._cursor.key()
            self._found.limits.append(self._complement() if kind == "5" else self._limits(kind, last_kind=5))

    def _bounds(self) -> None:
        if self._found.bounds:
            raise self._cursor.error("this segment appears twice")
        self._found.bounds.extend(self._limits(self._cursor.key(), last_kind=4) for _ in range(self._header.variables))

    def _limits(self, kind: str, last_kind: int) -> Limits:
        cursor = self._cursor
        if kind not in "01234":
            raise cursor.error(f"expected a kind of limit, from 0 to {last_kind}, found {quote(kind)}")
        lo = cursor.extended_number() if kind in "024" else None
        hi = cursor.extended_number() if kind in "01" else lo if kind == "4" else None
        if (isinstance(lo, float) and lo > 0) or (isinstance(hi, float) and hi < 0):
            return 1, 0  # no number lies beyond infinity, as none lies between these
        return lo.value if isinstance(lo, Constant) else None, hi.value if isinstance(hi, Constant) else None

    def _complement(self) -> Complement:
        cursor, size = self._cursor, self._header.variables
        finite, variable = cursor.count(), cursor.count()
        if finite > 3 or not 1 <= variable <= size:
            raise cursor.error(f"a complementarity needs a kind from 0 to 3, then a variable from 1 to {size}")
        return Complement(variable - 1, bool(finite & 1), bool(finite & 2), cursor.position)

    def _suffix(self) -> None:
        cursor, position = self._cursor, self._cursor.position
        kind, size, name = cursor.count(), cursor.count(), cursor.word()
        target = kind % _REAL_SUFFIX
        variables = self._header.variables if target == _ON_VARIABLES else None
        is_kept = (target, name) in _KEPT_SUFFIXES
        values = self._values(size, variables, "n" if kind & _REAL_SUFFIX else "l", is_hint=not is_kept)
        if is_kept:
            if name in self._found.suffixes:
                raise cursor.error(f"the suffix {name} appears twice", position)
            self._found.suffixes[name] = Suffix(values, position)

    def _imported_function(self) -> None:
        cursor = self._cursor
        cursor.count(), cursor.count(), cursor.number("l")  # its index, type and arity
        raise cursor.error(f"the imported function {quote(cursor.word())} is not supported")

    def _values(
        self, size: int, variables: int | None = None, kind: str = "n", is_hint: bool = True
    ) -> dict[int, Exact]:
        """Pairs of an index and a number, less the infinite ones. A hint may also be NaN."""
        cursor, values = self._cursor, {}
        read = cursor.any_number if is_hint else cursor.extended_number
        for _ in range(size):
            cursor.row()
            index = cursor.count() if variables is None else cursor.index(variables, "variable")
            if isinstance(number := read(kind), Constant):
                values[index] = number.value
        return values

    def _skip_column_sizes(self) -> None:
        if not self._header.variables:
            self._cursor.number("l")  # one less than the number of variables, so Pyomo and JuMP write -1
            return
        for _ in range(self._cursor.count()):
            self._cursor.row()
            self._cursor.count()

    def _new_index(self, taken: Container[int], size: int, what: str) -> int:
        index = self._cursor.index(size, what)
        if index in taken:
            raise self._cursor.error(f"this segment appears twice for {what} {index}")
        return index

    def _require_whole(self) -> None:
        header, found = self._header, self._found
        for what, declared, present in (
            ("constraints (C)", header.constraints, len(found.constraints)),
            ("logical constraints (L)", header.logical_constraints, len(found.logical)),
            ("objectives (O)", header.objectives, len(found.objectives)),
            ("defined variables (V)", header.defined_variables, len(found.defined)),
            ("limits of constraints (r)", header.constraints, len(found.limits)),
            ("bounds of variables (b)", header.variables, len(found.bounds)),
        ):
            self._require_count(what, declared, present)
        for what, declared, parts, rows in (
            ("terms of constraints (J)", header.constraint_nonzeros, found.constraint_terms, header.constraints),
            ("terms of objectives (G)", header.objective_nonzeros, found.objective_terms, header.objectives),
        ):
            present = sum(map(len, parts.values()))
            # Files that were edited by hand count too many. Where every row has its segment, no cut took one.
            if present > declared or len(parts) < rows:
                self._require_count(what, declared, present)

    def _require_count(self, what: str, declared: int, present: int) -> None:
        if present != declared:
            mismatch = f"the header counts {declared} for {what}, and the file holds {present}"
            raise self._cursor.error(f"{CUT}: {mismatch}" if present < declared else mismatch)
