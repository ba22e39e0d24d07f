"""Which files a report consists of, and what its plots show."""

import errno
import os
import re
import sys

import matplotlib
import pytest

from hybrid import InputError
from hybrid.reports import drawing, plots
from hybrid.reports.campaign import print_summary, write_report
from hybrid.reports.comparison import Comparison
from support.verdicts import verdict

TABLES = {f"tables/{name}.{suffix}" for name in ("summary", "seconds-by-model") for suffix in ("csv", "md", "tex")}
ALWAYS = {"report.html", "tables/runs.csv", *TABLES}
PAIRS = {"tables/pairs.csv", "tables/pairs.md", "tables/pairs.tex"}
SCORES = {"tables/scores.csv", "tables/scores.md", "tables/scores.tex"}
UNSOLVED = [verdict("p", "a", 15, "unknown"), verdict("p", "b", 0, "crashed")]


def found(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def plot_files(*names):
    return {f"plots/{name}.{suffix}" for name in names for suffix in ("svg", "pdf")}


def drawn(monkeypatch, verdicts):
    """The axes of each plot, unrendered."""
    monkeypatch.setattr(drawing, "finish", lambda axes, name, *_: (name, axes))
    return dict(plots.draw(Comparison(verdicts)))


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize(
    ("verdicts", "more"),
    [
        ([], set()),
        ([verdict("p", "a", 0, "unsupported")], set()),
        (UNSOLVED, PAIRS | SCORES),
        ([verdict("p", "a", 0)], SCORES | plot_files("cactus")),
        (
            [verdict("p", "a", 0, "unknown"), verdict("p", "b", 0)],
            PAIRS | SCORES | plot_files("profile", "cactus", "scatter-1"),
        ),
    ],
    ids=["no run", "unsupported", "none solved", "one solver", "zero times"],
)
def test_thin_campaigns(tmp_path, capsys, verdicts, more):
    written = write_report(verdicts, tmp_path / "new", "thin")
    assert written[0] == tmp_path / "new/report.html"
    assert {path.relative_to(tmp_path / "new").as_posix() for path in written} == found(tmp_path / "new")
    assert found(tmp_path / "new") == ALWAYS | more
    print_summary(verdicts)
    assert f"{len(verdicts)} run" in capsys.readouterr().out


def test_without_matplotlib_the_rest_is_written(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.warns(UserWarning, match=re.escape('pip install ".[plot]"')):
        write_report([verdict("p", "a")], tmp_path, "bare")
    assert found(tmp_path) == ALWAYS | SCORES
    assert "pip install &#34;.[plot]&#34; in a clone" in (tmp_path / "report.html").read_text()


def test_an_outdated_plot_goes_and_the_users_file_stays(tmp_path):
    (tmp_path / "plots").mkdir()
    for name in ("scatter-7.pdf", "scatter-mine.pdf"):
        (tmp_path / "plots" / name).write_text("old")
    write_report(UNSOLVED, tmp_path, "again")
    assert found(tmp_path / "plots") == {"scatter-mine.pdf"}


def test_a_full_disk_leaves_the_old_page(tmp_path, monkeypatch):
    def fail_halfway(descriptor):
        os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "report.html").write_text("old")
    monkeypatch.setattr(os, "fsync", fail_halfway)
    with pytest.raises(InputError, match=r"report\.html could not be written: No space left"):
        write_report(UNSOLVED, tmp_path, "full")
    assert found(tmp_path) == {"report.html"}
    assert (tmp_path / "report.html").read_text() == "old"


def test_the_plots_show_the_times(monkeypatch):
    runs = [verdict("p", "a", 2), verdict("q", "a", 1), verdict("r", "a", 4), verdict("s", "a", 15, "unknown")]
    runs += [verdict("p", "b", 6), verdict("q", "b", 0.5), verdict("r", "b", 0.1, wrong=True)]
    runs += [verdict("s", "b", 15, "unknown"), verdict("t", "a", 3), verdict("t", "b", 0, "unsupported")]
    axes = drawn(monkeypatch, runs)
    a, b = (dict(line.get_xydata()) for line in axes["profile"].lines)
    assert (a[1], a[2], max(a.values())) == (0.5, 0.75, 0.75)
    assert (b[1], b[3], max(b.values())) == (0.25, 0.5, 0.5)
    cactus = [line.get_xydata().tolist() for line in axes["cactus"].lines]
    assert cactus == [[[1, 1], [2, 2], [3, 4]], [[1, 0.5], [2, 6]]]
    both, others = (line.get_xydata().tolist() for line in axes["scatter-2"].lines[:2])
    edge = others[0][1]
    assert (both, others) == ([[2, 6], [1, 0.5]], [[4, edge], [edge, edge]])
    assert 6 < edge < axes["scatter-2"].get_ylim()[1]


def test_ten_solvers_differ_without_colour(monkeypatch):
    lines = drawn(monkeypatch, [verdict("p", f"s{n}") for n in range(10)])["cactus"].lines
    assert len({(line.get_marker(), line.get_linestyle()) for line in lines}) == 10


@pytest.mark.filterwarnings("error::UserWarning")  # such as for a missing glyph
def test_names_stay_text_in_plots():
    names = ["_hidden", r"$\nonsense{$", "<&>\x1b求"]
    with matplotlib.rc_context({"text.usetex": True}):
        made = {plot.name: plot for plot in plots.draw(Comparison([verdict("p", name) for name in names]))}
    # Text is drawn as outlines, each after a comment that holds it.
    for text in (b"_hidden", rb"$\nonsense{$", rb"&lt;&amp;&gt;\x1b\u6c42"):
        assert b"<!-- " + text + b" -->" in made["profile"].svg
    assert rb"<!-- $\nonsense{$ -->" in made["scatter-2"].svg
    assert made["profile"].pdf.startswith(b"%PDF")
    assert b"/Type3" not in made["profile"].pdf


def test_a_long_name_keeps_both_ends():
    lines = drawing.label("start" + "x" * 500 + "end", 30).splitlines()
    assert (len(lines), lines[0][:5], lines[-1][-3:]) == (3, "start", "end")
