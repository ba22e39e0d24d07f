"""A broken .nl file, or one that the solver cannot honour, is refused with its name, the place and the cause."""

import random
import tracemalloc

import pytest

from hybrid import InputError
from hybrid.formats import limits, read
from support.nl_files import SAMPLE, header, objective_file, records, save

MANY, HUGE = 10**6, 10**15


def squares(count):
    chain = "".join(records(f"V{i} 0 0, o2, v{i - 1}, v{i - 1}") for i in range(1, count))
    return header("0 0 0", defined=count) + records("V0 0 0, n3") + chain


def with_segment(text):
    return SAMPLE.replace("C0\n", records(f"{text}, C0"))


REFUSALS = {
    "counts 1 for logical constraints (L), and the file holds 0": SAMPLE.replace(" 3 2 1 1 0", " 3 2 1 1 0 1"),
    "line 25: a complementarity needs a kind from 0 to 3, then a variable": SAMPLE.replace("2 0.25", "5 1 0"),
    "line 14: this complementarity rests on a bound": header("1 1 0") + records("C0, v0, r, 5 1 1, b, 3"),
    "line 27: expected a kind of limit, from 0 to 4": SAMPLE.replace("0 -4 4", "5 1 1"),
    "line 11: the SOS2 sosno -1 needs the suffix ref": with_segment("S0 3 sosno, 0 -1, 1 -1, 2 -1"),
    "line 11: the suffix sosno of variable 0 is not a whole number": with_segment("S4 1 sosno, 0 1.5"),
    "line 13: the suffix sosno appears twice": with_segment("S0 1 sosno, 0 1, S0 1 sosno, 1 1"),
    "line 12: there is no variable 3": with_segment("S0 1 sosno, 3 1"),
    "line 12: there is no variable 4": with_segment("x1, 4 1"),
    "line 11: a piecewise-linear term needs numbers as slopes": objective_file("o64, 2, n1, n0, v1, v0"),
    "as breakpoints in rising order": objective_file("o64, 3, n1, n5, n2, n4, n3, v0"),
    "line 13: strings are not supported": objective_file("o24, h1:a, v0"),
    "line 11: the imported function 'gamma'": SAMPLE.replace("C0\n", "F0 1 -1 gamma\nC0\n"),
    "line 12: the operator 'round' (o57)": objective_file("o57, v0, n2"),
    "line 12: the operator 'symbolic if-then-else' (o65)": objective_file("o65, o22, v0, v1, v0, v1"),
    "line 12: the operator o99 is unknown": objective_file("o99, v0"),
    "line 13: the operator o11 needs at least one argument": objective_file("o11, 0"),
    "line 1: this is not an .nl file": "var x >= 0;\n",
    "line 1: the binary variant 'h'": "h" + SAMPLE[1:],
    "line 2: expected a count or an index, found '-3'": SAMPLE.replace(" 3 2 1", " -3 2 1"),
    "line 5: these counts of nonlinear variables": SAMPLE.replace(" 2 1 1\t", " 4 1 1\t"),
    "line 7: these counts of discrete variables": SAMPLE.replace(" 1 0 0 1 0", " 1 0 0 2 0"),
    "line 12: the objective is nonlinear in a variable that the header counts as linear": (
        header("3 0 1", "1 2 0", "0 0 0 0 1") + records("O0 0, v2, b, 3, 3, 3")
    ),
    "line 12: there is no variable 2": objective_file("v2"),
    "line 12: expected a number, found NaN": objective_file("nnan"),
    "line 25: expected a number, found NaN": SAMPLE.replace("2 0.25", "2 nan"),
    "line 13: expected a number, found NaN": with_segment("S4 2 ref, 0 1, 1 nan"),
    "line 7: a field is missing": SAMPLE.replace(" 1 0 0 1 0", " 1 0 0 1"),
    "line 12: expected a number such as -1.5e3, found '1_0'": objective_file("n1_0"),
    "line 25: expected a number such as -1.5e3, found '0,25'": SAMPLE.replace("0.25", "0,25"),
    "line 12: expected the end of the line, found '000'": objective_file("n1 000"),
    "line 12: infinity can be a limit": objective_file("nInfinity"),
    "line 12: the exponent of '1e999999999'": objective_file("n1e999999999"),
    "line 12: the exponent of '1e-99999999999999999999'": objective_file("n1e-99999999999999999999"),
    "is longer than 2000 characters": objective_file("n" + "1" * 10_000),
    "a constant with too many digits": squares(60),
    "line 12: variable 0 is used before": header("0 0 0", defined=1) + records("V0 0 0, v0"),
    "line 11: variable 0 is an unknown": header("1 0 0", defined=1) + records("V0 0 0, n1"),
    "line 15: this segment appears twice for constraint 0": SAMPLE.replace("C1\n", "C0\n"),
    "line 44: this segment appears twice": SAMPLE + records("b, 3, 3, 3"),
    "line 44: expected a segment": SAMPLE + SAMPLE,
    "line 24: a field is missing after '0 1'": SAMPLE.replace("0 1 6", "0 1"),
    "line 25: expected a kind of limit": SAMPLE.replace("2 0.25", "7 0.25"),
    "counts 4 for terms of constraints (J), and the file holds 5": SAMPLE.replace(" 5 3\t", " 4 3\t"),
    "counts 2 for constraints (C), and the file holds 1": SAMPLE.replace("C1\nn0\n", ""),
    "counts 1 for objectives (O), and the file holds 0": header("0 0 1"),
    "counts 1 for limits of constraints (r)": header("0 1 0") + records("C0, n0"),
    "counts 1 for defined variables (V)": header("0 0 0", defined=1),
    f"counts {MANY} for bounds of variables (b)": header(f"{MANY} 0 0"),
    "line 2: there are more variables than the limit": header(f"{HUGE} 0 0"),
    "line 2: there are more constraints than the limit": header(f"0 0 0 0 0 {HUGE}"),
    "line 13: there are more terms than the limit": header("0 0 1") + records(f"O0 0, o54, {HUGE}, n1"),
    "line 12: the file ends too early": header(f"{MANY} 0 0") + records("b, 3"),
    "line 14: the file ends too early": header("0 0 1") + records(f"O0 0, o54, {MANY}, n1"),
    "line 43: the last line has no line end": SAMPLE[:-1],
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusal(tmp_path, message):
    path = save(tmp_path, REFUSALS[message])
    with pytest.raises(InputError) as refusal:
        read(path)
    assert str(refusal.value).startswith(f"{path}, line ")
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    "content",
    [
        header(f"{MANY} {MANY} {HUGE}", nonzeros=f"{HUGE} {HUGE}", defined=HUGE) + records(segment)
        for segment in ("b, 3", "r, 3", f"x{HUGE}, 0 1", f"k{HUGE}, 1", f"J0 {MANY}, 0 1", f"S0 {HUGE} ref, 0 1")
    ],
    ids=["b", "r", "x", "k", "J", "S"],
)
def test_a_false_count_allocates_nothing(tmp_path, content):
    path = save(tmp_path, content)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="ends too early"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


def test_the_limit_on_nesting(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "NESTING", 5)
    read(save(tmp_path, objective_file("o0, " + "o16, " * 4 + "v0, " + "o16, " * 4 + "v1")))
    with pytest.raises(InputError, match="line 17: there are more levels of nesting than the limit of 5"):
        read(save(tmp_path, objective_file("o16, " * 6 + "v0")))


def test_no_cut_file_is_read(tmp_path):
    for length in range(len(SAMPLE)):
        with pytest.raises(InputError, match=r"sample\.nl"):
            read(save(tmp_path, SAMPLE[:length]))


def test_damage_is_read_or_refused_but_never_crashes(tmp_path):
    rng = random.Random(0)
    refused = 0
    for _ in range(1000):
        damaged = bytearray(SAMPLE.encode())
        for _ in range(rng.randint(1, 3)):
            damaged[rng.randrange(len(damaged))] = rng.choice(b"0123456789 \n.-eovnCOVJGSFrbk\0\xb2")
        try:
            read(save(tmp_path, bytes(damaged)))
        except InputError:
            refused += 1
    assert 300 < refused < 1000
