"""Choosing the time column: by its header, or else by the evidence of the rows."""

from collections.abc import Sequence
from itertools import groupby

from miner.formats.read.reading import Account
from miner.formats.read.tables import evidence
from miner.formats.read.tables.candidates import Candidate, Candidates
from miner.formats.read.tables.contents import Content, is_brief
from miner.formats.read.tables.counters import Counters
from miner.formats.read.tables.headers import has_role, is_word, rivalry, wished
from miner.formats.read.tables.rows import Events, Mask
from miner.formats.read.tables.sequence import Sorted
from miner.formats.read.tables.times import GapError
from miner.formats.read.tables.timestamps import Keys, Timestamp, Timestamps
from rulekit.errors import InputError

_MOST_TRIED = 12
"""Each time that is tried costs a pass through the table."""

_HEADER, _IN_ORDER = "its header", "the rows stand in its order"
_CONSTANT, _GAPS = "it is the same throughout each case", "some rows have no time in it"


class Timing:
    """Reads the likeliest time along with the events, and others only if the cases refute it."""

    def __init__(self, events: Events, account: Account) -> None:
        self._events, self._header = events, events.table.header
        self._form, wish = account.options.timestamp_format, account.options.timestamp
        candidates = Candidates(events.table, events.columns.taken)
        self.content, self.every = candidates.content, candidates.ranked()
        if wish is None:
            self._ranked = self.every
        elif is_word(self._header, wish, "none"):
            self._ranked = []
        else:
            self._ranked = [Candidate(0, False, tuple(wished(self._header, "timestamp", wish)))]
        self.columns: Timestamp = self._ranked[0].columns if self._ranked else ()
        self._first = Timestamps(events.table, self.columns, self._form) if self.columns else None
        self._fault: InputError | None = None
        self._is_sure = len(self._ranked) == 1 and not self._ranked[0].is_guess

    def add(self, cells: list[list[str]], numbers: Sequence[int]) -> None:
        """Take the next cells of `columns`."""
        if self._first and not self._fault:
            try:
                self._first.add(cells, numbers)
            except InputError as error:
                if self._is_sure:
                    raise
                self._fault = error

    def chosen(self, keep: Mask | None, account: Account) -> list[Timestamps]:
        """The best time that the rows bear out, or several of equal right, or none."""
        found: list[tuple[Timestamps, str]] = []
        refuted: dict[Candidate, str] = {}
        for _, rivals in groupby(self._ranked[:_MOST_TRIED], Candidate.standing):
            for time in [] if found else rivals:
                stamps, why = self._judge(time, keep, refuted)
                if stamps is None:
                    refuted[time] = why
                elif why == _IN_ORDER:
                    found = [(stamps, why)]
                    break
                else:
                    found.append((stamps, why))
        if not found and (named := [time for time in refuted if not time.is_guess]):
            best = min(named, key=lambda time: refuted[time] == _GAPS)
            found = [(self._read(best.columns), _HEADER)]
            del refuted[best]
        if not found and len(self._ranked) > _MOST_TRIED:
            raise rivalry(list(map(self._name, self._ranked)), "timestamp")
        for time, why in refuted.items():
            if not (found and time.is_guess and why == _CONSTANT):
                account.pass_over("timestamp", self._name(time), why)
        account.evidence["timestamp"] = found[0][1] if found else "no column holds an event's time"
        return [stamps for stamps, _ in found]

    def _judge(
        self, time: Candidate, keep: Mask | None, refuted: dict[Candidate, str]
    ) -> tuple[Timestamps | None, str]:
        """The time, unless the rows refute it, and the reason."""
        try:
            stamps = self._read(time.columns)
        except InputError as error:
            if self._may_lack(time, error):
                return None, _GAPS
            raise
        if self._is_sure:
            return stamps, _HEADER
        readings = list(stamps.readings(Account()).values())
        if not evidence.varies(readings[0], self._events.cases):
            return None, _CONSTANT
        if not time.is_guess:
            return stamps, _HEADER
        wary = self._is("last edit", time) or any(map(self._is_day, refuted))
        rows = evidence.witnesses(self._events, keep)
        fits, why = max(self._weigh(time, keys, rows, wary=wary) for keys in readings)
        return stamps if fits else None, why

    def _weigh(self, time: Candidate, keys: Keys, rows: Sorted, *, wary: bool) -> tuple[bool, str]:
        """Hold a guess against the order without it. If `wary`, it must do clearly better."""
        events, order, content = self._events, rows.refined(keys), self.content(time.columns[0])
        rises, falls = rows.trend(keys, rows.steps)
        if not falls:
            return True, _IN_ORDER
        if counted := Counters(events, self.every, self.content).numbering(rows):
            fits = not counted.trend(keys, counted.steps)[1]
            return fits, f"it runs {'with' if fits else 'against'} the numbers of the steps"
        coarse = content in (Content.DATE, Content.NUMBER) and len(time.columns) == 1
        coarse |= is_brief(events.table.times(time.columns[-1]))
        if (coarse or wary) and evidence.is_code(keys, rows, events.activities):
            return False, evidence.CODE
        if not rises and falls >= evidence.BEYOND_CHANCE:
            return True, _IN_ORDER
        if time.date:
            rows = rows.refined(next(iter(self._read(time.date).readings(Account()).values())))
            wary |= evidence.nearly_all(*rows.directions())
        own, plain = (evidence.surprise(o, events.activities) for o in (order, rows))
        # Rows that mostly run with a time have an order of their own, and get the benefit.
        margin = 1 if rises >= 3 * falls else evidence.CLEARLY
        if wary:
            fits = own * evidence.CLEARLY + evidence.BEYOND_CHANCE <= plain
        else:
            fits = own <= margin * plain or evidence.is_by_activity(rows, events)
        if not fits:
            return False, "it would reorder the rows, and too little speaks for that"
        return True, "it holds times, and the rows' own order is no more regular"

    def _may_lack(self, time: Candidate, error: InputError) -> bool:
        """Whether an unreadable cell says that this is not the time, instead of being a fault."""
        if time.is_guess:
            return isinstance(error, GapError) or not all(t.is_guess for t in self._ranked)
        interval = self._is("end", time) or any(self._is("start", t) for t in self._ranked)
        unused = not self._events.table.filled(time.columns[0])
        return isinstance(error, GapError) and (interval or unused)

    def _is_day(self, time: Candidate) -> bool:
        """Whether this may be the day of the events, even if it is the same throughout a case."""
        other = time.is_guess or self._is("start", time) or self._is("end", time)
        return self.content(time.columns[0]) == Content.DATE and not other

    def _read(self, time: Timestamp) -> Timestamps:
        if self._first and time == self.columns:
            if self._fault:
                raise self._fault
            return self._first
        stamps = Timestamps(self._events.table, time, self._form)
        for numbers, cells in self._events.again(time):
            stamps.add(cells, numbers)
        return stamps

    def _is(self, role: str, time: Candidate) -> bool:
        return any(has_role(self._header[i], role) for i in time.columns)

    def _name(self, time: Candidate) -> str:
        return ",".join(self._header[i] for i in time.columns)
