"""Adding an activity to one thread, with all the ways in and out that its events show.

Take the net a, then b or c, then d, and cases ⟨a, b, x, d⟩ and ⟨a, c, x, d⟩. The extra x falls into
the passages from b to d and from c to d. So it comes after b and c, and before d. No token goes
those two ways without it, so they are forbidden.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from typing import TYPE_CHECKING

from rulekit.catalogue.aims.company import NOISE
from rulekit.catalogue.placing import misfit, unexplained
from rulekit.nets import Net
from rulekit.nets.routing import Pair, Routing, routing
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Rule

if TYPE_CHECKING:
    from rulekit.conformance.evidence import Sightings

_SHARES = (0.05, 0.3)
"""A way in or out counts if it has such a share of the events that the best one has."""


class Weave(Rule):
    """Add the activity to the thread in whose passages its events fall."""

    name = "weave"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        if not (found := unexplained(net, scope)):
            return
        (evidence, activity, total), table = found, routing(net)
        by_thread = defaultdict[int, dict[Pair, "Sightings"]](dict)
        for (entry, x), own in evidence.during(activity).items():
            if scope.within([table.entries[entry][1], table.homes[x]]):
                by_thread[table.thread_of(entry)][entry, x] = own
        woven = [w for pairs in by_thread.values() for w in _woven(table, pairs, activity, total)]
        yield from dict.fromkeys([match for _, match in sorted(woven, key=lambda own: own[0])])

    def precondition(self, net: Net, match: Match) -> str | None:
        table = routing(net)
        after = [table.entry_number[entry] for entry in match.after if entry in table.entry_number]
        before = [table.exit_number[name] for name in match.before if name in table.exit_number]
        if not (0 < len(after) == len(match.after) and 0 < len(before) == len(match.before)):
            return "it needs entries and exits of the net"
        threads = set(map(table.thread_of, after))
        if len(threads) > 1 or not all(table.in_one_thread(after[0], x) for x in before):
            return "the entries and exits lie in different threads"
        if any((t, p) not in match.after or x not in match.before for t, p, x in match.forbid):
            return "it may only take the place of steps that it bridges"
        return None

    def apply(self, net: Net, match: Match) -> Net:
        # The activity begins as a loop apart from the net, and is then routed into it.
        t, p = net.new_transition(), net.new_place()
        table = Routing(net.add_transition([p], [p], match.label))
        allow = [(giver, place, t) for giver, place in match.after]
        allow += [(t, p, name) for name in match.before]
        forbid = match.forbid if match.repeats else (*match.forbid, (t, p, t))
        return table.rerouted(table.numbered(allow), table.numbered(forbid))


def _woven(
    table: Routing, passages: Mapping[Pair, Sightings], activity: str, total: float
) -> Iterator[tuple[float, Match]]:
    """The matches in one thread, each after its misfit."""
    after, before = Counter[int](), Counter[int]()
    for (entry, x), own in passages.items():
        after[entry] += round(own.seen)
        before[x] += round(own.seen)
    most = min(max(after.values()), max(before.values()))
    for share in _SHARES if most > total / 10 else ():
        entries = [entry for entry, seen in after.items() if seen >= share * most]
        exits = [x for x, seen in before.items() if seen >= share * most]
        inner = {pair: passages.get(pair, (0, 0, 0)) for pair in product(entries, exits)}
        never, once, often = map(sum, zip(*inner.values(), strict=True))
        few, seen = max(share, NOISE), once + often
        bridged = [
            p for p, own in inner.items() if table.allows(*p) and own[0] <= few * sum(own[1:])
        ]
        match = Match(
            label=activity,
            after=tuple([table.entries[i] for i in entries]),
            before=tuple([table.exits[x] for x in exits]),
            repeats=often > few * seen,
            forbid=table.named(bridged),
        )
        ways = len(entries) + len(exits)
        yield misfit(total, seen, never, seen + 2 * often) + total / 10 * ways, match


weave = Weave()
