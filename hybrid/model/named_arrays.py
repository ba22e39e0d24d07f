"""The arrays that a model has declared."""

from collections.abc import Iterator, Mapping
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from .array import Array, flatten
from .expression import Variable


class NamedArrays(Mapping[str, Array]):
    """Keeps the variables of each, and the array itself only while someone else does.

    A variable points to its model, and Python's collector cannot follow a cycle through a NumPy array.
    """

    def __init__(self) -> None:
        self._declared: dict[str, tuple[tuple[int, ...], list[Variable]]] = {}
        self._alive: WeakValueDictionary[str, Array] = WeakValueDictionary()

    def __setitem__(self, name: str, array: Array) -> None:
        self._declared[name] = array.shape, list(flatten(array))
        self._alive[name] = array

    def __getitem__(self, name: str) -> Array:
        if (array := self._alive.get(name)) is None:
            shape, variables = self._declared[name]
            self._alive[name] = array = np.fromiter(variables, object, len(variables)).reshape(shape).view(Array)
            array.flags.writeable = False
        return array

    def __contains__(self, name: object) -> bool:
        return name in self._declared

    def __iter__(self) -> Iterator[str]:
        return iter(self._declared)

    def __len__(self) -> int:
        return len(self._declared)

    def __reduce__(self) -> tuple[Any, ...]:
        return NamedArrays, (), {"_declared": self._declared}
