"""Finding a column of lifecycle transitions by what it holds."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from miner.formats.read.lifecycle import COMPLETE, STANDARD, START, meaning
from miner.formats.read.reading import Account, quoted
from miner.formats.read.tables.codes import Coded, Codes
from miner.formats.read.tables.evidence import first_cases
from miner.formats.read.tables.headers import plain
from miner.formats.read.tables.rows import Events

_MOST_STAGES = 16
"""XES has thirteen transitions. A column with many more values holds something else."""

_MOST_TRIED = 16
"""Each column that is tried takes a byte for each row."""

_PAIRED = 0.75
"""The share of a case's activities that must both start and end. In running cases one does not."""


class Stages:
    """Collects a column that may hold transitions, to hold it against the cases."""

    def __init__(self, events: Events, index: int) -> None:
        self.columns, self._events = (index,), events
        self._name = events.table.header[index]
        self._codes, self._parts = Codes(), list[NDArray[np.uint8]]()

    @classmethod
    def suspected(cls, events: Events) -> list["Stages"]:
        """One for each column with a header or a word that hints at it, the headers first."""
        table, roles = events.table, events.columns
        free = [i for i in range(len(table.header)) if [i] not in roles and i not in roles.case]
        named = [i for i in free if "lifecycle" in plain(table.header[i])]
        words = ((i, set(table.filled(i))) for i in free if i not in named)
        found = [i for i, w in words if len(w) < _MOST_STAGES and START in map(meaning, w)]
        return [cls(events, index) for index in (named + found)[:_MOST_TRIED]]

    def add(self, cells: list[list[str]], numbers: Sequence[int]) -> None:
        if len(self._codes.texts) <= _MOST_STAGES:
            self._parts.append(self._codes.of(cells[0]).astype(np.uint8))

    def adopt(self, account: Account) -> bool:
        """Give the events these transitions, if the evidence is there."""
        if len(self._codes.texts) > _MOST_STAGES:
            return False
        events, stages = self._events, np.concatenate(self._parts, dtype=np.int32)
        words = {word.lower() for word in self._codes.texts[1:]}
        named = "lifecycle" in plain(self._name)
        if named and words and (words <= STANDARD or account.options.lifecycle):
            evidence = "its header, and its words"
        else:
            plainly = named or not words.isdisjoint(("start", "started"))
            paired, total = self._pairs(stages, only_started=plainly)
            evidence = f"an activity both starts and ends in its case {paired:,} of {total:,} times"
            if paired < max(2, _PAIRED * total):
                if {START, COMPLETE} <= set(map(meaning, words)):
                    account.pass_over("lifecycle column", self._name, evidence)
                return False
        if words - {COMPLETE}:
            account.notes.append(
                f"The column {quoted(self._name)} tells starts from ends, so it was taken as the "
                "lifecycle. --lifecycle-column names another, or none."
            )
        events.stages, events.stage_codes = stages, self._codes
        events.columns = events.columns._replace(lifecycle=list(self.columns))
        account.evidence["lifecycle column"] = evidence
        return True

    def _pairs(self, stages: Coded, *, only_started: bool) -> tuple[int, int]:
        """How many activities of cases end as often as they start, and how many there are.

        `only_started` leaves out the activities that start nowhere, which may take no time.
        """
        events, first = self._events, first_cases(self._events.cases)
        meanings = np.array([meaning(word) or "" for word in self._codes.texts])[stages[first]]
        activities = events.activities[first]
        if only_started:
            first[first] = timed = np.isin(activities, activities[meanings == START])
            meanings, activities = meanings[timed], activities[timed]
        pairs = events.cases[first].astype(np.int64) << 32 | activities
        groups = np.unique(pairs, return_inverse=True)[1]
        starts, ends, others = (
            np.bincount(groups, meanings == m) for m in (START, COMPLETE, "other")
        )
        paired = (starts > 0) & (ends <= starts) & (starts <= ends + others)
        # A start may end in a failure, but a column that never says complete is no lifecycle.
        return int(paired.sum() * ends.any()), int((starts + ends > 0).sum())
