"""Finding a column of lifecycle transitions by what it holds, whatever its header."""

import numpy as np

from miner.formats.read.lifecycle import COMPLETE, START, meaning
from miner.formats.read.reading import Account, quoted
from miner.formats.read.tables.codes import Codes
from miner.formats.read.tables.headers import plain
from miner.formats.read.tables.rows import Events, Mask

_MOST_STAGES = 16
"""XES has thirteen transitions. A column with many more values holds something else."""

_ENDED = 0.75
"""The share of the started activities that must end too. In running cases the last one does not."""


def find_stages(events: Events, account: Account) -> None:
    """Give the events their transitions, if a free column turns out to hold them."""
    table = events.table
    free = [i for i in range(len(table.header)) if i not in events.columns.taken]
    for index in filter(lambda i: _may_hold_stages(table.filled(i)), free):
        codes = Codes()
        stages = np.concatenate([codes.of(batch.columns[0]) for batch in events.again([index])])
        meanings = np.array([meaning(text) or "" for text in codes.texts[: _MOST_STAGES + 1]])
        if len(codes.texts) > _MOST_STAGES:
            continue
        named = "lifecycle" in plain(table.header[index]) and all(meanings[1:])
        starts, ends = ((meanings == stage)[stages] for stage in (START, COMPLETE))
        if named or _come_in_pairs(events, starts, ends):
            events.stages, events.stage_codes = stages, codes
            events.columns = events.columns._replace(lifecycle=[index])
            account.notes.append(
                f"The column {quoted(table.header[index])} tells starts from ends, so it was taken "
                "as the lifecycle. --lifecycle-column names another, or none."
            )
            return


def _may_hold_stages(cells: list[str]) -> bool:
    words = set(cells)
    meanings = set(map(meaning, words)) if len(words) < _MOST_STAGES else set()
    # A status that is "done" throughout would cost a pass through the table, and tell nothing.
    return START in meanings or {COMPLETE, "other"} <= meanings


def _come_in_pairs(events: Events, starts: Mask, ends: Mask) -> bool:
    """Whether an activity that starts in a case also ends there. A status column fails this."""
    started, ended = (
        np.unique(events.cases[rows].astype(np.int64) << 32 | events.activities[rows])
        for rows in (starts, ends)
    )
    return len(started) > 0 and bool(np.isin(started, ended).mean() >= _ENDED)
