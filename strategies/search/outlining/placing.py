"""The places for an activity that an outline's alignments point to."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rulekit.nets.routing import bits
from rulekit.outlines.coder import Traced
from rulekit.outlines.compose import gather, pieces_of, put_back, reaches, replace
from rulekit.outlines.edits import Step, connects, lone, ordered, skippable, woven
from rulekit.outlines.kernels.count import UNEXPLAINED
from rulekit.outlines.outline import END, Flow

_FLOWS = 4
"""How many flows an activity is tried in, and beside parts of."""
_GROUPS = (1, 2, 3, 4, 5, 6, 8, 11, 15)
"""The sizes of the groups to run beside, of the parts that the activity mixes with most."""
_ALONE = 3
"""The parts that are also tried one by one: in a loop, the activity is on both sides of several."""
_SURROUNDINGS = 2
"""The commonest of them in each flow, that an activity may get a leaf of its own for."""
_SOME = 2.5
"""Fewer cases than this pay for no step, unless they are a good share of the activity's."""
_STRAY = 0.15
"""Up to this share of the evidence for an order may contradict it."""
_NOISE = 0.02
"""Noise alone seldom puts a larger share of an activity's events in one place."""
_SELDOM = 0.05
"""A smaller share of its events says nothing about an activity's order."""
_FEWER, _MORE = 0.95, 1.1
"""With so many events for each visit of a group, an activity beside it is optional, or repeats."""


class Sightings:
    """Where the tokens of one flow were, when the activity happened."""

    def __init__(self) -> None:
        self.steps: dict[Step, tuple[float, float]] = {}
        """For each step of a token, its cases without the activity on the way, and with it."""
        self.after: dict[int, float] = defaultdict(float)
        self.before: dict[int, float] = defaultdict(float)
        self.within: dict[int, float] = defaultdict(float)
        self.once = self.again = 0.0

    @property
    def reach(self) -> float:
        return self.once + self.again + sum(self.within.values())


