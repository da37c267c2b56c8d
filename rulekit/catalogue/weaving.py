"""Adding an activity with all the connections that the log shows for it."""

from collections.abc import Iterator, Mapping

from rulekit.catalogue.evidence import Surroundings, surroundings, weight
from rulekit.logs.graph import Edge
from rulekit.nets import Net
from rulekit.nets.routing import Routing, Thread, routing
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Rule
from rulekit.rules.subsets import in_turn

_SHARES = (0.1, 0.02, 0.3, 0.0)
"""A connection is made if it has more than such a share of the strongest one's evidence.

The first mostly suits; then come a laxer, a stricter, and one that leaves out nothing."""


class Weave(Rule):
    """Add the activity to one thread, after and before all that the log shows there."""

    name = "weave"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        activity, log = scope.activity, scope.log
        if activity is None or log is None:
            return iter(())
        around, table = surroundings(net), routing(net)
        core = [t for t in scope.region or net.transitions if t in table.core]
        threads = dict.fromkeys(table.thread_of(i) for t in core for i in table.entries_of(t))
        return in_turn(
            _woven(around, around.graph(log, thread, activity), thread, activity)
            for thread in threads
        )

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
    around: Surroundings, graph: Mapping[Edge, int], thread: Thread, activity: str
) -> Iterator[Match]:
    table, own, seen = around.table, frozenset([activity]), set()
    before = {i: weight(graph, around.last[i], own) for i in table.entries_in(thread)}
    after = {x: weight(graph, own, around.first[x]) for x in table.exits_in(thread)}
    strongest = max(before.values()), max(after.values())
    for share in _SHARES if all(strongest) else ():
        entries = [i for i, count in before.items() if count > share * strongest[0]]
        exits = [x for x, count in after.items() if count > share * strongest[1]]
        bridged = [
            (i, x)
            for i in entries
            for x in exits
            if table.allows(i, x)
            and weight(graph, around.last[i], around.first[x]) <= share * min(before[i], after[x])
        ]
        match = Match(
            label=activity,
            after=tuple(table.entries[i] for i in entries),
            before=tuple(table.exits[x] for x in exits),
            repeats=weight(graph, own, own) > share * strongest[1],
            forbid=table.named(bridged),
        )
        if match not in seen:
            seen.add(match)
            yield match


weave = Weave()
