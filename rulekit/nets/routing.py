"""A free-choice net as a table of what may follow what, with its plain silent steps left out.

A silent transition from one place to one other only routes a token. All other transitions are the
*core*. An *entry* is an output arc of a core transition. An *exit* is where a token leaves the
routing: a core transition with one input, or an input place of a join. Each entry has a *row*,
the exits that its token can reach, as a bit set. The core and the rows determine the language.

Entries and exits go by number. A rule needs no bit set: it asks in words, and says which pairs
of an entry and an exit to allow or to forbid.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property, lru_cache

from rulekit.memo import memoised
from rulekit.nets.algebra import transition_span
from rulekit.nets.net import Net, Wiring, fresh_names, rebuilt

Entry = tuple[str, str]
"""A core transition and one of its output places."""
Pair = tuple[int, int]
"""The numbers of an entry and an exit."""
NamedPair = tuple[str, str, str]
"""A pair as a match holds it: the entry's transition and place, and the exit."""
Thread = int
"""Entries and exits between which a silent transition would be sound, as a bit set of the exits."""


@lru_cache(maxsize=1 << 14)
def members(row: int) -> tuple[int, ...]:
    """The positions of the members of a bit set."""
    return tuple(i for i, digit in enumerate(reversed(bin(row))) if digit == "1")


