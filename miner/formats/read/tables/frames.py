"""pandas and Polars frames, and Parquet files."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from miner.formats.read import limits
from miner.formats.read.files import File
from miner.formats.read.reading import Account, foreign_faults
from miner.formats.read.tables.table import BATCH, SAMPLE, Batch, Table, as_text

_UNREADABLE = "The Parquet file is damaged or cut off ({}). Download or export it again."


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


def parquet_table(file: File) -> Table:
    """The table in a Parquet file. Only the columns that are asked for are unpacked."""
    import polars as pl

    content = b"".join(file.blocks())
    with foreign_faults(_UNREADABLE):
        scan = pl.scan_parquet(content)
        header, height = scan.collect_schema().names(), scan.select(pl.len()).collect().item()

    def cells(index: int, rows: slice) -> list[str]:
        with foreign_faults(_UNREADABLE):
            return _polars(scan.select(pl.nth(index))[rows].collect().to_series())

    return _table(header, height, cells, 8 * BATCH)


def _table(
    header: Sequence[object],
    height: int,
    cells: Callable[[int, slice], list[str]],
    step: int = BATCH,
) -> Table:
    limits.ROWS.check(height)

    def batches(indices: Sequence[int]) -> Iterator[Batch]:
        for start in range(0, height, step):
            rows = slice(start, min(start + step, height))
            yield Batch(range(rows.start + 1, rows.stop + 1), [cells(i, rows) for i in indices])

    names = [str(name).strip() for name in header]
    return Table(names, lambda index: cells(index, slice(0, SAMPLE)), batches)


def _polars(column: Any) -> list[str]:
    import polars as pl

    if column.dtype == pl.Datetime:
        return _instants(column.to_numpy())
    if column.dtype == pl.Duration:
        column = column.to_physical()
    return list(map(as_text, column.to_list()))


def _pandas(column: Any) -> list[str]:
    if column.dtype.kind == "M" and hasattr(column.dt, "tz_convert"):
        naive = column.dt.tz_convert(None) if getattr(column.dtype, "tz", None) else column
        if isinstance(naive.dtype, np.dtype):
            return _instants(naive.to_numpy())
    if column.dtype.kind == "m":
        column = column.dt.total_seconds()
    values = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if missing else as_text(value) for value, missing in values]


def _instants(values: Any) -> list[str]:
    texts = np.datetime_as_string(values, unit="auto").tolist()
    return ["" if text == "NaT" else text for text in texts]
