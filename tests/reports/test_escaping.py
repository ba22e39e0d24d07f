"""A user's name stays text in every table and in the terminal. The page and the plots have tests of their own."""

import csv
import io
import sys

import pytest
from markdown_it import MarkdownIt

from hybrid.reports import tables
from hybrid.reports.campaign import print_summary
from hybrid.reports.comparison import Comparison
from hybrid.reports.exports import as_csv, as_latex, as_markdown
from support.verdicts import verdict


def by_model(*verdicts):
    return tables.by_model(Comparison(verdicts))["seconds"]


def cells(table):
    """Bare fields are read as numbers, quoted ones as texts."""
    return list(csv.reader(io.StringIO(as_csv(table)), quoting=csv.QUOTE_NONNUMERIC))


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        *((name, "'" + name) for name in ("=1+1", "+1", "-1", "@SUM(A1)", " =1")),
        ("\t=1", r"\t=1"),
        ('a,"b"\n=1', r'a,"b"\n=1'),
        ("a=b", "a=b"),
    ],
)
def test_csv_holds_no_formula(name, cell):
    assert cells(by_model(verdict(name, name, 0.123456))) == [["model", cell], [cell, 0.123456]]


def test_csv_keeps_negative_numbers_and_drops_infinite_ones():
    run = verdict("p", "a", objective=-1.5e-7, bound=float("-inf"), message="-x")
    row = dict(zip(*cells(tables.runs(Comparison([run]))), strict=True))
    assert (row["objective"], row["bound"], row["note"]) == (-1.5e-7, "", "'-x")


@pytest.mark.parametrize("name", ["a|b", "a\\|b\\", "*a* _b_ ~~c~~ `d`", "![a](b) [c](d)", "<b>a</b> &amp;"])
def test_markdown_renders_the_name_itself(name):
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(as_markdown(by_model(verdict(name, name))))
    found = [[(child.type, child.content) for child in token.children] for token in tokens if token.type == "inline"]
    assert found[:4] == [[("text", text)] for text in ("model", name, name, "1.000")]


def test_markdown_makes_no_formula_and_no_link_on_github():
    assert r"| \$x\$ a\://b www\.c d\@e |" in as_markdown(by_model(verdict("$x$ a://b www.c d@e", "a")))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("a_b&c%d#e$", r"a\_b\&c\%d\#e\$"),
        ("^~<>|", r"\textasciicircum{}\textasciitilde{}\textless{}\textgreater{}\textbar{}"),
        ("[1]*", "{[}1{]}{*}"),
        ("a---b", "a-{}-{}-b"),
        ("a\nb", r"a\textbackslash{}nb"),
    ],
)
def test_latex_prints_the_name_itself(name, text):
    lines = as_latex(by_model(verdict(name, name))).splitlines()
    assert rf"model & {text} \\" in lines
    assert rf"{text} & 1.000 \\" in lines


def test_a_name_cannot_leave_a_latex_comment():
    runs = [verdict("p", "a"), verdict("p", "b\n\\oops", status="unsupported")]
    comments, _, body = as_latex(tables.summary(Comparison(runs))).partition(r"\begin")
    assert r"\oops" in comments
    assert all(line.startswith("%") for line in comments.splitlines())
    assert r"\oops" not in body


def test_only_latex_drops_the_outcomes_that_never_occurred():
    table = tables.counts(Comparison([verdict("p", "a", status="hung")]))
    assert r"solver & solved & failed \\" in as_latex(table).splitlines()
    assert cells(table)[1] == ["a", 0, 0, 1, 0, 0]


def test_a_large_latex_table_breaks_across_pages_and_keys_long_names():
    solvers = ["x" * 40 + "_1", "x" * 40 + "_2"]
    text = as_latex(by_model(*(verdict(f"{'m' * 30}_{n}", s, t) for n in range(41) for t, s in enumerate(solvers))))
    assert r"\begin{longtable}{p{12em}rr}" in text
    assert r"model & S1 & S2 \\" in text
    assert f"S2: {'x' * 40}\\_2" in text
    assert f"\n\\raggedright {'m' * 30}\\_40 & \\textbf{{0.000}} & 1.000" in text.replace(r"\allowbreak{}", "")


@pytest.mark.parametrize("is_terminal", [False, True])
def test_the_terminal_obeys_no_name(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "200")
    name = "[/bold]:smile:\x1b[2J"
    print_summary([verdict(name, name, wrong=True, flags=(name,))])
    shown = capsys.readouterr().out
    assert "\x1b[2J" not in shown
    assert shown.count(r"[/bold]:smile:\x1b[2J") == 6  # three in the disagreement; the counts, means and scores
    assert shown.index("Disagreements") < shown.index("unsupported")
