"""Logs with one row per event. Every source becomes a `Table` of text, and is then read alike."""

from collections import Counter
from typing import Any

from miner.formats.read.files import File
from miner.formats.read.reading import Account
from miner.formats.read.tables.cases import traces_of
from miner.formats.read.tables.delimited import open_delimited
from miner.formats.read.tables.frames import frame_table
from miner.formats.read.tables.parquet import parquet_table
from miner.formats.read.tables.workbook import workbook_table
from rulekit.logs.log import Trace


def read_table(kind: str, file: File, account: Account) -> Counter[Trace]:
    """The traces of a file of the kind "table", "xlsx" or "parquet"."""
    if kind == "table":
        with open_delimited(file, account) as table:
            return traces_of(table, account)
    account.ignore("encoding", because="the file is not text")
    table = workbook_table(file, account) if kind == "xlsx" else parquet_table(file)
    return traces_of(table, account)


def read_frame(frame: Any, account: Account) -> Counter[Trace]:
    """The traces of a pandas or Polars frame."""
    return traces_of(frame_table(frame, account), account)
