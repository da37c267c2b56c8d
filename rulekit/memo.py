"""Remembering what was worked out about an immutable net or log."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

_V = TypeVar("_V")
_T = TypeVar("_T")


def memoised(compute: Callable[[_V], _T]) -> Callable[[_V], _T]:
    """Keep the result for as long as the argument lives."""
    key = f"{compute.__module__}.{compute.__qualname__}"

    @wraps(compute, updated=())
    def remembered(value: _V) -> _T:
        memo: dict[str, _T] = vars(value)
        if key not in memo:
            memo[key] = compute(value)
        return memo[key]

    return remembered
