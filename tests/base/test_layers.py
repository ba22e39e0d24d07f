"""What import-linter cannot see: a name taken from the package's root, which imports every layer."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[2] / "hybrid"


def test_a_layer_takes_only_the_kernel_from_the_root():
    taken = {
        alias.name
        for path in PACKAGE.glob("*/**/*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom) and not node.module and node.level == len(path.relative_to(PACKAGE).parts)
        for alias in node.names
    }
    assert taken == {"_kernel"}
