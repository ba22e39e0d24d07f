"""Compressed files, the limits on bytes, and outputs that are whole or absent."""

import bz2
import errno
import gzip
import io
import lzma
import os
import stat
import sys
import tarfile
import threading
import tracemalloc
import zipfile

import pytest

from hybrid import InputError, read
from hybrid.base.saving import write_together, write_whole
from hybrid.experiments.models import gather
from hybrid.formats import packing
from support.commands import hybrid
from support.nl_files import SAMPLE, save
from support.saved_forms import standard_input

MODEL = SAMPLE.encode()
each_packing = pytest.mark.parametrize(
    "compress", [gzip.compress, bz2.compress, lzma.compress], ids=["gz", "bz2", "xz"]
)


@each_packing
def test_a_cut_or_damaged_file_never_gives_another_model(tmp_path, compress):
    packed, clean = compress(MODEL), repr(read(save(tmp_path, SAMPLE)).constraints)
    for size in range(10, len(packed), 7):
        with pytest.raises(InputError, match=rf"sample\.nl: .* ends at byte {size}: it was probably cut short"):
            read(save(tmp_path, packed[:size]))
    refused = 0
    for at in range(10, len(packed), 7):
        try:
            damaged = read(save(tmp_path, packed[:at] + bytes([packed[at] ^ 1]) + packed[at + 1 :]))
        except InputError:
            refused += 1
        else:
            assert repr(damaged.constraints) == clean
    assert refused > 20


@each_packing
def test_streams_in_a_row_and_two_layers(tmp_path, compress):
    assert len(read(save(tmp_path, compress(MODEL[:99]) + compress(MODEL[99:]))).variables) == 3
    assert read(save(tmp_path, gzip.compress(compress(MODEL)), "plant.nl.xz.gz")).name == "plant"
    with pytest.raises(InputError, match="compressed more than twice"):
        read(save(tmp_path, gzip.compress(gzip.compress(compress(MODEL)))))


@each_packing
def test_unpacking_stops_at_the_limit(tmp_path, monkeypatch, compress):
    monkeypatch.setattr(packing, "UNPACKED_BYTES", 1 << 20)
    ten_gigabytes = compress(bytes(1 << 20)) * 10_000
    with pytest.raises(InputError, match="the unpacked content is larger than the limit of 1,048,576 bytes"):
        read(save(tmp_path, ten_gigabytes))


@each_packing
def test_oversize_content_is_measured_and_not_kept(monkeypatch, compress):
    monkeypatch.setattr(packing, "_UNMEASURED_BYTES", 100)
    assert packing.unpack(compress(MODEL)) == MODEL
    monkeypatch.setattr(packing, "UNPACKED_BYTES", 40 << 20)
    oversize = compress(bytes(1 << 20)) * 41
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="larger than the limit"):
            packing.unpack(oversize)
        assert tracemalloc.get_traced_memory()[1] < 20 << 20
    finally:
        tracemalloc.stop()


def test_a_large_file_is_refused_unread(tmp_path):
    os.truncate(path := save(tmp_path, SAMPLE), packing.FILE_BYTES + 1)
    with pytest.raises(InputError, match=r"sample\.nl: the file is larger than the limit of 1,073,741,824 bytes"):
        read(path)


def test_standard_input_has_the_limit_too(monkeypatch):
    monkeypatch.setattr(packing, "FILE_BYTES", 100)
    with standard_input(MODEL):
        outcome = hybrid("solve", "-")
    assert outcome == (
        2,
        "",
        "hybrid: standard input: the file is larger than the limit of 100 bytes\n",
    )
    monkeypatch.setattr("sys.stdin", None)
    assert "standard input: it is closed" in hybrid("solve", "-").err


def test_archives_are_refused_by_name(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.nl", SAMPLE)
    with tarfile.open(tmp_path / "a.tar.gz", "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.nl"), io.BytesIO())
    assert "this is a zip archive: unpack it" in hybrid("solve", tmp_path / "a.zip").err
    assert "this is a tar archive: unpack it" in hybrid("solve", tmp_path / "a.tar.gz").err


@pytest.mark.parametrize("names", ["plant.col", "plant.col.gz", "plant.COL"])
def test_a_compressed_file_finds_its_names(tmp_path, names):
    save(tmp_path, gzip.compress(b"x\ni\nb\n") if names.endswith("gz") else "x\ni\nb\n", names)
    model = read(save(tmp_path, gzip.compress(MODEL), "plant.nl.gz"))
    assert (model.name, [variable.name for variable in model.variables]) == ("plant", ["x", "i", "b"])


def test_a_folder_gives_its_models_and_nothing_else(tmp_path):
    model = read(save(tmp_path, SAMPLE, "a.NL"))
    for name in ("b.json", "c.json.xz"):
        model.write(tmp_path / name)
    others = {"d.nl.gz": gzip.compress(MODEL), "e": MODEL, "README": "Models.", "a.row": "p\nr\n", "notes.txt": MODEL}
    for name, content in (others | {"result.json": '{"format": 1, "solutions": []}', "pom.xml": "<project/>"}).items():
        save(tmp_path, content, name)
    (tmp_path / "folder.nl").mkdir()
    assert [entry.label for entry in gather([tmp_path])] == list("abcde")


def test_files_are_written_together_or_not_at_all(tmp_path, monkeypatch):
    def second_fails(descriptor):
        if os.fstat(descriptor).st_size == 6:
            raise OSError(errno.ENOSPC, "No space left on device")

    first = save(tmp_path, "old", "a.nl")
    monkeypatch.setattr(os, "fsync", second_fails)
    with pytest.raises(InputError, match=r"a\.col could not be written: No space left"):
        write_together({first: "first", tmp_path / "a.col": "second"})
    assert (list(tmp_path.iterdir()), first.read_text()) == ([first], "old")


def test_links_modes_pipes_and_long_names_are_kept(tmp_path):
    (target := save(tmp_path, "old", "x" * 250)).chmod(0o600)
    (link := tmp_path / "link").symlink_to(target)
    write_whole(link, "né")
    assert (link.is_symlink(), target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (True, b"n\xc3\xa9", 0o600)
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=write_whole, args=(pipe, "through")).start()
    assert (pipe.read_text(), pipe.is_fifo()) == ("through", True)
    with pytest.raises(InputError, match="could not be written: Is a directory"):
        write_whole(tmp_path, "")


def test_a_file_within_the_limits_may_still_exhaust_the_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "unpack", lambda data: bytes(sys.maxsize // 2))
    with pytest.raises(InputError, match=r"sample\.nl: there is not enough memory to read it"):
        read(save(tmp_path, SAMPLE))
