"""Where the tokens should have gone: proposals for a transition's outputs.

A case leaves the net at one marking, and could have gone on at another. If the two differ in the
tokens of one cluster, a transition between them is linearly dependent, and mends the case. Take the
net a, then b beside c, then d, and cases ⟨a, b, c, d, c, d⟩. They leave it after d, and go on where
b is done and c is not. So the proposal is a jump from behind d to those two places.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, combinations
from math import log2, prod
from operator import xor
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rulekit.memo import memoised
from rulekit.nets.net import Nodes
from rulekit.nets.routing import bits

if TYPE_CHECKING:
    from rulekit.conformance.evidence import Evidence

_DEVIATION = 10
"""About the bits of one deviation."""
_WORTH = 20
"""A proposal must promise this many bits in 1,000 cases, which is near a transition's price."""
_AHEAD = 6
"""A marking is judged by how many of the case's next events it explains, up to so many."""
_LOOKED_AT = 80
"""The most deviations that are examined."""
_SEQUELS = 4
"""The commonest sequels of a transition that are examined."""


class Jump(NamedTuple):
    """Tokens go to `outputs`, from a cluster's places or else in place of a transition's own."""

    bits: float
    """What it promises to save, in the whole log."""
    inputs: Nodes
    after: str | None
    outputs: Nodes
    share: float
    """Of the transition's firings."""


@memoised
def jumps(evidence: Evidence) -> list[Jump]:
    """The most promising first."""
    least = _WORTH * max(1, evidence.log.cases / 1000)
    found = [j for j in (*_repairs(evidence), *_habits(evidence)) if j.bits >= least]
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
    clean = np.flatnonzero(~wrong & ~first)[1:].tolist()
    leaving = np.flatnonzero(wrong[1:] & ~e.extra[rows[:-1]]) + 1
    leaving = leaving[np.argsort(-e.weight[rows[leaving]], kind="stable")[:_LOOKED_AT]].tolist()
    at = rows.tolist()
    onward = {(marking[at[i - 1] + 1], label[i]): marking[at[i] + 1] for i in clean}
    onward |= {(marking[at[i]], label[i]): marking[at[i] + 1] for i in clean}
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
        return tuple([net.places[i] for i in bits(mask)])

    for (inputs, after, outputs), cases in votes.items():
        t = None if after < 0 else e.transitions[after]
        share = cases / 2 / e.fired[t] if t else 0
        yield Jump(_DEVIATION * cases, places(inputs), t, places(outputs), share)


def _habits(evidence: Evidence) -> Iterator[Jump]:
    """Silent steps and skipped activities that follow a transition more often than by chance."""
    net, fired = evidence.net, evidence.fired
    missed = {move.transition: count for move, count in evidence.deviations.items()}
    odds = {
        t: (count if net.label(t) is None else missed.get(t, 0))
        / sum([fired[u] for u in net.cluster(t).transitions])
        for t, count in fired.items()
        if count
    }
    for t, steps, outputs, count in _sequels(evidence):
        share, skips = min(count / fired[t], 1), sum([net.label(u) is not None for u in steps])
        saved = fired[t] * _surprise(share, prod([odds[u] for u in steps]))
        saved += _DEVIATION / 2 * count * skips
        yield Jump(saved, (), t, outputs, share)
        if net.label(t) is None:
            yield Jump(saved, net.preset(t), None, outputs, 0)
        elif missed.get(t, 0) >= count / 2:
            yield Jump(saved + _DEVIATION * min(missed[t], count), net.preset(t), None, outputs, 0)


def _sequels(evidence: Evidence) -> Iterator[tuple[str, list[str], Nodes, float]]:
    """What commonly follows a transition without an event.

    Each is a transition, those that it causes, where its tokens then lie, and how often.
    """
    net, e, rows = evidence.net, evidence, np.flatnonzero(evidence.sequel)
    keys = (e.transition[rows] << 32) + (e.sequel[rows] & 0xFFFFFFFF)
    _, example, kind = np.unique(keys, return_index=True, return_inverse=True)
    counts = np.bincount(kind, e.weight[rows])
    order = np.argsort(-counts, kind="stable")
    examples = rows[example[order]]
    ends = e.ends[np.searchsorted(e.ends, examples, "right")].tolist()
    found = defaultdict[str, dict[frozenset[str], float]](dict)
    for row, end, count in zip(examples.tolist(), ends, counts[order].tolist(), strict=True):
        if len(own := found[e.transitions[e.transition[row]]]) < _SEQUELS:
            caused = {row}
            for later, cause in enumerate(e.cause[row:end].tolist(), row):
                if cause in caused:
                    caused.add(later)
            steps = frozenset([e.transitions[e.transition[i]] for i in caused - {row}]) - {net.end}
            own[steps] = own.get(steps, 0) + count
    for t, own in found.items():
        for steps in dict.fromkeys([*own, *(a & b for a, b in combinations(own, 2))]):
            tokens = dict.fromkeys(net.postset(t), 1)
            for u in steps:
                _, pre, post = net.wiring[u]
                for p in pre:
                    tokens[p] = tokens.get(p, 0) - 1
                for p in post:
                    tokens[p] = tokens.get(p, 0) + 1
            if steps and {0, 1}.issuperset(tokens.values()):
                count = sum([n for other, n in own.items() if steps <= other])
                yield t, sorted(steps), tuple(sorted([p for p in tokens if tokens[p]])), count


def _surprise(share: float, chance: float) -> float:
    """The bits that it saves on each occasion to expect the share, and not the chance."""
    if share <= chance:
        return 0.0
    rest = (1 - share) * log2((1 - share) / (1 - chance)) if share < 1 else 0.0
    return share * log2(share / chance) + rest
