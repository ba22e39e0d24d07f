"""The reference page and the public interface name the same things."""

import inspect
import re
import subprocess
import sys
from importlib import import_module

import pytest

import hybrid as hy
from hybrid.backend import Domain
from support.manual import PAGES, ROOT, blocks, hybrid_imports, public_modules

PAGE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
CLASSES = [getattr(hy, name) for name in hy.__all__ if inspect.isclass(getattr(hy, name))]
INTERNAL = {"owner", "computed_float", "is_exact", "tolerance"}  # attributes that only the solver and the readers use


def names_in(text):
    return set(re.findall(r"`([\w.]+)[^`]*`", text))


def rows_of(name):
    """The names in the table rows that have this one in their first cell."""
    rows = [line for line in PAGE.splitlines() if line.startswith("|") and name in names_in(line.split("|")[1])]
    return names_in(" ".join(rows))


def members(cls):
    return {name for name in [*vars(cls), *inspect.get_annotations(cls)] if not name.startswith("_")}


def test_it_names_all_of_the_package():
    assert set(hy.__all__) <= names_in(PAGE)


@pytest.mark.parametrize("name", sorted(public_modules() - {"hybrid"}))
def test_a_module_has_what_is_listed_and_exports_no_more(name):
    module, listed = import_module(name), rows_of(name) - {name}
    assert set(getattr(module, "__all__", ())) <= listed <= set(vars(module))


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_it_names_the_members_of_each_class(cls):
    assert members(cls) - INTERNAL <= rows_of(cls.__name__)


def test_it_names_the_members_of_a_domain():
    assert members(Domain) <= names_in(PAGE.partition("A `Domain`")[2])


@pytest.mark.parametrize("name", ["solve", "propagate", "pave", "trace", "steps", "bench"])
def test_it_names_each_option(name):
    parameters = inspect.signature(getattr(hy, name)).parameters.values()
    assert {each.name for each in parameters if each.kind is each.KEYWORD_ONLY} <= rows_of(name)


def test_the_events_need_no_import_of_their_own():
    subprocess.run([sys.executable, "-c", "import hybrid; hybrid.events.Found"], check=True)


def test_the_examples_import_only_public_modules():
    examples = [block.text for page in PAGES for block in blocks(page) if block.language == "python"]
    assert set().union(*map(hybrid_imports, examples)) <= public_modules()
