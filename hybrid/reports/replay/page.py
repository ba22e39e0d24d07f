"""One HTML file, with the trace packed inside."""

import gzip
import json
from collections.abc import Sequence

from ...interfaces.events import Event, Finished, Omitted
from ...tracing.outline import Outline
from ...tracing.trace import Fixpoints
from ..html import fill
from .data import page_data

_SCRIPTS = (
    *("dom", "unpack", "state", "numbers", "math", "bars", "pager"),
    *("caption", "model", "domains", "split", "tree", "overview", "boxes", "conversation", "alone", "progress"),
    *("backends", "player", "main"),
)


def render(outline: Outline, events: Sequence[Event], fixpoints: Fixpoints) -> str:
    data = json.dumps(page_data(outline, events, fixpoints), allow_nan=False, separators=(",", ":"))
    return fill(
        "replay/page.html",
        styles=("replay/page.css", "replay/panels.css"),
        scripts=tuple(f"replay/{name}.js" for name in _SCRIPTS),
        title=outline.name,
        end=next((event for event in reversed(events) if isinstance(event, Finished)), None),
        cut=next((event for event in events if isinstance(event, Omitted)), None),
        packed=gzip.compress(data.encode(), compresslevel=6, mtime=0),
    )
