"""Which ways a routing table should allow: proposals for changing many at once.

Take the net a, b, c, d in a row. The case ⟨a, c, d⟩ has a token that leaves a, passes b without an
event, and arrives at c, so it wants a way from a to c. In ⟨a, b, c, b, c, d⟩ an extra b and c fall
into one passage, so it wants a way from c to b. With all wanted ways beside those that are taken,
`kernels.tuning` keeps the ones that pay.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import log2

import numpy as np

from rulekit.conformance.description import describe
from rulekit.conformance.evidence import Evidence
from rulekit.conformance.kernels.workspace import Array
from rulekit.conformance.prices import Prices
from rulekit.conformance.tuning import tuned
from rulekit.nets.routing import Pair, Routing, routing
from rulekit.rules.subsets import in_turn
from rulekit.work import STEP, TICK, TUNING, Effort

_DETOUR = 2.5
"""The deviations of a token whose way is gone, where a single one cannot make up for it."""
_TOGETHER, _ALONE = 10, 30
"""The bits that a way must promise: to be tuned with the others, and to be proposed on its own."""
_SINGLY = 6
"""The most repairs that are proposed on their own, and the most pieces of a large change."""
_PIECE = 6
"""The ways in a piece."""
_WARY = 1.35
"""Some proposals price a deviation so much higher, since its token still pays for other choices."""
_DEARER = (2, 8)
"""The last proposals price a deviation so many times higher, for a net that lacks fitness."""

Change = tuple[list[Pair], list[Pair]]
Stops = dict[str | None, list[Pair]]
"""For each activity, the entry and the exit of its transitions with one of each."""


def routes(evidence: Evidence, entries: Sequence[int], effort: Effort) -> Iterator[Change]:
    """The ways to allow and to forbid, the boldest change first."""
    e, table, prices = evidence, routing(evidence.net), Prices()
    effort.spend(3 * TUNING + len(e.move) // 4)
    scale, stops = min(1, prices.cases / e.log.cases), _stops(table)
    taken, repairs = e.taken * scale, _repairs(e, stops)
    allowed, wanted, saved = np.zeros(taken.shape, bool), 0 * taken, 0 * taken
    for entry, row in enumerate(allowed):
        row[list(table.exits_after(entry))] = True
    for ways, (tokens, deviations) in repairs.items():
        for way in ways:
            wanted[way] += tokens * scale
            saved[way] += deviations * scale / len(ways)
    odds = (e.log.events * scale + 2) / (e.deviations.total() * scale / 2 + 1)
    price = log2(odds) + log2(len(e.labels)) / 2
    loss = price * (saved + taken * np.where(_bridged(allowed, stops), 1, _DETOUR))

    labels = [e.net.label(t) or "" for t, *_ in (*table.entries, *table.takers)]
    events = np.array([e.log.frequency.get(a) or np.inf for a in labels]) * scale
    shares = describe(e.net, e.log, prices).settled
    settled = np.array([shares.get(a, 1) for a in labels])
    # A way also earns its part of what a hidden activity is charged.
    relief = prices.neglect + (settled < 0.5) * 4 * prices.hiding * e.log.cases * scale
    relief = wanted * np.add.outer(*np.split(relief / events, [len(taken)]))
    settled = np.minimum(settled + np.r_[wanted.sum(1), wanted.sum(0)] / events, 1)
    counts = {"taken": taken + wanted, "waited": e.waited * scale, "breadth": e.widths}
    counts |= {"seen": events, "settled": settled, "cases": e.log.cases * scale}
    known = {allowed.tobytes()}

    def worth(least: float, dearer: float = 1) -> list[tuple[Pair, ...]]:
        gain = price * dearer * saved + relief
        gains = {ways: min([gain[way] for way in ways]) for ways in repairs}
        return sorted(
            [ways for ways in gains if gains[ways] > least], key=lambda ways: -gains[ways]
        )

    def change(start: Array, free: Sequence[int], dearer: float = 1) -> list[Change]:
        start, mask = start.copy(), np.bincount(free, minlength=len(start)) > 0
        for ways in worth(_TOGETHER, dearer):
            for way in ways if mask[ways[0][0]] else ():
                start[way] = True
        found, ticks = tuned(table, start, loss=loss * dearer, free=mask, **counts)
        effort.spend(TUNING + int(ticks * TICK / STEP))
        if found.tobytes() in known:
            return []
        known.add(found.tobytes())
        return [(_pairs(found & ~allowed), _pairs(allowed & ~found))]

    used = taken > 0  # Ways that no token takes can prop each other up, so try once without them.
    yield from change(used | allowed & ~np.outer(used.any(1), used.any(0)), entries, _WARY)
    yield from (whole := change(allowed, entries))
    yield from change(allowed, entries, _WARY)
    # One misjudged way spoils a large change, so it is also offered in pieces.
    parts = min(sum([len(allow + forbid) for allow, forbid in whole]) // _PIECE + 1, _SINGLY)
    singles: Iterator[list[Change]] = ([(list(ways), [])] for ways in worth(_ALONE)[:_SINGLY])
    pieces = (change(allowed, entries[i::parts], _WARY ** (i % 2)) for i in range(parts))
    for found in in_turn([singles, pieces]):
        yield from found
    for dearer in _DEARER if repairs else ():
        yield from change(allowed, entries, dearer)


def _pairs(ways: Array) -> list[Pair]:
    return [(entry, x) for entry, x in np.argwhere(ways).tolist()]


def _stops(table: Routing) -> Stops:
    found: Stops = {}
    for t, (label, pre, post) in table.core.items():
        if label is not None and len(pre) == 1 == len(post) and t in table.exit_number:
            found.setdefault(label, []).extend(
                (i, table.exit_number[t]) for i in table.entries_of(t)
            )
    return found


def _bridged(allowed: Array, stops: Stops) -> Array:
    """Whether one deviation makes up for each way: passing another stop, or leaving out its own."""
    onward = np.zeros((allowed.shape[1],) * 2, np.float32)
    for entry, x in (stop for own in stops.values() for stop in own):
        onward[x] = allowed[entry]
    return allowed @ (onward + onward.T) > 0


def _repairs(e: Evidence, stops: Stops) -> dict[tuple[Pair, ...], tuple[int, int]]:
    """For each set of ways, the tokens that want it, and the deviations that it would mend."""
    if not e.deviations:
        return {}
    table, size = routing(e.net), len(e.transitions)
    names = {table.exits[x] for own in stops.values() for _, x in own}
    plain = [t in names for t in e.transitions] + [False] * size + [a in stops for a in e.labels]
    astray = np.array(plain)[e.move]
    skipped, extra = astray & ~e.extra, astray & e.extra
    onward = np.zeros(len(e.move), np.int64)
    onward[e.giver] = np.arange(len(e.giver))
    first = np.flatnonzero(~skipped[e.giver])
    last, skips = first.copy(), np.zeros(len(first), np.int64)
    while len(going := np.flatnonzero(skipped[e.taker[last]])):
        last[going] = onward[e.taker[last[going]]]
        skips[going] += 1
    counted, extras = np.cumsum(extra), (e.move[extra] - 2 * size).tolist()
    begin, end = counted[e.spans[0][first]], counted[e.spans[1][last]]
    columns = e.entry[first], e.exit[last], skips, begin, end, e.weight[e.giver[first]]
    tally = Counter[tuple[int, ...]]()
    rows = np.flatnonzero((end > begin) | (skips > 0))
    for entry, x, n, a, b, weight in zip(*[c[rows].tolist() for c in columns], strict=True):
        tally[entry, x, n, *extras[a:b]] += weight
    found: dict[tuple[Pair, ...], tuple[int, int]] = {}
    for (entry, x, n, *between), weight in tally.items():
        passed = []
        for label in between:
            passed += [s for s in stops[e.labels[label]] if table.in_one_thread(entry, s[1])][:1]
        ways = {(a[0], b[1]) for a, b in pairwise([(entry, x), *passed, (entry, x)])}
        if lacking := tuple(sorted([way for way in ways if not table.allows(*way)])):
            tokens, deviations = found.get(lacking, (0, 0))
            found[lacking] = tokens + weight, deviations + weight * (n + len(passed))
    return found
