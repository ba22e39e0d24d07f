"""A paving as one strict JSON object."""

import json
import math
from collections.abc import Iterator

import numpy as np

from ..formats.result_json import to_json
from .axes import Boxes
from .paving import Paving

_NUMBERS_OF_A_LINE = 1 << 14


def paving_to_json(paving: Paving, with_boxes: bool) -> Iterator[str]:
    """Its lines, one at a time, since millions of boxes would not fit in memory as text."""
    summary = to_json(
        model=paving.model.name,
        variables=paving.names,
        precision=paving.precision,
        volume=[end if math.isfinite(end) else None for end in paving.volume],
        inner_count=len(paving.inner),
        boundary_count=len(paving.boundary),
        stopped=paving.stopped,
        nodes=paving.nodes,
        seconds=paving.seconds,
    )
    if not with_boxes:
        yield summary
        return
    yield summary.removesuffix("}") + ', "inner": ['
    yield from _lines(paving.inner)
    yield '], "boundary": ['
    yield from _lines(paving.boundary)
    yield "]}"


def _lines(boxes: Boxes) -> Iterator[str]:
    step = max(1, _NUMBERS_OF_A_LINE // (2 * boxes.shape[1]))
    for first in range(0, len(boxes), step):
        chunk = boxes[first : first + step] + 0.0
        ends = chunk.astype(object)
        ends[np.isinf(chunk)] = None
        yield json.dumps(ends.tolist(), separators=(",", ":"))[1:-1] + "," * (first + step < len(boxes))
