"""A back-end that is offered without a package."""

from collections import defaultdict

import pytest

import hybrid as hy
from hybrid.backend import register
from hybrid.base import plugins
from support.library import build


@pytest.fixture(autouse=True)
def _forgotten_afterwards(monkeypatch):
    monkeypatch.setattr(plugins, "_added", defaultdict(dict))


def renamed(kind, name, new_name, **members):
    return type("Mine", (plugins.load(kind, name),), {"name": new_name, **members})


@pytest.mark.parametrize(("kind", "name"), [("discrete", "python-constraint"), ("continuous", "native")])
def test_it_serves_on_its_side_until_it_is_replaced(kind, name):
    options = {"all": True, "strategy": "lockstep", "discrete": "native", kind: "mine"}
    register(renamed(kind, name, "mine"))
    result = hy.solve(build("mixed-sin-3"), **options)
    assert (len(result.solutions), result.backends["mine"].calls > 0) == (2, True)
    register(renamed(kind, name, "mine", narrow=lambda *_: None))
    assert hy.solve(build("mixed-sin-3"), **options).status == "infeasible"
    assert plugins.names(kind).count("mine") == 1


@pytest.mark.parametrize("name", ["native", "cpsat", "relaxation", None])
def test_a_name_in_use_is_refused(name):
    with pytest.raises(hy.InputError, match=f"Mine cannot be named {name!r}"):
        register(renamed("continuous", "native", name))


def test_what_is_no_back_end_is_refused():
    with pytest.raises(hy.InputError, match="Half is no discrete back-end: it lacks is_trusted, supports, narrow, l"):
        register(type("Half", (), {"name": "half", "propose": None}))
    with pytest.raises(TypeError, match="takes the class"):
        register("half")
