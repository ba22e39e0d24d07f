"""The kernel's includes run one way, as import-linter holds Python's imports to."""

import re
from pathlib import Path

KERNEL = Path(__file__).parents[2] / "hybrid" / "kernel"
LAYERS = "base interval tape domain propagate presolve lp relax separate prove search improve pave bindings".split()  # noqa: SIM905


def upward_includes(root):
    for path in sorted(root.rglob("*.?pp")):
        own = LAYERS.index(path.relative_to(root).parts[0])
        for included in re.findall(r'#include "(.*)"', path.read_text()):
            if LAYERS.index(included.split("/")[0]) > own:
                yield f"{path.relative_to(root).as_posix()} includes {included}"


def test_a_folder_includes_only_those_before_it():
    assert {path.name for path in KERNEL.iterdir()} == set(LAYERS)
    assert list(upward_includes(KERNEL)) == []


def test_an_upward_include_is_found(tmp_path):
    (tmp_path / "tape").mkdir()
    (tmp_path / "tape" / "graph.hpp").write_text('#include "interval/interval.hpp"\n#include "search/search.hpp"\n')
    assert list(upward_includes(tmp_path)) == ["tape/graph.hpp includes search/search.hpp"]
