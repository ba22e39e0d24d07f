"""The binary encoding of .nl files."""

import math
import struct
from fractions import Fraction

import pytest

from hybrid import InputError
from hybrid.formats import read
from hybrid.model.model import start_of
from support.nl_files import header, packed, save


def sample(order="<", arithmetic=1, coefficient=0.1):
    """Holds every kind of segment. 10 and 13 put the bytes of line ends among the numbers."""
    return b"".join(
        [
            header("2 1 1", "1 0 0", "0 1 0 0 0", "2 1", defined=1, letter="b", arithmetic=arithmetic).encode(),
            packed(order, "S", 0, 1, b"priority", 1, 10, "S", 4, 1, b"scale", 0, 0.5),
            packed(order, "V", 2, 1, 0, 0, 2.0, "o", 44, "v", 0),
            packed(order, "C", 0, "o", 54, 3, "v", 2, "l", 13, "s") + struct.pack(f"{order}h", -2),
            packed(order, "O", 0, 1, "n", 1.5),
            packed(order, "d", 1, 0, 1.0, "x", 1, 1, 3.0),
            packed(order, "r", "1", 20.0, "b", "0", -math.inf, 4.0, "2", -3.0, "k", 1, 1),
            packed(order, "J", 0, 2, 0, 0.0, 1, -1.0, "G", 0, 1, 1, coefficient),
        ]
    )


@pytest.mark.parametrize(("order", "arithmetic"), [("<", 0), ("<", 1), (">", 2)])
def test_either_byte_order(tmp_path, order, arithmetic):
    model = read(save(tmp_path, sample(order, arithmetic)))
    assert [(v.kind, v.lo, v.hi) for v in model.variables] == [("real", None, 4), ("integer", -3, None)]
    assert [str(constraint) for constraint in model.constraints] == ["exp(v0) + 2*v0 + 13 + -2 + -1*v1 <= 20"]
    assert (model.sense, str(model.objective)) == ("maximize", "1.5 + 0.1*v1")


def test_a_double_means_itself(tmp_path):
    coefficient = read(save(tmp_path, sample())).objective.args[1].args[0]
    assert coefficient.value == Fraction(3602879701896397, 2**55)


def test_it_is_recognised_without_its_suffix(tmp_path):
    assert len(read(save(tmp_path, sample(), "stub")).variables) == 2


def test_no_cut_file_is_read(tmp_path):
    whole = sample()
    for length in range(len(whole)):
        with pytest.raises(InputError, match=r"sample\.nl"):
            read(save(tmp_path, whole[:length]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (sample(coefficient=math.nan), f"byte {len(sample()) - 8}: expected a number, found NaN"),
        (sample() + packed("<", "x", -1), f"byte {len(sample()) + 1}: expected a count or an index, found -1"),
        (sample() + packed("<", "S", 0, 1, 2**31 - 1), "the file ends too early"),
        (sample() + packed("<", "F", 0, 1, -1, b"gamma"), "imported function 'gamma'"),
        (sample(arithmetic=3), "line 6: arithmetic of kind 3"),
        (b"\xef\xbb\xbf" + header("0 0 0", letter="b").encode(), "saved as text"),
    ],
    ids=["nan", "negative", "long name", "function", "arithmetic", "mark"],
)
def test_refusal(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, content))


def test_nan_as_a_start_and_minus_one_column(tmp_path):
    start = header("1 0 0", letter="b").encode() + packed("<", "x", 1, 0, math.nan, "b", "3")
    assert start_of(read(save(tmp_path, start))) == {}
    assert read(save(tmp_path, header("0 0 0", letter="b").encode() + packed("<", "k", -1))).variables == ()
