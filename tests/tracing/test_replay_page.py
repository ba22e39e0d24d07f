"""The replay in a real browser."""

import json
import re
from pathlib import Path
from random import Random

import pytest

import hybrid as hy
from hybrid import events
from hybrid.formats.opening import open_model
from support.browser import chromium
from support.commands import hybrid
from support.traces import odds_and_ends, replay

SAMPLE = Path(__file__).with_name("format-1.json")
NAME = "</script><b>"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as tab:
        yield tab


@pytest.fixture
def show(browser, tmp_path):
    """Opens a trace's page, or the one that is there. In the end it must have asked for nothing, and be silent."""
    page = tmp_path / "replay.html"

    def open_page(trace=None):
        if trace is not None:
            trace.report(page)
        browser.open(page)
        browser.wait_for("document.body.ariaBusy === 'false'")
        return browser

    yield open_page
    assert browser.complaints() == []
    assert [url for url in browser.requests() if not url.startswith("blob:")] == [page.as_uri()]


def sentence(tab):
    return tab.each("#sentence")[0]


def domains(tab):
    return dict(zip(tab.each("#domains .name"), tab.each("#domains .value"), strict=True))


def jump(tab, step):
    tab.evaluate(f"slider.value = {step}; slider.dispatchEvent(new Event('input'))")


def test_stepping_both_ways_changes_a_domain(show, tmp_path):
    assert hybrid("solve", "radio-links", "--strategy", "lockstep", "--report", tmp_path / "replay.html").code == 0
    tab = show()
    width = "parseFloat(document.querySelector('#domains .kept').style.width)"
    assert (domains(tab)["ridge_channel"], tab.evaluate(width)) == ("{1..7}", 100)
    for _ in range(20):
        if "narrows ridge_channel" not in sentence(tab):
            tab.press("ArrowRight")
    assert (domains(tab)["ridge_channel"], tab.evaluate(width)) == ("{1..2}", pytest.approx(200 / 7, abs=0.01))
    assert tab.each("#domains .kept", "className")[0] == "kept continuous"
    assert tab.each("#model .is-active b") == ["ridge rate"]
    assert "ridge rate" in tab.each("#split .is-active title")
    tab.click("#back")
    assert domains(tab)["ridge_channel"] == "{1..7}"


def test_the_page_tells_who_told_whom_and_why(show):
    tab = show(hy.Trace.load(SAMPLE))
    tab.press("e")
    assert sentence(tab).startswith("CP-SAT is told ridge_channel in {1..2}")
    assert tab.each("#pair-arrow") == ["←"]
    tab.press("ArrowRight")
    assert tab.each("#domains .kept", "className")[2] == "kept discrete"
    assert re.match(r'It builds on the contractor, which narrowed .* cannot see "channels"', tab.each("#why")[0])
    tab.click("#why button")
    assert "narrows farm_channel from {1..4} to {1..3}" in sentence(tab)
    assert tab.each("#split .is-shared title") == [name for name in domains(tab) if name.endswith("_channel")]
    assert "Taking turns, they narrow 13 domains beyond what either reaches" in tab.each("#verdict")[0]
    assert tab.each("#backends td:first-child") == ["contractor", "CP-SAT", "simplex", "local search"]
    assert tab.each("#backends tr:has(td)", "className") == ["continuous", "discrete", "relaxation", "incumbent"]


def test_keys_playing_the_tree_and_the_boxes(show):
    trace = hy.Trace.load(SAMPLE)
    tab = show(trace)
    tab.press("s")
    assert sentence(tab).startswith("Found a solution")
    assert "incumbent: 38.653" in tab.each("#progress .key")[0]
    tab.press("End")
    assert sentence(tab) == str(trace[-1])
    assert (domains(tab)["school_channel"], domains(tab)["ridge_watts"]) == ("4", "6.075")
    assert tab.each("#tree .node text") == ["★", "▬", "✕"]
    tab.press("n", shift=True)
    assert sentence(tab) == "Branch on school_channel: try school_channel = 6."
    pictures = [tab.each("#boxes canvas", "toDataURL()")]
    tab.press("z")
    pictures.append(tab.each("#boxes canvas", "toDataURL()"))
    tab.evaluate("across.value = 8; across.dispatchEvent(new Event('change'))")
    assert len({*pictures[0], *pictures[1], *tab.each("#boxes canvas", "toDataURL()")}) == 3
    tab.click("#tree .node")
    assert sentence(tab) == str(trace[0])
    tab.evaluate("speed.value = 2000")
    tab.press(" ")
    tab.wait_for(f"slider.value == {len(trace) - 1} && play.textContent === 'Play'")