class Routing:
    """The routing table of a sound free-choice net."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self.core: dict[str, Wiring] = {}
        self._steps: dict[tuple[str, str], str] = {}
        self.entries: list[Entry] = []
        homes: dict[str, str] = {}
        frame = (net.start, net.end)
        for t in sorted(net.transitions):
            label, pre, post = wiring = net.wiring[t]
            if label is None and len(pre) == 1 == len(post) and t not in frame:
                self._steps[pre[0], post[0]] = t
                continue
            self.core[t] = wiring
            self.entries += [(t, p) for p in post if p != net.sink]
            if pre != (net.source,):
                homes.update({t: pre[0]} if len(pre) == 1 else zip(pre, pre, strict=True))
        self.exits, self.homes = list(homes), list(homes.values())
        self.exit_number = {name: i for i, name in enumerate(self.exits)}
        self.entry_number = {entry: i for i, entry in enumerate(self.entries)}
        self.rows = self._closure()

    # In words

    def entries_of(self, t: str) -> list[int]:
        """Where a core transition puts its tokens."""
        return self.ports[t][1]

    def exits_of(self, t: str) -> tuple[int, ...]:
        """Where a core transition takes its tokens."""
        return members(self.ports[t][0])

    def allows(self, entry: int, x: int) -> bool:
        """Whether the entry's token can reach the exit."""
        return self.rows[entry] >> x & 1 == 1

    def exits_after(self, entry: int) -> tuple[int, ...]:
        """The exits that the entry's token can reach."""
        return members(self.rows[entry])

    def entries_before(self, x: int) -> list[int]:
        """The entries whose token can reach the exit."""
        return self._columns[x]

    def thread_of(self, entry: int) -> Thread:
        return self.threads[entry]

    def in_one_thread(self, entry: int, x: int) -> bool:
        """Whether the net stays sound if the pair is allowed."""
        return self.threads[entry] >> x & 1 == 1

    def entries_in(self, thread: Thread) -> list[int]:
        return [i for i, own in enumerate(self.threads) if own == thread]

    def exits_in(self, thread: Thread) -> tuple[int, ...]:
        return members(thread)

    def later(self, t: str) -> list[str]:
        """The core transitions that may take a token of this one."""
        exits = (x for entry in self.entries_of(t) for x in self.exits_after(entry))
        return [u for x in exits for u in self.takers[x]]

    def earlier(self, t: str) -> list[str]:
        return [self.entries[i][0] for x in self.exits_of(t) for i in self.entries_before(x)]

    def border(self, group: Collection[str]) -> tuple[list[Pair], list[Pair]]:
        """The ways into some core transitions from the others, and the ways out."""
        inside = 0
        for t in group:
            inside |= self.ports[t][0]
        ways: tuple[list[Pair], list[Pair]] = [], []
        for entry, (t, _) in enumerate(self.entries):
            leaves = t in group
            ways[leaves].extend(
                [(entry, x) for x in members(self.rows[entry] & (~inside if leaves else inside))]
            )
        return ways

    def ways_back(self, group: Collection[str]) -> list[Pair]:
        """The ways from where a token can leave some core transitions to where it can enter."""
        inward, outward = self.border(group)
        first, last = sorted({x for _, x in inward}), sorted({entry for entry, _ in outward})
        return [(entry, x) for entry in last for x in first if self.allows(entry, x)]

    def named(self, pairs: Iterable[Pair]) -> tuple[NamedPair, ...]:
        """The pairs by name, which unlike their numbers stay the same when the net grows."""
        return tuple([(*self.entries[entry], self.exits[x]) for entry, x in pairs])

    def numbered(self, pairs: Iterable[NamedPair]) -> list[Pair]:
        return [(self.entry_number[t, p], self.exit_number[name]) for t, p, name in pairs]

    def rerouted(self, allow: Iterable[Pair] = (), forbid: Iterable[Pair] = ()) -> Net:
        """The net with these changes, and its silent steps built anew."""
        return self.build(self._changed(allow, forbid))

    def stays_connected(self, allow: Iterable[Pair], forbid: Iterable[Pair]) -> bool:
        """Whether these changes leave every node on a path from the source to the sink."""
        rows, links = self._changed(allow, forbid), []
        for exits, entries in self.ports.values():
            onward = 0
            for i in entries:
                if not rows[i]:
                    return False
                onward |= rows[i]
            links.append((exits, onward))
        every = (1 << len(self.exits)) - 1
        return _spread(links) == every == _spread([(onward, exits) for exits, onward in links])

    # In bit sets

    def _changed(self, allow: Iterable[Pair], forbid: Iterable[Pair]) -> list[int]:
        rows = self.rows.copy()
        for entry, x in allow:
            rows[entry] |= 1 << x
        for entry, x in forbid:
            rows[entry] &= ~(1 << x)
        return rows

    @cached_property
    def _columns(self) -> list[list[int]]:
        columns: list[list[int]] = [[] for _ in self.exits]
        for entry, row in enumerate(self.rows):
            for x in members(row):
                columns[x].append(entry)
        return columns

    def _closure(self) -> list[int]:
        row = dict.fromkeys(self.net.places, 0)
        for i, home in enumerate(self.homes):
            row[home] |= 1 << i
        grown = True
        while grown:
            grown = False
            for before, after in self._steps:
                if row[after] & ~row[before]:
                    row[before] |= row[after]
                    grown = True
        return [row[p] for _, p in self.entries]

    @cached_property
    def threads(self) -> list[Thread]:
        """For each entry, the exits that a silent transition from it could soundly lead to."""
        span, by_weight = transition_span(self.net), dict[int, int]()
        for i, home in enumerate(self.homes):
            weight = span.weight([home])
            by_weight[weight] = by_weight.get(weight, 0) | 1 << i
        return [by_weight[span.weight([p])] for _, p in self.entries]

    @cached_property
    def ports(self) -> dict[str, tuple[int, list[int]]]:
        """For each core transition, its exits as a bit set, and its entries."""
        ports = {}
        for t, (_, pre, post) in self.core.items():
            exits = [] if pre == (self.net.source,) else [t] if len(pre) == 1 else pre
            entries = [self.entry_number[t, p] for p in post if p != self.net.sink]
            ports[t] = sum(1 << self.exit_number[name] for name in exits), entries
        return ports

    @cached_property
    def takers(self) -> list[list[str]]:
        """For each exit, the core transitions that take its token."""
        takers: list[list[str]] = [[] for _ in self.exits]
        for t, (exits, _) in self.ports.items():
            for x in members(exits):
                takers[x].append(t)
        return takers

    def build(self, rows: Sequence[int]) -> Net:
        """The net with these rows, and few places and silent transitions between its core.

        There is a place for each distinct row and, for each exit, one for what all rows with that
        exit have in common. Silent transitions lead from each place to the largest ones within it.
        """
        common = [-1] * len(self.exits)
        for row in set(rows):
            for i in members(row):
                common[i] &= row
        name, fed = {}, [p for _, p in self.entries]
        for i, exit in enumerate(self.exits):
            if exit not in self.core:
                common[i], name[1 << i] = 1 << i, exit
        taken, own = set(name.values()), dict.fromkeys(rows, 0)
        places = fresh_names(self.net, "p")
        for i, row in enumerate(common):
            own[row] = own.get(row, 0) | 1 << i
        for row, old in (*zip(common, self.homes, strict=True), *zip(rows, fed, strict=True)):
            if row not in name:
                name[row] = next(places) if old in taken else old
                taken.add(old)

        wiring, number = {}, self.exit_number
        for t, (label, pre, post) in self.core.items():
            entries = self.ports[t][1]
            if t in number:
                pre = (name[common[number[t]]],)
            if len(entries) == 1:
                post = (name[rows[entries[0]]],)
            elif entries:
                post = tuple(sorted([name[rows[i]] for i in entries]))
            wiring[t] = label, pre, post
        transitions = fresh_names(self.net, "t")
        largest = sorted(own, key=int.bit_count, reverse=True)
        for i, row in enumerate(largest):
            if lacking := row ^ own[row]:
                for part in [r for r in largest[i + 1 :] if r | row == row]:
                    if part & lacking:
                        lacking &= ~part
                        t = self._steps.get((name[row], name[part])) or next(transitions)
                        wiring[t] = None, (name[row],), (name[part],)
        net = rebuilt(self.net, wiring)
        _simpler(net).append(None)
        return net


def _spread(links: list[tuple[int, int]]) -> int:
    """All that links (from, to) reach, beginning with those that come from nowhere."""
    reached = 0
    while True:
        waiting = []
        for link in links:
            if link[0] & reached or not link[0]:
                reached |= link[1]
            else:
                waiting.append(link)
        if len(waiting) in (0, len(links)):
            return reached
        links = waiting[::-1]


@memoised
def routing(net: Net) -> Routing:
    return Routing(net)


@memoised
def _simpler(net: Net) -> list[Net | None]:
    """The net built anew, once that is known, or None if it has just been built."""
    return []


def simplest(net: Net) -> Net:
    """The net with its silent steps built anew."""
    if not (known := _simpler(net)):
        known.append(routing(net).rerouted())
    return known[0] or net
