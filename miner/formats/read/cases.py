"""The single cases behind a log's variants, with their ids and times."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, compress
from typing import TYPE_CHECKING, Any

import attrs

from rulekit.logs.log import Log

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MOST_LISTED = 50_000_000
"""A variant list of a few bytes can count more cases than memory could list."""


@attrs.frozen(eq=False)
class Cases:
    """The cases of a log, in the order in which the source first names them.

    Attributes:
        ids: Their ids as text, or None if the source has none.
        variant: For each case, the position of its trace in the log's `variants`.
        starts: Where each case's events begin in `times`, and then where the last ones end.
        times: For each event, the seconds since 1970 in UTC, or NaN. None if no event has a time.
    """

    ids: Sequence[str] | None
    variant: NDArray[np.int64]
    starts: NDArray[np.int64]
    times: NDArray[np.float64] | None


class Ledger:
    """Follows the cases from a reader through the filters. numpy is imported only if it is used."""

    def __init__(self) -> None:
        self.ids: list[str] = []
        self.times = array("d")
        self._traces: dict[tuple[Any, ...], int] = {}
        self._runs, self._counts = array("q"), array("q")

    def add(
        self, traces: Iterable[tuple[Any, ...]], which: Iterable[int] | None = None, count: int = 1
    ) -> None:
        """Take the next cases: `count` of each trace, or of those at the positions `which`.

        The reader extends `ids` and `times`.
        """
        known = self._traces
        numbers = [known.setdefault(trace, len(known)) for trace in traces]
        numbers = numbers if which is None else list(map(numbers.__getitem__, which))
        self._runs.extend(numbers)
        self._counts.extend([min(count, MOST_LISTED + 1)] * len(numbers))

    def rename(self, name: Callable[[Any], str | None]) -> None:
        """Give each event a name, and leave out those that get None."""
        import numpy as np

        named = [list(map(name, trace)) for trace in self._traces]
        kept = np.fromiter(map(bool, chain.from_iterable(named)), np.bool_)
        runs = np.asarray(self._runs)
        if self.times and not kept.all():
            firsts, sizes = _offsets(self._sizes())[runs], self._sizes()[runs]
            places = np.repeat(firsts - _offsets(sizes)[:-1], sizes)
            places += np.arange(len(places))
            self.times = array("d", np.asarray(self.times)[kept[places]].tobytes())
        known = self._traces = {}
        numbers = [known.setdefault(tuple(filter(None, names)), len(known)) for names in named]
        self._runs = array("q", np.array(numbers, np.int64)[runs].tobytes())

    def of(self, log: Log) -> Cases | None:
        """The cases whose trace is a variant of the log, unless they are too many to list."""
        import numpy as np

        if sum(self._counts) > MOST_LISTED:
            return None
        position = {trace: n for n, (trace, _) in enumerate(log.variants)}
        numbers = np.repeat(np.asarray(self._runs), np.asarray(self._counts))
        variant = np.array([position.get(trace, -1) for trace in self._traces], np.int64)[numbers]
        kept, sizes, times = variant >= 0, self._sizes()[numbers], np.asarray(self.times)
        if len(times) and not kept.all():
            times = times[np.repeat(kept, sizes)]
        return Cases(
            ids=list(compress(self.ids, kept.tolist())) if any(self.ids) else None,
            variant=variant[kept],
            starts=_offsets(sizes[kept]),
            times=None if np.isnan(times).all() else times,
        )

    def _sizes(self) -> NDArray[np.int64]:
        import numpy as np

        return np.fromiter(map(len, self._traces), np.int64)


def _offsets(sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    import numpy as np

    return np.concatenate([np.zeros(1, np.int64), np.cumsum(sizes)])
