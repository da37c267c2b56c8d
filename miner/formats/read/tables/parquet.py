"""Parquet files, streamed. Only the columns that are asked for are unpacked."""

import io
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from miner.formats.read import limits
from miner.formats.read.files import File
from miner.formats.read.reading import foreign_faults
from miner.formats.read.tables.table import BATCH, SAMPLE, Batch, Table, as_text, instants_as_text

_UNREADABLE = "The Parquet file is damaged or cut off ({}). Download or export it again."


def parquet_table(file: File) -> Table:
    """The table in a Parquet file. Its rows are numbered from 1."""
    from pyarrow.parquet import ParquetFile

    stream = io.BytesIO(b"".join(file.blocks())) if file.packing else file.stream
    with foreign_faults(_UNREADABLE):
        source = ParquetFile(stream)
        names = source.schema_arrow.names
    limits.ROWS.check(source.metadata.num_rows)

    def batches(indices: Sequence[int], size: int = BATCH) -> Iterator[Batch]:
        wanted, done = [names[index] for index in indices], 0
        with foreign_faults(_UNREADABLE):
            parts = source.iter_batches(size, columns=sorted(set(wanted)), use_threads=False)
        while True:
            with foreign_faults(_UNREADABLE):
                part = next(parts, None)
                if part is None:
                    return
                columns = [_cells(part.column(name)) for name in wanted]
            yield Batch(range(done + 1, done + len(part) + 1), columns)
            done += len(part)

    @cache
    def sample(index: int) -> list[str]:
        return next((batch.columns[0] for batch in batches([index], SAMPLE)), [])

    return Table([name.strip() for name in names], sample, batches)


def _cells(column: Any) -> list[str]:
    from pyarrow import types

    if types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if types.is_timestamp(column.type):
        return instants_as_text(column.to_numpy(zero_copy_only=False))
    if types.is_duration(column.type):
        column = column.cast("int64")
    return list(map(as_text, column.to_pylist()))
