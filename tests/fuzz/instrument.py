"""Adds Atheris's counters to our modules as they are imported.

Its own import hook adds none behind the loader of an editable install, and says that it did.
"""

import sys
from contextlib import contextmanager
from importlib.machinery import SourceFileLoader

import atheris

# Coverage counts in the readers and in the constructors that they call. The solver would only be slowed.
_PARTS = (
    "presolve",
    "compile",
    "nlp",
    "proofs",
    "answers",
    "heuristics",
    "exchange",
    "search",
    "strategies",
    "solving",
)
_PARTS += ("parallel", "model.check", "model.evaluate", "interfaces.result")
_UNWATCHED = tuple(f"hybrid.{part}." for part in (*_PARTS, "adapters"))


class _Loader(SourceFileLoader):
    def get_code(self, name):
        return atheris.patch_code(super().get_code(name), trace_dataflow=True)


class _Finder:
    def find_spec(self, name, path, target=None):
        if not name.startswith("hybrid.") or f"{name}.".startswith(_UNWATCHED):
            return None
        specs = (finder.find_spec(name, path, target) for finder in sys.meta_path if finder is not self)
        spec = next(filter(None, specs), None)
        if spec and str(spec.origin).endswith(".py"):
            spec.loader = _Loader(name, spec.origin)
        return spec


@contextmanager
def instrumenting():
    sys.meta_path.insert(0, finder := _Finder())
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
