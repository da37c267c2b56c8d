"""pandas and Polars frames."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from miner.formats.read import limits
from miner.formats.read.reading import Account
from miner.formats.read.tables.table import BATCH, SAMPLE, Batch, Table, as_text, instants_as_text


def frame_table(frame: Any, account: Account) -> Table:
    """The table in a frame. Its rows are numbered from 1."""
    library = "pandas" if hasattr(frame, "iloc") else "Polars"
    account.understood["format"] = f"{library} frame"
    if library == "Polars":
        frame = frame.lazy().collect()
        return _table(frame.columns, len(frame), lambda i, rows: _polars(frame.to_series(i)[rows]))
    if levels := [name for name in frame.index.names if name and name not in frame.columns]:
        frame = frame.reset_index(levels)
    return _table(frame.columns, len(frame), lambda i, rows: _pandas(frame.iloc[rows, i]))


def _table(
    header: Sequence[object], height: int, cells: Callable[[int, slice], list[str]]
) -> Table:
    limits.ROWS.check(height)

    def batches(indices: Sequence[int]) -> Iterator[Batch]:
        for start in range(0, height, BATCH):
            rows = slice(start, min(start + BATCH, height))
            yield Batch(range(rows.start + 1, rows.stop + 1), [cells(i, rows) for i in indices])

    names = [str(name).strip() for name in header]
    return Table(names, cache(lambda index: cells(index, slice(0, SAMPLE))), batches)


def _polars(column: Any) -> list[str]:
    kind = column.dtype.base_type().__name__
    if kind == "Datetime":
        return instants_as_text(column.to_numpy())
    if kind == "Duration":
        column = column.to_physical()
    return list(map(as_text, column.to_list()))


def _pandas(column: Any) -> list[str]:
    if column.dtype.kind == "M" and hasattr(column.dt, "tz_convert"):
        naive = column.dt.tz_convert(None) if getattr(column.dtype, "tz", None) else column
        if isinstance(naive.dtype, np.dtype):
            return instants_as_text(naive.to_numpy())
    if column.dtype.kind == "m":
        column = column.dt.total_seconds()
    values = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if missing else as_text(value) for value, missing in values]
