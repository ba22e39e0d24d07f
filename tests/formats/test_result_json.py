"""A result as JSON, and back."""

import json
import math
from dataclasses import replace

import pytest

from hybrid import InputError
from hybrid.formats.result_json import read_claims, result_to_json
from hybrid.interfaces.result import Status
from support.nl_files import save
from support.results import sample_result


def test_every_field():
    _, result = sample_result()
    text = result_to_json(replace(result, bound=-math.inf, undecided=[{"x": (-math.inf, 0.5), "i": (2.0, math.inf)}]))
    assert json.loads(text) == {
        "format": 1,
        "status": "optimal",
        "objective": 2 / 3,
        "bound": None,
        "slack": 0.0,
        "seconds": 0.04,
        "nodes": 1700,
        "splits": 8,
        "strategy": "lockstep",
        "reason": "it was asked for",
        "stopped": None,
        "solutions": [
            {
                "values": {"x": 2 / 3, "p[0]": 2, "p[1]": 1},
                "box": {"x": [0.6, 0.7], "p[0]": [2, 2], "p[1]": [1, 1]},
                "proved": True,
                "unique": False,
            }
        ],
        "undecided": [{"x": [None, 0.5], "i": [2, None]}],
        "gave_way": {},
        "ray": None,
        "trusts": ["cpsat"],
        "backends": {
            "cpsat": {"calls": 5, "narrowings": 9, "refutations": 2, "seconds": 0.01, "work": 1250000, "solutions": 0}
        },
    }
    assert '"p[0]": [2, 2]' in text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_reading_back_keeps_every_digit(tmp_path, encoding):
    _, result = sample_result()
    claims = read_claims(save(tmp_path, result_to_json(result).encode(encoding), "r.json"))
    assert (claims.status, claims.objective) == (Status.OPTIMAL, 2 / 3)
    assert [(s.values, s.proved) for s in claims.solutions] == [(result.solutions[0].values, True)]


BROKEN = {
    "the file is empty": "",
    "line 2, column 1: this is not JSON": '{"solutions":\n',
    'a list of "solutions"': "[]",
    "format: this version reads format 1, not 2": '{"format": 2, "solutions": []}',
    "status: expected one of optimal": '{"status": ["optimal"], "solutions": []}',
    "objective: expected a finite number, found '3'": '{"objective": "3", "solutions": []}',
    "solution 2: expected an object": '{"solutions": [{"values": {}}, 3]}',
    "solution 1, variable 'x': expected a finite number, found NaN": '{"solutions": [{"values": {"x": NaN}}]}',
    "found Infinity": '{"solutions": [{"values": {"x": 1e999}}]}',
    "found null": '{"solutions": [{"values": {"x": null}}]}',
    "the key 'x' appears twice": '{"solutions": [{"values": {"x": 1, "x": 2}}]}',
    "too many digits": "1" * 10_000,
    "nested too deeply": "[" * 1_000_000,
}


@pytest.mark.parametrize("message", BROKEN)
def test_broken_result(tmp_path, message):
    path = save(tmp_path, BROKEN[message], "r.json")
    with pytest.raises(InputError) as refusal:
        read_claims(path)
    assert str(refusal.value).startswith(str(path))
    assert message in str(refusal.value)
