"""Adding an activity with all the connections that the log shows for it."""

from collections.abc import Iterator, Mapping

from rulekit.catalogue.evidence import Surroundings, surroundings, weight
from rulekit.catalogue.rerouting import Pair, edited, named
from rulekit.logs.graph import Edge
from rulekit.nets import Net
from rulekit.nets.routing import Routing, bits, routing
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Rule
from rulekit.rules.subsets import in_turn

_SHARES = (0.1, 0.02, 0.3, 0.0)
"""A connection is made if it has more than such a share of the strongest one's evidence."""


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
        threads = dict.fromkeys(table.threads[i] for t in core for i in table.ports[t][1])
        return in_turn(
            _woven(around, around.graph(log, thread, activity), thread, activity)
            for thread in threads
        )

    def precondition(self, net: Net, match: Match) -> str | None:
        table = routing(net)
        after = [table.entry_number.get(entry) for entry in match.after]
        before = [table.exit_number.get(name) for name in match.before]
        if not after or not before or None in after or None in before:
            return "it needs entries and exits of the net"
        thread = table.threads[table.entry_number[match.after[0]]]
        if any(table.threads[table.entry_number[entry]] != thread for entry in match.after) or any(
            not thread >> table.exit_number[name] & 1 for name in match.before
        ):
            return "the entries and exits lie in different threads"
        if any((t, p) not in match.after or x not in match.before for t, p, x in match.forbid):
            return "it may only take the place of steps that it bridges"
        return None

    def apply(self, net: Net, match: Match) -> Net:
        t, p = net.new_transition(), net.new_place()
        table = Routing(net.add_transition([p], [p], match.label))
        own = 1 << table.exit_number[t]
        rows = edited(table, Match(allow=(), forbid=match.forbid))
        for entry in match.after:
            rows[table.entry_number[entry]] |= own
        onward = sum(1 << table.exit_number[name] for name in set(match.before))
        rows[table.entry_number[t, p]] = onward | own if match.repeats else onward
        return table.build(rows)


def _woven(
    around: Surroundings, graph: Mapping[Edge, int], thread: int, activity: str
) -> Iterator[Match]:
    table, own, seen = around.table, frozenset([activity]), set()
    before = {i: weight(graph, around.last[i], own) for i in around.entries(thread)}
    after = {x: weight(graph, own, around.first[x]) for x in bits(thread)}
    strongest = max(before.values()), max(after.values())
    for share in _SHARES if all(strongest) else ():
        entries = [i for i, count in before.items() if count > share * strongest[0]]
        exits = [x for x, count in after.items() if count > share * strongest[1]]
        bridged: list[Pair] = [
            (i, x)
            for i in entries
            for x in exits
            if table.rows[i] >> x & 1
            and weight(graph, around.last[i], around.first[x]) <= share * min(before[i], after[x])
        ]
        match = Match(
            label=activity,
            after=tuple(table.entries[i] for i in entries),
            before=tuple(table.exits[x] for x in exits),
            repeats=weight(graph, own, own) > share * strongest[1],
            forbid=named(table, bridged),
        )
        if match not in seen:
            seen.add(match)
            yield match


weave = Weave()
