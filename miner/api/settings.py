"""The options of a search that are not part of its spec."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import attrs

from strategies.parameters import number


@attrs.frozen(kw_only=True)
class Settings:
    """How a search is run. None of these changes the result, but the seed and a time limit."""

    time_limit: float | None = number(None)
    jobs: int | None = number(None, 1, 1024, whole=True)
    seed: int = number(0, float("-inf"), whole=True)
    executor: Executor | None = None
    progress: Callable[[str], None] | None = None


def split(options: dict[str, Any], kind: type[Any]) -> Any:
    """Take the options that are fields of an attrs class out of the dictionary."""
    return kind(**{name: options.pop(name) for name in attrs.fields_dict(kind) if name in options})
