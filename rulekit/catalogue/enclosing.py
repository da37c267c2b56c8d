"""Adding an activity in parallel to a part of a thread that need not be a block yet."""

from collections.abc import Iterator

from rulekit.catalogue.evidence import surroundings
from rulekit.nets import Net
from rulekit.nets.net import Nodes, nodes
from rulekit.nets.routing import Routing, bits, routing
from rulekit.nets.structure import reach
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Rule
from rulekit.rules.subsets import in_turn


def _plain(table: Routing, t: str) -> bool:
    """Whether this is an activity with one input and one output."""
    label, pre, post = table.core.get(t, (None, (), ()))
    return label is not None and len(pre) == 1 == len(post)


def _thread(table: Routing, t: str) -> int:
    return table.threads[table.ports[t][1][0]]


class Enclose(Rule):
    """Put some activities of a thread between a new split and join, beside the new activity.

    All ways into them now pass the split, and all ways out the join.
    """

    name = "enclose"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        activity, log = scope.activity, scope.log
        if activity is None or log is None:
            return
        around, table = surroundings(net), routing(net)

        def groups(thread: int) -> Iterator[Nodes]:
            graph = around.graph(log, thread, activity)
            own = [table.exits[x] for x in bits(thread) if _plain(table, table.exits[x])]
            mixes = {
                t: min(
                    graph.get((activity, net.label(t)), 0), graph.get((net.label(t), activity), 0)
                )
                for t in scope.within(own)
            }
            ranked = sorted((t for t in mixes if mixes[t]), key=lambda t: -mixes[t])
            for size in range(1, len(ranked) + 1):
                scope.effort.spend(10 * len(own))
                yield nodes(ranked[:size])
                yield _hull(table, ranked[:size], own)

        threads = dict.fromkeys(
            _thread(table, t) for t in scope.transitions(net) if _plain(table, t)
        )
        seen = set()
        for group in in_turn(map(groups, threads)):
            if group not in seen:
                seen.add(group)
                yield Match(transitions=group, label=activity)

    def precondition(self, net: Net, match: Match) -> str | None:
        table = routing(net)
        if not all(_plain(table, t) for t in match.transitions):
            return "it encloses only activities with one input and one output"
        if len({_thread(table, t) for t in match.transitions}) != 1:
            return "the transitions do not lie in one thread"
        return None

    def apply(self, net: Net, match: Match) -> Net:
        added = []
        for label, inputs, outputs in ((None, 1, 2), (match.label, 1, 1), (None, 2, 1)):
            t = net.new_transition()
            net = net.add_transition([], [], label)
            for arc in range(inputs + outputs):
                p = net.new_place()
                net = net.add_arcs([(p, t) if arc < inputs else (t, p)])
            added.append(t)
        table = Routing(net)
        (split, (inner, beside)), (own, (onward,)), (join, (after,)) = map(table.ports.get, added)  # type: ignore[misc]
        inner_end, own_end = (1 << x for x in bits(join))
        members = sum({table.ports[t][0] for t in match.transitions})
        rows = table.rows.copy()
        for i, (t, _) in enumerate(table.entries):
            within, outside = table.rows[i] & members, table.rows[i] & ~members
            if t in match.transitions and outside:
                rows[i], rows[after] = within | inner_end, rows[after] | outside
            elif t not in match.transitions and within:
                rows[i], rows[inner] = outside | split, rows[inner] | within
        rows[beside], rows[onward] = own, own_end
        return table.build(rows)


def _hull(table: Routing, group: list[str], own: list[str]) -> Nodes:
    """The group, with the thread's activities that lie on a way from it back to it."""
    row = {t: table.rows[table.ports[t][1][0]] for t in own}
    later = reach(group, lambda t: [u for u in own if row[t] & table.ports[u][0]])
    earlier = reach(group, lambda t: [u for u in own if row[u] & table.ports[t][0]])
    return nodes(later.keys() & earlier.keys())


enclose = Enclose()
