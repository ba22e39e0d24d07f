"""The saved paving."""

import io
import json
import os
import zipfile
from fractions import Fraction
from pathlib import Path
from random import Random

import numpy as np
import pytest

import hybrid as hy
from hybrid.model.model import with_tolerance
from hybrid.paving import paving_file
from support.library import build
from support.pavings import PARABOLA_DISC_AREA, assert_narrow, assert_truthful, in_parabola_disc

SAMPLE = Path(__file__).with_name("format-1.paving")  # hybrid pave parabola-disc --precision 0.5 --out ...


def rewritten(path, change):
    with zipfile.ZipFile(SAMPLE) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    header = json.loads(members["paving.json"])
    change(header, members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"paving.json": json.dumps(header)}).items():
            archive.writestr(name, content)
    return path


def test_format_1_opens_and_is_refined():
    paving = hy.Paving.load(SAMPLE)
    assert (paving.names, paving.precision, paving.elimination, paving.stopped) == (("x", "y"), 0.5, True, None)
    assert 40 < paving.volume[0] < PARABOLA_DISC_AREA < paving.volume[1] < 50
    assert_truthful(paving, in_parabola_disc, boxes=30)
    assert_narrow(paving.refine(precision=0.1), 0.1)


def test_all_comes_back_as_it_was(tmp_path, monkeypatch):
    monkeypatch.setattr(paving_file, "_BYTES_OF_A_BLOCK", 1000)
    model = hy.Model("é\n")
    x = with_tolerance(model, model.real("x", Fraction(1, 3)), (0.1, 0.2))
    p, r = model.integer("p", 1, 3, shape=2), model.real("r", values=[0.1, 0.2])
    model.add(hy.all_different(p), (hy.sin(x) <= r * p[0]) | (x > 20))
    paving = hy.pave(model, 0.05, elimination=False, max_boxes=200)
    paving.save(tmp_path / "p")
    loaded = hy.Paving.load(tmp_path / "p")
    assert np.isinf(loaded.inner).any()
    for name in ("inner", "boundary", "volume", "names", "precision", "elimination", "stopped", "nodes", "seconds"):
        assert np.array_equal(getattr(loaded, name), getattr(paving, name))
    assert np.array_equal(loaded.refine().boundary, paving.refine().boundary)


def test_an_empty_paving_comes_back(tmp_path):
    hy.Paving.load(SAMPLE).refine(False).save(tmp_path / "p")
    assert hy.Paving.load(tmp_path / "p").boundary.shape == (0, 2, 2)


def test_the_file_is_smaller_than_the_arrays(tmp_path):
    paving = hy.pave(build("beam-holes"), 0.07)
    paving.save(tmp_path / "p")
    assert (tmp_path / "p").stat().st_size < 0.65 * (paving.inner.nbytes + paving.boundary.nbytes)


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "p").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(hy.InputError, match="No space"):
        hy.Paving.load(SAMPLE).save(tmp_path / "p")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda header, _: header.update(format=2), "has format 2, and this version reads up to 1"),
        (lambda header, _: header.pop("format"), "no format number"),
        (lambda header, _: header.update(inner=10**15), "does not hold 1000000000000000 inner boxes"),
        (lambda header, _: header.update(settled=10**6), "'settled' is wrong"),
        (lambda header, _: header.update(precision="fine"), "'precision' is missing or wrong"),
        (lambda header, _: header["model"].pop("nodes"), "nodes"),
        (lambda _, members: members.pop("boundary"), "boundary"),
        (lambda _, members: members.update(inner=b"\xff" * len(members["inner"])), "inner boxes is empty, or outside"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, change, message):
    with pytest.raises(hy.InputError, match=f"wrong.paving.*{message}"):
        hy.Paving.load(rewritten(tmp_path / "wrong.paving", change))


def test_what_is_no_paving(tmp_path):
    other = io.BytesIO()
    np.savez(other, inner=np.array([{}]))
    for content in (b"", b"{}", other.getvalue()):
        (tmp_path / "p").write_bytes(content)
        with pytest.raises(hy.InputError, match="not a paving"):
            hy.Paving.load(tmp_path / "p")
    with pytest.raises(hy.InputError, match="no such file"):
        hy.Paving.load(tmp_path / "absent")
    with pytest.raises(hy.InputError, match="folder"):
        hy.Paving.load(tmp_path)


def test_damage_is_refused_or_harmless(tmp_path):
    rng, content, whole = Random(0), SAMPLE.read_bytes(), hy.Paving.load(SAMPLE)
    refusals = 0
    for trial in range(300):
        at = rng.randrange(len(content))
        (tmp_path / "p").write_bytes(content[:at] + rng.randbytes(1) + (content[at + 1 :] if trial % 5 else b""))
        try:
            loaded = hy.Paving.load(tmp_path / "p")
        except hy.InputError:
            refusals += 1
        else:
            assert np.array_equal(loaded.inner, whole.inner)
            assert np.array_equal(loaded.boundary, whole.boundary)
    assert refusals > 200
