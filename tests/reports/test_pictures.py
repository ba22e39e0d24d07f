"""The pictures of a trace show what the trace holds."""

import io
import sys

import pytest
from matplotlib import pyplot, rc_context
from matplotlib.figure import Figure

import hybrid as hy
from hybrid import events
from hybrid.reports.pictures.split import MOST_ROWS
from support.library import build

PLOTS = ("plot_split", "plot_tree", "plot_convergence")
HOSTILE = r"_</b>$\frac{$ 温"


def drawn(trace, plot):
    ax = getattr(trace, plot)(ax=Figure().add_subplot())
    ax.figure.savefig(io.BytesIO(), format="png", dpi=40)
    return ax


def points(ax):
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def columns(ax):
    """The framed texts, from left to right."""
    framed = [text for text in ax.texts if text.get_bbox_patch()]
    return [[text for text in framed if text.get_position()[0] == x] for x in (0.24, 0.5, 0.76)]


def test_the_split_links_each_constraint_to_its_variables():
    model = hy.Model()
    i, j, x = model.integer("i", 1, 3), model.integer("j", 1, 3), model.real("x", 0, 9)
    model.add(hy.all_different(i, j), name="apart")
    model.add(hy.exp(x) == i, name="curve")
    ax = drawn(hy.trace(model), "plot_split")
    name_at = {text.get_position(): text.get_text() for column in columns(ax) for text in column}
    edges = [edge for lines in ax.collections for edge in lines.get_segments()]
    links = [(name_at[tuple(edge[0])], name_at[tuple(edge[-1])]) for edge in edges]
    assert sorted(links) == [("apart", "i"), ("apart", "j"), ("curve", "i"), ("curve", "x")]
    left, middle, right = columns(ax)
    assert [left[0].get_text(), right[0].get_text()] == ["apart", "curve"]
    assert [text.get_text() for text in middle if text.get_bbox_patch().get_linewidth() > 1] == ["i"]


def test_a_large_split_is_grouped():
    model = hy.Model()
    p, x = model.integer("p", 1, 60, shape=60), model.real("x", 0, 100, shape=60)
    model.add(hy.all_different(p), x * x >= p)  # presolve would remove an x that is only linear
    ax = drawn(hy.trace(model, time_limit=0, discrete="native", max_events=1), "plot_split")
    assert len(x) > MOST_ROWS
    assert [[text.get_text() for text in column] for column in columns(ax)] == [
        ["c0"],
        ["p[#] (60)", "x[#] (60)"],
        ["c# (60)"],
    ]


@pytest.mark.parametrize("strategy", ["lockstep", "interval-led", "discrete-led"])
def test_the_tree_has_each_node_once_below_its_parent(strategy):
    trace = hy.trace(build("mixed-sin-3"), all=True, strategy=strategy)
    opened = [event for event in trace if isinstance(event, events.Started | events.Branched | events.Proposed)]
    ax = drawn(trace, "plot_tree")
    places = [tuple(place) for line in points(ax).values() for place in line]
    assert len(set(places)) == len(places) == len(opened)
    edges = ax.collections[0].get_segments()
    assert len(edges) == sum(event.parent is not None for event in opened) > 0
    assert all(child[1] == parent[1] + 1 and {tuple(parent), tuple(child)} <= set(places) for parent, child in edges)
    assert len(points(ax)["a solution was found (2)"]) == 2


def test_a_cut_trace_says_so():
    trace = hy.trace(build("queens-8"), all=True, discrete="native", max_events=300)
    assert all("cut" in drawn(trace, plot).get_title("left") for plot in PLOTS[1:])


def test_convergence_ends_at_the_answer_also_from_a_file(tmp_path):
    trace = hy.trace(build("radio-links"))
    trace.save(tmp_path / "trace.json")
    curves = points(drawn(hy.Trace.load(tmp_path / "trace.json"), "plot_convergence"))
    assert (curves["incumbent"][-1][1], curves["bound"][-1][1]) == (trace.result.objective, trace.result.bound)


def test_without_an_objective_the_solutions_are_counted():
    curves = points(drawn(hy.trace(build("queens-6"), all=True, discrete="native"), "plot_convergence"))
    assert [count for _, count in curves["solutions"]] == [0, 1, 2, 3, 4, 4]


def test_a_far_first_bound_does_not_flatten_the_rest():
    trace = hy.trace(build("radio-links"))
    trace._events.insert(1, events.Bounded(None, -1.7e308, "minimize", 0.0))
    lo, hi = drawn(trace, "plot_convergence").get_ylim()
    assert -1000 < lo < trace.result.bound <= trace.result.objective < hi < 100


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.filterwarnings("error")
def test_names_stay_text_and_an_empty_model_is_drawn(plot):
    model = hy.Model(HOSTILE)
    drawn(hy.trace(model), plot)
    i, j = model.integer(HOSTILE, 1, 2), model.integer("j", 1, 2)
    model.add(hy.all_different(i, j), name=HOSTILE)
    ax = drawn(hy.trace(model, all=True, discrete="native"), plot)
    assert ax.get_title("left").startswith(r"_</b>$\frac{$ \u6e29: ")


@pytest.mark.parametrize("plot", PLOTS)
def test_without_axes_it_makes_a_figure_and_without_matplotlib_it_names_the_extra(plot, monkeypatch):
    trace = hy.trace(build("queens-4"), discrete="native")
    with rc_context({"backend": "agg"}):
        assert getattr(trace, plot)().figure is pyplot.gcf()
        pyplot.close()
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(hy.InputError, match=r"pip install \".\[plot\]\""):
        getattr(trace, plot)()
