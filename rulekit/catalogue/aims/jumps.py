"""Where the tokens should have gone: proposals for a transition's outputs.

A case leaves the net at one marking, and could have gone on at another. If the two differ in the
tokens of one cluster, a transition between them is linearly dependent, and mends the case. Take the
net a, then b beside c, then d, and cases ⟨a, b, c, d, c, d⟩. They leave it after d, and go on where
b is done and c is not. So the proposal is a jump from behind d to those two places. If
they were ⟨a, c, d⟩ instead, b would be skipped right after a, so a should put its token past b.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, reduce
from itertools import accumulate
from operator import xor
from random import Random
from typing import NamedTuple

import numpy as np

from rulekit.conformance.evidence import Evidence
from rulekit.conformance.kernels.workspace import Array
from rulekit.memo import memoised
from rulekit.nets.net import Nodes, nodes
from rulekit.nets.routing import members, routing
from rulekit.work import Effort

_DEVIATION = 10
"""About the bits of one deviation."""
_WORTH = 50
"""A proposal must promise this many bits in 1,000 cases, which a transition and its choice cost."""
_AHEAD = 6
"""A marking is judged by how many of the case's next events it explains, up to so many."""
_LOOKED_AT = 80
"""The most deviations that are examined."""


class Jump(NamedTuple):
    """Tokens go to `outputs`, from a cluster's places or else in place of a transition's own."""

    bits: float
    """What it promises to save, in the whole log."""
    inputs: Nodes
    after: str | None
    outputs: Nodes
    share: float
    """Of the transition's firings."""


def jumps(evidence: Evidence, effort: Effort) -> list[Jump]:
    """The most promising first. A net with one token has none: `routes` has more to offer there."""
    if all(len(post) == 1 for _, _, post in evidence.net.wiring.values()):
        return []
    effort.spend(len(evidence.move) // 2)  # the three rules that ask share the cost
    return _ranked(evidence)


@memoised
def _ranked(evidence: Evidence) -> list[Jump]:
    least = _WORTH * max(1, evidence.log.cases / 1000)
    found = [jump for jump in (*_repairs(evidence), *_habits(evidence)) if jump.bits >= least]
    return sorted(found, key=lambda jump: -jump.bits)


def _repairs(evidence: Evidence) -> Iterator[Jump]:
    """From where cases begin to deviate, to where others were before the same events."""
    net, e = evidence.net, evidence
    if not e.deviations:
        return
    bit = {p: 1 << i for i, p in enumerate(net.places)}
    pre = [sum([bit[p] for p in net.preset(t)]) for t in e.transitions]
    post = [sum([bit[p] for p in net.postset(t)]) for t in e.transitions]
    flips = [i ^ o for i, o in zip(pre, post, strict=True)] + [0]
    flips[e.transitions.index(net.end)] ^= bit[net.sink] ^ bit[net.source]
    fired = e.transition.tolist()
    marking = [*accumulate(map(flips.__getitem__, fired), xor, initial=bit[net.source])]
    # The start and the end count as events without an activity.
    number = {a: i for i, a in enumerate(e.labels)}
    own = np.array([number.get(net.label(t), 0) for t in e.transitions] + [0])[e.transition]
    shown = e.event | e.extra
    shown[e.ends - 1] = shown[e.ends[:-1]] = shown[0] = True
    rows = np.flatnonzero(shown)
    label = np.where(e.extra, e.move - 2 * len(e.transitions), own)[rows].tolist()
    wrong = np.diff(np.cumsum(e.extra | (~e.event & (own > 0)))[rows], prepend=0) > 0
    first = np.isin(rows, e.ends)
    clean = np.flatnonzero(~wrong & ~first)[1:]
    leaving = np.flatnonzero(wrong[1:] & ~e.extra[rows[:-1]]) + 1
    leaving = leaving[np.argsort(-e.weight[rows[leaving]], kind="stable")[:_LOOKED_AT]].tolist()
    at, onward = rows.tolist(), dict[tuple[int, int], int]()
    digest = np.r_[0, np.bitwise_xor.accumulate(_digests(flips)[e.transition])]
    for origin in rows[clean - 1] + 1, rows[clean]:
        _, once = np.unique(digest[origin] + e.transition[rows[clean]], return_index=True)
        for i, j in zip(clean[once].tolist(), origin[once].tolist(), strict=True):
            onward[marking[j], label[i]] = marking[at[i] + 1]
    before = defaultdict[int, list[int]](list)
    for m, a in onward:
        before[a].append(m)
    clusters = {bit[p]: i for t, i in zip(e.transitions, pre, strict=True) for p in net.preset(t)}

    votes = defaultdict[tuple[int, int, int], float](float)
    for i in leaving:
        here, giver, best = marking[at[i - 1] + 1], fired[at[i - 1]], []
        for there in before[label[i]]:
            if not (gone := here & ~there):
                continue
            cluster = clusters[gone & -gone]
            whole, fresh = not gone & ~cluster and not cluster & ~here, not gone & ~post[giver]
            if whole or fresh:
                state: int | None = there
                for ahead in range(_AHEAD):
                    state = onward.get((state or 0, label[i + ahead]))
                    if state is None or not label[i + ahead]:
                        break
                reach = ahead if state is None else _AHEAD
                best += [(reach, cluster, -1, there & ~(here ^ cluster))] * whole
                best += [(reach, 0, giver, there & ~(here ^ post[giver]))] * fresh
        most = max([reach for reach, *_ in best], default=0)
        for reach, inputs, after, outputs in best:
            if reach == most > 1:
                votes[inputs, after, outputs] += int(e.weight[at[i]]) * (1 + reach / _AHEAD)

    def places(mask: int) -> Nodes:
        return tuple([net.places[i] for i in members(mask)])

    for (inputs, after, outputs), cases in votes.items():
        t = None if after < 0 else e.transitions[after]
        share = cases / 2 / e.fired[t] if t else 0
        yield Jump(_DEVIATION * cases, places(inputs), t, places(outputs), share)


def _habits(e: Evidence) -> Iterator[Jump]:
    """Past an activity that cases skip right after a split."""
    net, size, skipped = e.net, len(e.transitions), e.move[e.taker] < len(e.transitions)
    ways = e.entry[skipped] * size + e.transition[e.taker[skipped]]
    counts = np.bincount(ways, e.weight[e.giver[skipped]])
    for way in np.flatnonzero(counts).tolist():
        t, p = routing(net).entries[way // size]
        label, pre, post = net.wiring[e.transitions[way % size]]
        if label is not None and len(pre) == 1 < len(net.postset(t)):
            outputs, count = nodes({*net.postset(t)} - {p} | {*post}), float(counts[way])
            yield Jump(_DEVIATION * count, (), t, outputs, count / e.fired[t])


def _digests(sets: list[int]) -> Array:
    """A word for each bit set, so that the words' exclusive or stands for that of the sets."""
    return np.array([reduce(xor, map(_word, members(own)), 0) for own in sets])


@cache
def _word(position: int) -> int:
    return Random(position).getrandbits(62)
