"""Rules that add an activity where its events fall in the alignments.

Each event that the net does not explain happens during some passages of tokens. The activity goes
into those passages, or beside them. It is optional if many of them lack it, and repeats if many
hold it twice.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from rulekit.catalogue.abstraction import abstraction, dual_abstraction
from rulekit.catalogue.weaving import weave
from rulekit.nets import Net
from rulekit.nets.net import Nodes, nodes
from rulekit.nets.routing import routing
from rulekit.nets.threads import check_stretch, rim, shadowed, threads
from rulekit.rules.combinators import pattern
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Rule

if TYPE_CHECKING:
    from rulekit.conformance.evidence import Evidence

_NOISE = 0.04
"""Noise alone seldom makes a larger share of the passages lack the activity, or repeat it."""
_SHARES = (0.05, 0.3)
"""A passage counts if it has such a share of the events that the best one has."""


def _unexplained(net: Net, scope: Scope) -> tuple[Evidence, str, float] | None:
    evidence, activity = scope.evidence(net), scope.activity
    if evidence is None or activity is None:
        return None
    total = float(evidence.weight[evidence.strays(activity)].sum())
    return (evidence, activity, total) if total else None


def _misfit(total: float, seen: float, lacking: float, events: float) -> float:
    """Roughly the bits of a place: for the events that it misses, and for being optional."""
    return 4 * max(total - events, 0) + min(lacking, 3 * seen) + abs(total - seen)


def _shaped(net: Net, t: str, optional: bool, repeats: bool) -> Net:
    """The net with a skip around the transition, a way back, or both: ψ_A and ψ_T."""
    _, pre, post = net.wiring[t]
    if not (optional or repeats):
        return net
    first = net.new_place()
    net = net.add_transition(pre, [first])
    last = first if optional and repeats else net.new_place()
    net = net.add_transition([last], post).rewire(t, [first], [last])
    if first != last:
        tail, head = (first, last) if optional else (last, first)
        net = net.add_transition([tail], [head])
    return net


def _threaded(net: Net, scope: Scope) -> Iterator[Match]:
    if not (found := _unexplained(net, scope)):
        return
    (evidence, activity, total), table = found, routing(net)
    by_thread = defaultdict[int, dict[tuple[int, int], list[float]]](dict)
    for (giver, given, taker, taken), own in evidence.during_ways(activity).items():
        entry = table.entry_number[giver, given]
        pair = entry, table.exit_number[taker if taker in table.exit_number else taken]
        counts = by_thread[table.thread_of(entry)].setdefault(pair, [0, 0, 0])
        inside = scope.covers([given]) or scope.covers([taken])
        counts[:] = counts[0] + own.never, counts[1] + own.seen * inside, counts[2] + own.often
    ranked: dict[Match, float] = {}
    for pairs in by_thread.values():
        after, before = defaultdict[int, float](float), defaultdict[int, float](float)
        for (entry, x), (_, seen, _) in pairs.items():
            after[entry] += seen
            before[x] += seen
        most = min(max(after.values()), max(before.values()))
        for share in _SHARES if most > total / 10 else ():
            entries = [entry for entry, seen in after.items() if seen >= share * most]
            exits = [x for x, seen in before.items() if seen >= share * most]
            inner = {(i, x): pairs.get((i, x), [0, 0, 0]) for i in entries for x in exits}
            never, seen, often = map(sum, zip(*inner.values(), strict=True))
            bridged = [
                pair
                for pair, (without, within, _) in inner.items()
                if table.allows(*pair) and without <= max(share, _NOISE) * within
            ]
            match = Match(
                label=activity,
                after=tuple([table.entries[i] for i in entries]),
                before=tuple([table.exits[x] for x in exits]),
                repeats=often > max(share, _NOISE) * seen,
                forbid=table.named(bridged),
            )
            cost = _misfit(total, seen, never, seen + 2 * often)
            ranked.setdefault(match, cost + total / 10 * (len(entries) + len(exits)))
    yield from sorted(ranked, key=ranked.__getitem__)


thread = pattern(
    "thread",
    weave.at(_threaded),
    doc="Add the activity to the thread in whose passages its events fall.",
)


class Wedge(Rule):
    """Add the activity right after some transitions, or right before them: ψ_A or ψ_D.

    It may take several tokens at once, and may be optional or repeat.
    """

    name = "wedge"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        if not (found := _unexplained(net, scope)):
            return
        evidence, activity, total = found
        ranked: dict[Match, float] = {}

        def offer(after: bool, group: Iterable[str], places: Nodes, *counts: float) -> None:
            never, once, often = counts
            if (seen := once + often) > total / 4 and scope.covers(places):
                shape = {"optional": never > _NOISE * seen, "repeats": often > _NOISE * seen}
                match = Match(
                    after=after, transitions=nodes(group), places=places, label=activity, **shape
                )
                cost = _misfit(total, seen, never, seen + 2 * often)
                ranked[match] = cost - total / 10 * len(places)

        for after, sighted in zip((False, True), evidence.around(activity), strict=True):
            groups = defaultdict[Nodes, list[str]](list)
            for t, own in sighted.items():
                if own.seen > _NOISE * max(total, own.never):
                    groups[net.postset(t) if after else net.preset(t)].append(t)
            for places, group in groups.items():
                sure = [t for t in group if sighted[t].never < sighted[t].seen / 4]
                for some in (group, sure) if sure else (group,):
                    counts = map(sum, zip(*map(sighted.__getitem__, some), strict=True))
                    offer(after, some, places, *counts)
        yield from sorted(ranked, key=ranked.__getitem__)

    def precondition(self, net: Net, match: Match) -> str | None:
        return (abstraction if match.after else dual_abstraction).objection(net, match)

    def apply(self, net: Net, match: Match) -> Net:
        t = net.new_transition()
        net = (abstraction if match.after else dual_abstraction).apply(net, match)
        return _shaped(net, t, match.optional, match.repeats)


class Flank(Rule):
    """Add the activity on a new branch beside a stretch of places: ψ_P and ψ_A.

    The transitions under `passing` enter the stretch with the activity already done.
    """

    name = "flank"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        if not (found := _unexplained(net, scope)):
            return
        evidence, activity, total = found
        ways = [(way, own.seen) for way, own in evidence.during_ways(activity).items() if own.seen]
        stretches: dict[tuple[Nodes, str], None] = {}
        for own in threads(net):
            seen = defaultdict[str, float](float)
            for way, count in ways:
                if way.given in own.places and way.taken in own.places:
                    for p in scope.within(dict.fromkeys((way.given, way.taken))):
                        seen[p] += count
            most = max(seen.values(), default=0)
            for share in (_NOISE, 0.15, 0.5) if most else ():
                busy = [p for p in seen if seen[p] >= share * most]
                for exit in (own.stretch(busy)[1], *busy):
                    places = own.before(exit, busy)
                    if places and sum([seen.get(p, 0) for p in (*places, exit)]) > 0.7 * total:
                        stretches[places, exit] = None
        ranked: dict[Match, float] = {}
        for places, exit in stretches:
            if not (ends := rim(net, places)):
                continue
            scope.effort.spend(300)
            visits, events = evidence.between(activity, *ends)
            passing = [t for t, own in visits.items() if own.seen <= 2 * _NOISE * own.never]
            if not (active := [own for t, own in visits.items() if t not in passing]):
                continue
            never, once, often = map(sum, zip(*active, strict=True))
            served = min(once + often, events)
            lacking = never + once + often - served
            shape = {
                "optional": lacking > _NOISE * served,
                "repeats": events > (1 + _NOISE) * served,
            }
            match = Match(places=places, exit=exit, passing=nodes(passing), label=activity, **shape)
            ranked[match] = _misfit(total, served, lacking, events) + total / 50 * len(places)
        yield from sorted(ranked, key=ranked.__getitem__)

    def precondition(self, net: Net, match: Match) -> str | None:
        if why := check_stretch(net, match.places, match.exit):
            return why
        entering, _ = rim(net, match.places) or ((), ())
        if not set(match.passing) < set(entering):
            return "some, and not all, of the transitions into the stretch may pass the activity"
        return None

    def apply(self, net: Net, match: Match) -> Net:
        net, shadow = shadowed(net, match.places, match.exit)
        starting, t = set(net.preset(shadow)).difference(match.passing), net.new_transition()
        inner = Match(transitions=starting, places=(shadow,), label=match.label)
        return _shaped(abstraction.apply(net, inner), t, match.optional, match.repeats)


wedge, flank = Wedge(), Flank()
