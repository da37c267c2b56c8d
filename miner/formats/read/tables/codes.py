"""Columns of repeated values, kept as small integers."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import count
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

_T = TypeVar("_T", bound=Hashable)


class Codes(Generic[_T]):
    """A growing column. `values` numbers the distinct ones in order of first appearance."""

    def __init__(self) -> None:
        self.values: defaultdict[_T, int] = defaultdict(count().__next__)
        self._parts: list[NDArray[np.int32]] = []

    def add(self, values: Iterable[_T]) -> NDArray[np.int32]:
        self._parts.append(np.fromiter(map(self.values.__getitem__, values), np.int32))
        return self._parts[-1]

    def array(self) -> NDArray[np.int32]:
        return np.concatenate(self._parts)
