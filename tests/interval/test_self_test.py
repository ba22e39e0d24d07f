"""The test of directed rounding that the kernel makes when it is imported."""

import shutil
import subprocess
from pathlib import Path

import pytest

KERNEL = Path(__file__).parents[2] / "hybrid" / "kernel"
MAIN = """
#include <cstdio>
#include "interval/self_test.cpp"
int main() { std::fputs(hybrid::rounding_fault().c_str(), stdout); }
"""


@pytest.mark.skipif(shutil.which("c++") is None, reason="needs a compiler")
def test_a_build_that_ignores_the_rounding_mode_is_noticed(tmp_path):
    """That a sound build passes shows in every import."""
    command = ["c++", "-std=c++17", "-O2", "-fno-rounding-math", f"-I{KERNEL}", "-xc++", "-", "-o", tmp_path / "main"]
    subprocess.run(command, input=MAIN, text=True, check=True)
    fault = subprocess.run([tmp_path / "main"], capture_output=True, text=True, check=True).stdout
    assert fault.endswith(("of variables", "of constants"))
