"""Keeps Python's garbage collector from making a solve late. A full collection cannot be interrupted."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_LARGE_HEAP = 1_500_000  # blocks, which a full collection or freeing takes some 0.2 s over
_MOST_GROWTH = 1.25  # as in Python's own rule
_YOUNG_OBJECTS = 200_000  # a collection of these takes some 50 ms
_NEVER = 2**31 - 1

_first_size: dict[int, int] = {}  # of the heap at a solve's start, since that many full collections


@contextmanager
def without_collection() -> Iterator[None]:
    """For work that makes millions of objects and few garbage cycles. Searching for some takes a third of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """A solve makes and drops a few objects for each variable all the time. Each batch would set off a collection."""
    usual = gc.get_threshold()[0]
    if is_raised := 0 < usual < _YOUNG_OBJECTS:
        gc.set_threshold(_YOUNG_OBJECTS)
    try:
        yield
    finally:
        if is_raised:
            gc.set_threshold(usual)


@contextmanager
def postponing_collection() -> Iterator[list[object]]:
    """On a large heap, full collections wait until the end.

    What is put in the list is then left for the next collection to free, since that takes long too.
    """
    thresholds: list[tuple[int, int, int]] = []
    leftovers: list[object] = []

    def postpone() -> None:
        if not thresholds and sys.getallocatedblocks() > _LARGE_HEAP:
            thresholds.append(gc.get_threshold())
            gc.set_threshold(*thresholds[0][:2], _NEVER)

    def after_collection(phase: str, info: dict[str, int]) -> None:
        if phase == "stop" and info["generation"]:
            postpone()

    postpone()
    gc.callbacks.append(after_collection)
    try:
        if thresholds and gc.isenabled():
            _catch_up()
        yield leftovers
    finally:
        gc.callbacks.remove(after_collection)
        if thresholds:
            leftovers.append(leftovers)
            if thresholds[0][2] != _NEVER:  # else it is for another solve to restore them
                gc.set_threshold(gc.get_threshold()[0], *thresholds[0][1:])


def _catch_up() -> None:
    """Solves that follow each other closely would never give the collector its turn."""
    count, size = gc.get_stats()[-1]["collections"], sys.getallocatedblocks()
    first = _first_size.get(count, size)
    if size > _MOST_GROWTH * first:
        gc.collect()
        count, first = count + 1, sys.getallocatedblocks()
    _first_size.clear()
    _first_size[count] = first