class Placing:
    """Proposes outlines that explain the events of an activity which the traced one does not."""

    def __init__(self, traced: Traced, activity: int) -> None:
        self._root, self._activity = traced.outline, activity
        cases, flows = traced.cases, traced.outline.flows
        own = (cases.events == activity) & (traced.births == UNEXPLAINED)
        self._total = float(cases.event_weights[own].sum())
        counted = np.concatenate([[0], np.cumsum(own)])
        flow, origin, target, birth, death, _ = traced.passages.T
        times, weights = counted[death] - counted[birth + 1], cases.event_weights[death]
        keys, index = np.unique(
            flow.astype(np.int64) << 32 | origin << 16 | target, return_inverse=True
        )
        sums = [
            np.bincount(index, weights * part).tolist() for part in (times == 0, times > 0, times)
        ]
        self._seen = [Sightings() for _ in flows]
        self._after: dict[int, float] = defaultdict(float)
        self._before: dict[int, float] = defaultdict(float)
        for key, plain, once, events in zip(keys.tolist(), *sums, strict=True):
            seen, parts, i, j = (
                self._seen[key >> 32],
                flows[key >> 32][1].parts,
                key >> 16 & 0xFFFF,
                key & 0xFFFF,
            )
            seen.steps[i, j] = plain, once
            if once:
                seen.after[i] += once
                seen.before[j] += once
                seen.once, seen.again = seen.once + once, seen.again + events - once
                for slot, side in ((i, self._after), (j, self._before)):
                    if slot and isinstance(part := parts[slot - 1], int):
                        side[part] += once
        number = {path: g for g, (path, _) in enumerate(flows)}
        for (path, _), seen in zip(flows[:0:-1], self._seen[:0:-1], strict=True):
            above = self._seen[number[path[:-1]]].within
            above[path[-1][0]] = max(above[path[-1][0]], min(seen.reach, self._total))

    def outlines(self) -> Iterator[Flow]:
        yield from self.within()
        yield from self.beside()

    def within(self) -> Iterator[Flow]:
        """The activity in one of the flows. There is always such a place."""
        flows, seen = self._root.flows, self._seen
        passing = sorted(range(len(flows)), key=lambda g: -seen[g].once - seen[g].again)
        most = seen[passing[0]].once + seen[passing[0]].again
        for g in [g for g in passing if seen[g].once + seen[g].again > most / 2][: 2 * _FLOWS]:
            for new in self._woven(flows[g][1], seen[g]):
                yield replace(self._root, flows[g][0], new)

    def partly(self) -> Iterator[Flow]:
        """The activity in just one of the surroundings that it has in some flow."""
        for (path, flow), seen in zip(self._root.flows, self._seen, strict=True):
            least = max(_SOME, _STRAY / 3 * self._total)
            steps = {step: own for step, own in seen.steps.items() if own[1] >= least}
            for first in sorted(steps, key=lambda step: -steps[step][1])[:_SURROUNDINGS]:
                after = sum({1 << i for i, j in steps if j == first[1]})
                before = sum({1 << j for i, j in steps if i == first[0]})
                own = [(i, j) for i, j in steps if after >> i & 1 and before >> j & 1]
                plain, once = np.sum([steps[step] for step in own], 0)
                if once < (1 - _STRAY) * self._total and (not path or plain < once):
                    bridged = [s for s in own if steps[s][0] <= _STRAY * steps[s][1]]
                    new = woven(flow, self._activity, after, before, bridged)
                    yield replace(self._root, path, new)

    def beside(self) -> Iterator[Flow]:
        """The activity in a new branch, beside some parts of a flow."""
        flows, seen = self._root.flows, self._seen
        around = [g for g in range(len(flows)) if seen[g].reach > self._total / 2]
        for g in around[: 2 * _FLOWS]:
            for group in self._groups(flows[g][1], seen[g]):
                for new in self._beside(flows[g][1], seen[g], group):
                    yield replace(self._root, flows[g][0], new)

    def _woven(self, flow: Flow, seen: Sightings) -> Iterator[Flow]:
        strongest = min(max(seen.after.values()), max(seen.before.values()))
        for least in (min(_SOME, _STRAY * strongest), 2 * _STRAY * strongest):
            after = sum([1 << i for i, weight in seen.after.items() if weight >= least])
            before = sum([1 << j for j, weight in seen.before.items() if weight >= least])
            bridged = [
                (i, j)
                for i in bits(after)
                for j in bits(before & flow.rows[i])
                for plain, once in [seen.steps.get((i, j), (0.0, 0.0))]
                if plain <= min(_STRAY * once, max(least, _NOISE * once))
            ]
            repeats = (seen.again >= least) << len(flow.rows)
            yield woven(flow, self._activity, after, before | repeats, bridged)

    def _groups(self, flow: Flow, seen: Sightings) -> list[int]:
        """Bit sets of the slots that the activity is seen on both sides of, or within."""
        mixes = {
            slot: min(seen.after.get(slot, 0), seen.before.get(slot, 0)) + seen.within.get(slot, 0)
            for slot in range(1, len(flow.rows))
        }
        ranked = sorted(
            (s for s in mixes if mixes[s] > _NOISE / 2 * self._total), key=lambda s: -mixes[s]
        )
        groups = [1 << slot for slot in ranked[:_ALONE] if mixes[slot] > mixes[ranked[0]] / 2]
        for size in [n for n in _GROUPS if n < len(ranked)] + [len(ranked)] * bool(ranked):
            group = sum([1 << slot for slot in ranked[:size]])
            groups += [group, _closed(flow, group)]
        return list(dict.fromkeys(groups))

    def _beside(self, flow: Flow, seen: Sightings, group: int) -> Iterator[Flow]:
        inner, rows = gather(flow, group)
        slot, slots = bits(group)[0], (0, *bits(group))
        least = min(_SOME, _STRAY * self._total)
        visits = 0.0
        for (i, j), (plain, once) in seen.steps.items():
            if not group >> i & 1 and group >> j & 1:
                visits += plain + once
            elif not (group >> i & 1 or group >> j & 1) and once > max(
                least, _SELDOM * self._total
            ):
                # The activity alone: the group is optional beside it.
                rows[i], rows[slot], visits = (
                    rows[i] | 1 << slot,
                    rows[slot] | 1 << j,
                    visits + once,
                )
                inner = skippable(inner)
        ways = [(inner, rows, visits)]
        first = inner.rows[0] & ~END
        back = [i for i, row in enumerate(inner.rows) if i and row & END and row & first]
        once_through = [row & ~first if i in back else row for i, row in enumerate(inner.rows)]
        if back:
            rounds = sum(
                [sum(seen.steps.get((slots[i], slots[j]), ())) for i in back for j in bits(first)]
            )
            looping = [*rows[:slot], rows[slot] | 1 << slot, *rows[slot + 1 :]]
            if connects(once_through):
                ways.append((Flow(inner.parts, tuple(once_through)), looping, visits + rounds))
            if self._total > _MORE * visits and self._total < _FEWER * (visits + rounds):
                ways.append((inner, looping, self._total))
        for inner, rows, visits in ways:
            pieces, before = pieces_of(inner)
            again = seen.again > max(least, 2 * _NOISE * self._total)
            shapes = [
                (
                    self._total - 2 * seen.again * again < _FEWER * visits,
                    again or self._total > _MORE * visits,
                )
            ]
            if again and rows[slot] >> slot & 1:
                # Two events between the same two of the group may lie in two rounds.
                shapes.append((self._total < _FEWER * visits, self._total > _MORE * visits))
            for shape in dict.fromkeys(shapes):
                own = lone(self._activity, *shape)
                for links in dict.fromkeys([(), self._links(pieces)]):
                    if new := ordered([*pieces, own], [*before, 0], links):
                        yield put_back(flow, group, new, rows)

    def _links(self, pieces: list[Flow]) -> tuple[Step, ...]:
        """The activity's order with those pieces that it is seen on one side of."""
        links = []
        for i, piece in enumerate(pieces):
            after = sum([self._after.get(a, 0) for a in bits(piece.activities)])
            before = sum([self._before.get(a, 0) for a in bits(piece.activities)])
            if min(after, before) < _SELDOM * max(after, before):
                links.append((i, len(pieces)) if after > before else (len(pieces), i))
        return tuple(links)


def _closed(flow: Flow, group: int) -> int:
    """A group with the slots between its members."""
    later = reaches(flow)
    onward = 0
    for slot in bits(group):
        onward |= later[slot]
    return group | sum(
        [1 << s for s in bits(onward & ~END) if later[s] & group and not group >> s & 1]
    )