@pytest.mark.parametrize("strategy", ["interval-led", "discrete-led"])
def test_the_page_shows_the_domains_of_the_trace(show, strategy):
    trace = hy.trace(odds_and_ends(), all=True, strategy=strategy, precision=0.01)
    states = [(step, dict(box)) for step, (event, box) in enumerate(replay(trace)) if hasattr(event, "changes")]
    tab = show(trace)
    for step, expected in Random(0).sample(states, 12):
        jump(tab, step)
        assert sentence(tab) == str(trace[step])
        for name, text in domains(tab).items():
            if expected[name].is_integer:
                assert text.strip("{}") == repr(expected[name]).strip("{}")
            else:
                ends = [float(end) for end in text.strip("[]").split(",")]
                assert ends[0] <= expected[name].lo <= expected[name].hi <= ends[-1] or len(ends) == 1
                assert (ends[0], ends[-1]) == pytest.approx(expected[name][:2], rel=2e-4)


def test_names_stay_text(show):
    model = hy.Model(NAME)
    x, k = model.real(NAME, 0, 9), model.integer("<!--\u202e", 1, 4, shape=2)
    model.add(x**2 == k[0] + 1, hy.all_different(k), name=f"<img src=x>{NAME}")
    tab = show(hy.trace(model, strategy="lockstep"))
    tab.press("ArrowRight")
    tab.press("ArrowRight")
    assert f" {NAME} from [0, 9] to " in sentence(tab)
    assert list(domains(tab)) == [NAME, "<!--\\u202e[0]", "<!--\\u202e[1]"]
    for selector in ("h1", "math mi", "#up option", "#split title", "#alone .line span"):
        assert NAME in tab.each(selector)
    assert tab.evaluate("[document.scripts.length, document.images.length]") == [2, 0]


def test_markup_in_a_saved_trace_stays_out_of_the_page(show, tmp_path):
    document = json.loads(SAMPLE.read_text())
    document["statements"][0]["mathml"] = '<math><a href="x"><img src="x"/>one</a><mi onclick="f()">two</mi></math>'
    document["statements"][1]["mathml"] = "<math><mi>"
    (tmp_path / "t.json").write_text(json.dumps(document))
    assert hybrid("replay", tmp_path / "t.json", "--report", tmp_path / "replay.html").code == 0
    tab = show()
    assert tab.each(".formula", "innerHTML")[0] == "<math>one<mi>two</mi></math>"
    assert tab.each(".formula")[1] == document["statements"][1]["text"]


@pytest.mark.parametrize("case", ["empty", "no time", "unbounded", "infeasible", "cut"])
def test_odd_solves_have_a_page(show, case):
    model = open_model("golomb-9") if case == "cut" else hy.Model()
    if case not in ("empty", "cut"):
        x = model.real("x")
        model.add(x**2 <= -1 if case == "infeasible" else x <= 1)
        model.minimize(x)
    options = {"no time": {"time_limit": 0}, "cut": {"max_events": 300, "time_limit": 0.5}}.get(case, {})
    trace = hy.trace(model, discrete="native", **options)
    tab = show(trace)
    for key in ("ArrowRight", "z", "n", "s", "End"):
        tab.press(key)
    assert sentence(tab) == str(trace[-1])
    assert ("was cut" in tab.each("#answer")[0]) == trace.is_cut


@pytest.mark.slow
def test_a_hundred_thousand_events(show, tmp_path):
    trace = hy.trace(open_model("queens-11"), all=True, discrete="native")
    assert isinstance(trace[100_000], events.Omitted)
    tab = show(trace)
    assert (tmp_path / "replay.html").stat().st_size < 10**7
    for step in (99_999, 3, 50_000):
        jump(tab, step)
        assert sentence(tab) == str(trace[step])
        assert tab.evaluate("document.querySelectorAll('*').length") < 3000
