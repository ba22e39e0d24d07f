"""The ITF1788 test vectors for IEEE 1788, without the decorated ones."""

import functools
import re
from pathlib import Path

import pytest

from hybrid._kernel import Interval, interval
from support.interval_cases import is_tight, operation
from support.interval_oracle import TIGHTEST, is_subset, step

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "data" / "ieee1788"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the ITF1788 vectors are not in ../shared/data/ieee1788")

# fmt: off
COUNTS = {
    "add": 101, "sub": 133, "mul": 257, "div": 508, "neg": 19, "abs": 24, "min": 15, "max": 15, "hull": 17,
    "intersection": 14, "sqr": 53, "sqrt": 50, "pown": 163, "pow": 1431, "exp": 57, "log": 58, "log10": 57,
    "sin": 210, "cos": 128, "tan": 191, "asin": 56, "acos": 56, "atan": 59,
    "sinh": 54, "cosh": 55, "tanh": 55, "asinh": 56, "acosh": 46, "atanh": 54,
    "abs_rev": 40, "sqr_rev": 21, "pown_rev": 180, "mul_rev": 177, "pow_rev_base": 429, "pow_rev_exponent": 375,
    "sin_rev": 26, "cos_rev": 27, "tan_rev": 15, "cosh_rev": 10,
}
# fmt: on
RENAMED = {
    "convexHull": "hull",
    "mulRevToPair": "mul_rev_pair",
    "powRev1": "pow_rev_base",
    "powRev2": "pow_rev_exponent",
}
# The operations that are one of ours with a fixed first argument.
SPECIAL_CASES = {"recip": ("div", 1), "exp2": ("pow", 2), "exp10": ("pow", 10)}


def number(text):
    """The vectors were written as C doubles, so a decimal stands for its nearest double, not for its enclosure."""
    return float.fromhex(text) if "x" in text.lower() else float(text)


def values(text):
    for token in re.findall(r"\[[^\]]*\]|\S+", text):
        if token in ("[empty]", "[entire]"):
            yield getattr(Interval, token[1:-1])()
        elif token.startswith("["):
            yield Interval(*map(number, token[1:-1].split(",")))
        else:
            yield int(token) if token.lstrip("-").isdigit() else number(token)


@functools.cache
def vectors():
    """The lines, arguments and results of each operation, under our name and in our order of arguments."""
    found = {}
    for path in sorted(FOLDER.glob("*.itl")):
        text = re.sub(r"/\*.*?\*/|//[^\n]*", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
        for match in re.finditer(r"^\s*(\w+) ([^=\n]*)=([^;]*);", text, flags=re.MULTILINE):
            if re.search(r"\]_|\[nai\]|true|false", match[0]):
                continue
            name, arguments = match[1], list(values(match[2]))
            if name in SPECIAL_CASES:
                name, first = SPECIAL_CASES[name]
                arguments.insert(0, Interval(first))
            if name.endswith("Rev"):
                arguments.insert(1 if name == "pownRev" else len(arguments), Interval.entire())
            name = RENAMED.get(name) or re.sub("Rev(Bin|Ten)?$", "_rev", name)
            found.setdefault(name, []).append((match[0].strip(), arguments, list(values(match[3]))))
    return found


@pytest.mark.parametrize("name", COUNTS)
def test_vectors_are_enclosed_tightly(name):
    assert len(vectors()[name]) >= COUNTS[name]
    for line, arguments, (expected,) in vectors()[name]:
        result = operation(name)(*arguments)
        if "_rev" in name:
            # Some of these vectors are wider than the tightest answer, so mpmath has the last word.
            tightest = TIGHTEST[name](*arguments)
            assert is_subset(tightest, expected), line
            expected = tightest
        assert is_subset(expected, result), f"{line} gave {result}"
        assert is_tight(name, arguments, result, expected), f"{line} gave {result}"


@pytest.mark.parametrize(("name", "count"), [("floor", 13), ("ceil", 15), ("sign", 11), ("atan2", 187)])
def test_functions_that_jump(name, count):
    assert len(vectors()[name]) >= count
    slack = 5 if name == "atan2" else 0
    for line, arguments, (expected,) in vectors()[name]:
        result = getattr(interval, name)(*arguments)
        widest = expected if expected.is_empty else Interval(step(expected.lo, -slack), step(expected.hi, slack))
        assert is_subset(expected, result), f"{line} gave {result}"
        assert is_subset(result, widest), f"{line} gave {result}"


def test_two_piece_division_is_tightest():
    assert len(vectors()["mul_rev_pair"]) >= 172
    for line, arguments, expected in vectors()["mul_rev_pair"]:
        assert list(interval.mul_rev_pair(*arguments)) == expected, line


@pytest.mark.parametrize(
    ("name", "measure", "slack"),
    [("mag", interval.mag, 0), ("mig", interval.mig, 0), ("wid", lambda x: x.width, 0), ("mid", lambda x: x.mid, 1)],
)
def test_measures(name, measure, slack):
    assert len(vectors()[name]) >= 10
    for line, (x,), (expected,) in vectors()[name]:
        assert step(expected, -slack) <= measure(x) <= step(expected, slack), line
