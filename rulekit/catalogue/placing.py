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
from rulekit.catalogue.aims.company import NOISE
from rulekit.nets import Net
from rulekit.nets.net import Nodes, nodes
from rulekit.nets.routing import routing
from rulekit.nets.stretches import check_stretch, rim, shadowed, strands
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Rule

if TYPE_CHECKING:
    from rulekit.conformance.evidence import Evidence


def unexplained(net: Net, scope: Scope) -> tuple[Evidence, str, float] | None:
    """The evidence, the scope's activity, and how many of its events are extra, if any are."""
    evidence, activity = scope.evidence(net), scope.activity
    if evidence is None or activity is None:
        return None
    scope.effort.spend(len(evidence.move) // 4)  # the rules that ask share the cost
    total = float(evidence.weight[evidence.strays(activity)].sum())
    return (evidence, activity, total) if total else None


def misfit(total: float, seen: float, lacking: float, events: float) -> float:
    """Roughly the bits of a place: for the events that it misses, and for being optional."""
    return 4 * max(total - events, 0) + min(lacking, 3 * seen) + abs(total - seen)


def shaped(net: Net, t: str, optional: bool, repeats: bool) -> Net:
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


class Wedge(Rule):
    """Add the activity right after some transitions, or right before them: ψ_A or ψ_D.

    It may take several tokens at once, and may be optional or repeat.
    """

    name = "wedge"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        if not (found := unexplained(net, scope)):
            return
        evidence, activity, total = found
        ranked: dict[Match, float] = {}

        def offer(after: bool, group: Iterable[str], places: Nodes, *counts: float) -> None:
            never, once, often = counts
            if (seen := once + often) > total / 4 and scope.covers(places):
                shape = {"optional": never > NOISE * seen, "repeats": often > NOISE * seen}
                match = Match(
                    after=after, transitions=nodes(group), places=places, label=activity, **shape
                )
                cost = misfit(total, seen, never, seen + 2 * often)
                ranked[match] = cost - total / 10 * len(places)

        for after, sighted in zip((False, True), evidence.around(activity), strict=True):
            groups = defaultdict[Nodes, list[str]](list)
            for t, own in sighted.items():
                if own.seen > NOISE * max(total, own.never):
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
        return shaped(net, t, match.optional, match.repeats)


class Flank(Rule):
    """Add the activity on a new branch beside a stretch of places: ψ_P and ψ_A.

    The transitions under `passing` enter the stretch with the activity already done.
    """

    name = "flank"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        if not (found := unexplained(net, scope)):
            return
        evidence, activity, total = found
        table, during = routing(net), evidence.during(activity).items()
        ways = [
            (table.entries[i][1], table.homes[x], own.seen) for (i, x), own in during if own.seen
        ]
        stretches: dict[tuple[Nodes, str], None] = {}
        for own in strands(net):
            seen = defaultdict[str, float](float)
            for given, taken, count in ways:
                if given in own.places and taken in own.places:
                    for p in scope.within(dict.fromkeys((given, taken))):
                        seen[p] += count
            most = max(seen.values(), default=0)
            for share in (NOISE, 0.15, 0.5) if most else ():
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
            passing = [t for t, own in visits.items() if own.seen <= 2 * NOISE * own.never]
            if not (active := [own for t, own in visits.items() if t not in passing]):
                continue
            never, once, often = map(sum, zip(*active, strict=True))
            served = min(once + often, events)
            lacking = never + once + often - served
            shape = {
                "optional": lacking > NOISE * served,
                "repeats": events > (1 + NOISE) * served,
            }
            match = Match(places=places, exit=exit, passing=nodes(passing), label=activity, **shape)
            ranked[match] = misfit(total, served, lacking, events) + total / 50 * len(places)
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
        return shaped(abstraction.apply(net, inner), t, match.optional, match.repeats)


wedge, flank = Wedge(), Flank()
