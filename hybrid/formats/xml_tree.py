"""XML as a tree whose elements know their place. No entity is expanded, and no other file is opened."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TypeVar
from xml.parsers import expat

from ..base.errors import InputError
from ..model.numbers import Exact
from . import limits
from .source import Source, quote

_T = TypeVar("_T")

LONGEST_TAG = 1 << 25  # bytes; expat scans an unfinished tag again with each piece that it is fed
_PIECE = 1 << 20
_LARGEST_COUNT = 10**100  # so that a message can show it
# This replaces the file's own declaration. Only in a standalone file is an unknown entity an error and not skipped.
_STANDALONE = '<?xml version="1.0" standalone="yes"?>'
_DECLARATION = re.compile(r"\s*+<\?xml\s[^<>]*+(?<=\?)>")
_CODE_PAGE = re.compile(
    rb"<\?xml[^>]{0,80}encoding=.((?:iso-8859-(?!1\b)|windows-|koi8|shift|euc|gb|big5)[\w-]*)", re.IGNORECASE
)
_ROOT = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s++)?(?:[\w.-]++:)?([\w.-]++)", re.DOTALL)
_NO_ATTRIBUTES: Mapping[str, str] = {}


class _PlacedError(Exception):
    """A cause and a place, on the way to `read_xml`, which knows the file."""


@dataclass(slots=True, eq=False, repr=False)
class Element:
    tag: str  # without a namespace prefix
    attributes: Mapping[str, str]
    line: int
    column: int
    children: Sequence[Element] = ()
    text: str = ""  # before the first child
    tail: str = ""  # between this element and the next
    miscount: str = ""  # what `note_count` found

    def error(self, cause: str) -> Exception:
        return _PlacedError(cause, f"line {self.line}, column {self.column}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Gives this place to the errors that have none."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error)) from None

    def __str__(self) -> str:
        return f"<{quote(self.tag)[1:-1]}>"

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise self.error(f"{self} needs the attribute {name}")
        return self.attributes[name].strip()

    def allow(self, *names: str) -> None:
        """A mistyped attribute must not pass for one that was left out."""
        for name in self.attributes:
            if name not in names and ":" not in name and name != "xmlns":
                raise self.error(f"the attribute {quote(name)} of {self} is not supported")

    def number(self, name: str | None, default: Exact | None = None) -> Exact:
        """The value of an attribute, or of the content if `name` is None."""
        if default is not None and name not in self.attributes:
            return default
        try:
            return limits.number(self.content() if name is None else self.attribute(name))
        except InputError as error:
            raise self.error(f"{self._part(name)}: {error}") from None

    def integer(self, name: str | None, default: int | None = None, least: int | None = None) -> int:
        value = self.number(name, default)
        if not isinstance(value, int) or (least is not None and value < least):
            wanted = "a whole number" if least is None else f"a whole number of at least {least}"
            found = self.content() if name is None else self.attribute(name)
            raise self.error(f"{self._part(name)}: expected {wanted}, found {quote(found)}")
        if abs(value) > _LARGEST_COUNT:
            raise self.error(f"{self._part(name)} is too large")
        return value

    def require_count(self, name: str, found: int) -> None:
        """A declared count is only compared with what is there: nothing is allocated from it."""
        if name in self.attributes and self.integer(name) != found:
            raise self.error(f"{self._part(name)} is {quote(self.attribute(name))}, but there are {found}")

    def note_count(self, name: str, found: int) -> None:
        """As `require_count`, for a format whose files often count wrongly."""
        if name in self.attributes and self.attribute(name).lstrip("+0") != str(found).lstrip("0"):
            self.miscount = f"{self._part(name)} is {quote(self.attribute(name))}, but there are {found}"

    def content(self) -> str:
        if self.children:
            raise self.children[0].error(f"{self.children[0]} is not supported in {self}")
        return self.text.strip()

    def elements(self, tags: Collection[str] | None = None) -> Sequence[Element]:
        """The children, which must have one of the tags, and no text between them."""
        stray = self.text
        for child in self.children:
            if tags is not None and child.tag not in tags:
                raise child.error(f"{child} is not supported in {self}")
            stray = stray.strip() or child.tail
        if stray.strip():
            raise self.error(f"{self} holds the text {quote(stray.strip())}, where none is expected")
        return self.children

    def parts(self, tags: Collection[str], needed: Collection[str] = ()) -> dict[str, Element]:
        """The children by tag, where none may be there twice."""
        found: dict[str, Element] = {}
        for child in self.elements(tags):
            if found.setdefault(child.tag, child) is not child:
                raise child.error(f"{self} already has a {child}, on line {found[child.tag].line}")
        for tag in needed:
            if tag not in found:
                raise self.error(f"{self} needs a <{tag}>")
        return found

    def _part(self, name: str | None) -> str:
        return str(self) if name is None else f"{name} of {self}"


def fold(
    root: Element, operands: Callable[[Element], Sequence[Element]], build: Callable[[Element, list[_T]], _T]
) -> _T:
    """Builds a value for each element from those of its operands, without recursion."""
    stack: list[tuple[Element, Sequence[Element], list[_T]]] = [(root, operands(root), [])]
    while True:
        element, children, values = stack[-1]
        if len(values) < len(children):
            child = children[len(values)]
            stack.append((child, operands(child), []))
            continue
        try:
            value = build(element, values)
        except InputError as error:
            raise element.error(str(error)) from None
        stack.pop()
        if not stack:
            return value
        stack[-1][2].append(value)


def root_tag(source: Source) -> str | None:
    match = _ROOT.match(source.text)
    return match and match[1]


def read_xml(source: Source, tag: str, build: Callable[[Element], _T]) -> _T:
    """What `build` makes of the root element, which must have that tag."""
    text = _text(source)
    try:
        root = _TreeBuilder().parse(text)
        if root.tag != tag:
            raise root.error(f"expected the element <{tag}> around the model, found {root}")
        with root.blamed():
            return build(root)
    except _PlacedError as error:
        raise source.error(*error.args) from None


def _text(source: Source) -> str:
    """Editors save a file in another encoding and leave its declaration, so that counts only where UTF-8 fails."""
    text = source.text
    if declared := _CODE_PAGE.match(source.data):
        for encoding in (declared[1].decode(), "utf-8"):
            with suppress(LookupError, UnicodeError):
                text = source.data.decode(encoding)
    if declaration := _DECLARATION.match(text):
        text = re.sub(r"[^\r\n]", " ", declaration[0]) + text[declaration.end() :]
    return _STANDALONE + text


class _TreeBuilder:
    def __init__(self) -> None:
        self._open: list[tuple[Element, list[Element]]] = [(Element("", _NO_ATTRIBUTES, 1, 1), [])]
        self._text: list[str] = []
        self._count = 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append

    def parse(self, text: str) -> Element:
        data = text.encode()
        try:
            for start in range(0, len(data), _PIECE):
                self._parser.Parse(data[start : start + _PIECE], False)
                limits.require(start - self._parser.CurrentByteIndex, LONGEST_TAG, "bytes in one tag or comment")
        except InputError as error:
            raise self._here().error(str(error)) from None
        except expat.ExpatError as error:
            raise self._here().error(self._cause(error)) from None
        try:
            self._parser.Parse(b"", True)
        except expat.ExpatError:
            raise self._here().error("the file ends too early, so it was probably cut short") from None
        return self._open[0][1].pop()

    def _cause(self, error: expat.ExpatError) -> str:
        message, inner = expat.ErrorString(error.code), self._open[-1][0]
        if message == expat.errors.XML_ERROR_TAG_MISMATCH:
            return f"this end tag does not close the {inner} of line {inner.line}, column {inner.column}"
        if message == expat.errors.XML_ERROR_UNDEFINED_ENTITY:
            return "XML entities are not expanded: write the text itself"
        return f"this is not valid XML: {message}"

    def _here(self, tag: str = "", attributes: Mapping[str, str] = _NO_ATTRIBUTES) -> Element:
        line, column = self._parser.CurrentLineNumber, self._parser.CurrentColumnNumber + 1
        return Element(tag, attributes, line, column - len(_STANDALONE) if line == 1 else column)

    def _doctype(self, name: str, system: str | None, public: str | None, has_definitions: bool) -> None:
        if has_definitions:
            raise InputError("XML entities and other definitions in a DOCTYPE are not expanded: remove them")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._count += 1
        limits.require(self._count, limits.TERMS, "XML elements")
        limits.require(len(self._open), limits.NESTING, "levels of nesting")
        self._keep_text()
        element = self._here(name.rpartition(":")[2], attributes or _NO_ATTRIBUTES)
        self._open[-1][1].append(element)
        self._open.append((element, []))

    def _end(self, name: str) -> None:
        self._keep_text()
        element, children = self._open.pop()
        element.children = children or ()

    def _keep_text(self) -> None:
        if self._text:
            element, children = self._open[-1]
            if children:
                children[-1].tail = "".join(self._text)
            else:
                element.text = "".join(self._text)
            self._text.clear()
