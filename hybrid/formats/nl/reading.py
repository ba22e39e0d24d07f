"""Reading an .nl file, from its bytes to a Model."""

import re

from ...model.model import Model
from ..building import naming_rounded_rows
from ..source import Source
from .build import build_model
from .cursor import BinaryCursor, Cursor, TextCursor
from .header import HEADER_LINES, Header, read_header
from .names import default_names, read_names
from .segments import read_segments

# Even a binary file starts with lines of text.
_BINARY_HEADER = re.compile(rb"[bBzZ](?:[^\n]*+\n){%d}" % HEADER_LINES)
_TEXT_HEADER = re.compile(rf"(?:(?:\s|#.*+)*+\S.*+\n){{0,{HEADER_LINES}}}")


def recognises(source: Source) -> bool:
    return re.match(r"\s*[gbzGBZ]\d.*\n\s*\d+[ \t]+\d+[ \t]+\d", source.text) is not None


def parse(source: Source) -> Model:
    return read_problem(source)[0]


def header_of(source: Source) -> Header:
    """Without the cost of reading the rest."""
    binary = _BINARY_HEADER.match(source.data)
    start = _TEXT_HEADER.match(binary[0].decode("latin-1") if binary else source.text)
    return read_header(TextCursor(source, start[0] if start else ""))


def read_problem(source: Source, objective: int = 1, with_names: bool = True) -> tuple[Model, Header]:
    """`objective` counts from 1, and 0 takes none."""
    binary = _BINARY_HEADER.match(source.data)
    lines = TextCursor(source, binary[0].decode("latin-1") if binary else source.text)
    header = read_header(lines)
    cursor: Cursor = lines
    if header.encoding != "g":
        if binary is None:
            raise source.error("this binary .nl file was saved as text, which destroys its numbers", "line 1")
        cursor = BinaryCursor(source, binary.end(), header.is_big_endian, short_opcodes=header.encoding == "z")
    if objective > max(1, header.objectives):
        raise source.error(f"there is no objective {objective}: the header declares {header.objectives}", "line 2")
    segments = read_segments(cursor, header)
    model = Model(source.name)
    names = read_names(source, header) if with_names else default_names(header)
    with naming_rounded_rows(source.path, model):
        build_model(model, cursor, header, segments, names, objective)
    return model, header
