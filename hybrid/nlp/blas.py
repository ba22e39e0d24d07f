"""Keeps dense linear algebra on the calling thread.

At these sizes more threads only wait for each other, for whole time slices on a busy machine, and the result would
depend on their number.
"""

import sys
from contextlib import AbstractContextManager
from functools import cache

from threadpoolctl import ThreadpoolController

from ..base.clock import importing


def on_one_thread() -> AbstractContextManager[object]:
    limit: AbstractContextManager[object] = _controller("scipy.linalg" in sys.modules).limit(limits=1, user_api="blas")
    return limit


@cache
def _controller(has_scipy: bool) -> ThreadpoolController:
    """It sees only the libraries that are loaded, and SciPy brings a BLAS of its own."""
    with importing():
        return ThreadpoolController()
