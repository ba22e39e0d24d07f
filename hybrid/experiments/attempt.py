"""What happens inside the process of one run: read the model, solve it, check the answer."""

import json
import resource
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from ..base import plugins
from ..base.clock import Clock
from ..base.errors import InputError
from ..formats.model_json import model_from_data
from ..interfaces.options import NATIVE, Options
from ..interfaces.result import Status
from ..model.model import Model
from ..model.numbers import finite
from ..solving import solver
from .audit import Point, audit
from .peer import UnsupportedError
from .run import UNSUPPORTED

LOADING, SOLVING, CHECKING, DONE = "loading", "solving", "checking", "done"

_LAZY_IMPORTS = ("scipy.optimize", "..proofs.ray")
_DISTRIBUTIONS = {"cpsat": "ortools", "python-constraint": "python-constraint2", "highs": "highspy"}
_RSS_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


def load_libraries(libraries: Sequence[Sequence[str]]) -> dict[str, str]:
    """Import what runs will need, so that none pays for it out of its limit. Returns the versions."""
    versions = {"hybrid": version("hybrid-solver")}
    if libraries[0][0] == "peers":
        name = libraries[0][1]
        return versions | {name: str(plugins.load("peers", name)().version())}
    for module in _LAZY_IMPORTS:
        import_module(module, __package__)
    for kind, name in [*libraries, ("lp", "highs")]:
        if (kind, name) != ("discrete", NATIVE):
            plugins.load(kind, name)
        if name != NATIVE:
            try:
                versions[name] = version(_DISTRIBUTIONS.get(name, name))
            except PackageNotFoundError:
                versions[name] = "unknown"
    return versions


def attempt(order: Mapping[str, Any], tell: Callable[..., None]) -> None:
    """`tell(phase, **fields)` reports the phase that begins, and the fields of the row that are known by then."""
    model, options = model_from_data(json.loads(order["model"])), Options(**order["options"])
    tell(SOLVING)
    try:
        answer, points = _by_peer(order["peer"], model, options) if order["peer"] else _by_us(model, options)
    except (UnsupportedError, InputError) as error:
        tell(DONE, status=UNSUPPORTED, seconds=0.0, message=str(error))
        return
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    tell(CHECKING, **answer, solutions=len(points), peak_memory=peak / _RSS_PER_MEGABYTE)
    last_sign = time.monotonic()

    def show_life() -> None:
        nonlocal last_sign
        if time.monotonic() > last_sign + 1:
            last_sign = time.monotonic()
            tell(CHECKING)

    tell(DONE, **audit(model, answer, points, options.all, show_life))


def _by_us(model: Model, options: Options) -> tuple[dict[str, Any], list[Point]]:
    result = solver.run(model, options, Clock(options.time_limit))
    answer = {
        "status": str(result.status),
        "seconds": result.seconds,
        "objective": finite(result.objective),
        "bound": finite(result.bound),
        "nodes": result.nodes,
        "splits": result.splits,
        "backends": {name: asdict(stats) for name, stats in result.backends.items()},
        "trusts": result.trusts,
    }
    if result.slack > options.slack:
        answer["message"] = f"refuted at the default slack, and solved at {result.slack:g}"
    return answer, [(solution.values, solution.proved) for solution in result.solutions]


def _by_peer(name: str, model: Model, options: Options) -> tuple[dict[str, Any], list[Point]]:
    peer = plugins.load("peers", name)()
    start = time.perf_counter()
    claim = peer.solve(model, options)
    stated = finite(claim.seconds)
    answer = {
        "status": str(Status(claim.status)),
        "seconds": time.perf_counter() - start if stated is None or stated < 0 else stated,
        "objective": finite(claim.objective),
        "bound": finite(claim.bound),
        "nodes": None if claim.nodes is None else int(claim.nodes),
        "trusts": [name],
    }
    return answer, [(values, False) for values in claim.solutions]
