"""The bundled back-ends reach the solver as a third party's must: by the names of `hybrid` and `hybrid.backend`."""

import ast
from pathlib import Path

import pytest

import hybrid
from hybrid import backend

ADAPTERS = Path(__file__).parents[2] / "adapters"
PUBLIC = {"hybrid": hybrid.__all__, "hybrid.backend": backend.__all__}
OF_THE_PEER = {"peer", "alone", "denominators"}  # CP-SAT on a whole model


def private_imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.partition(".")[0] == "hybrid")
        elif isinstance(node, ast.ImportFrom):
            module, names = node.module or "", [alias.name for alias in node.names]
            if node.level > 1 or (node.level and OF_THE_PEER & {module, *names}):
                yield module or names[0]
            elif not node.level and module.partition(".")[0] == "hybrid":
                yield from (name for name in names if name not in PUBLIC.get(module, ()))


@pytest.mark.parametrize("name", ["cpsat", "python_constraint", "pyinterval"])
def test_a_back_end_imports_only_public_names(name):
    paths = [path for path in (ADAPTERS / name).glob("*.py") if name != "cpsat" or path.stem not in OF_THE_PEER]
    assert paths
    assert [(path.name, found) for path in paths for found in private_imports(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize(
    "line",
    [
        "from ...model.walk import bottom_up",
        "from hybrid.backend import Enclosures",
        "import hybrid.model",
        "from .alone import treat",
    ],
)
def test_a_private_import_is_found(line):
    assert list(private_imports(line))
