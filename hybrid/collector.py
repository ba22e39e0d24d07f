"""Keeps Python's garbage collector from making a solve late. A full collection cannot be interrupted."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_LARGE_HEAP = 2_000_000  # blocks, which a full collection or freeing takes some 0.2 s over
_NEVER = 2**31 - 1


@contextmanager
def postponing_collection() -> Iterator[list[object]]:
    """On a large heap, full collections wait until the end. One that is due at the start still runs.

    What is put in the list is then left for the next collection to free, since that takes long too.
    """
    thresholds: list[tuple[int, int, int]] = []
    leftovers: list[object] = []

    def postpone(phase: str, info: dict[str, int]) -> None:
        if phase == "stop" and info["generation"] and not thresholds and _is_heap_large():
            thresholds.append(gc.get_threshold())
            gc.set_threshold(*thresholds[0][:2], _NEVER)

    gc.callbacks.append(postpone)
    try:
        yield leftovers
    finally:
        gc.callbacks.remove(postpone)
        if thresholds:
            leftovers.append(leftovers)
            if thresholds[0][2] != _NEVER:  # else it is for another solve to restore them
                gc.set_threshold(*thresholds[0])


def _is_heap_large() -> bool:
    return sys.getallocatedblocks() > _LARGE_HEAP
