"""Adding an activity in parallel to a part of a thread that need not be a block yet."""

from collections.abc import Iterator

from rulekit.catalogue.evidence import surroundings
from rulekit.nets import Net
from rulekit.nets.net import Nodes, nodes
from rulekit.nets.routing import Routing, Thread, routing
from rulekit.nets.structure import reach
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Rule
from rulekit.rules.subsets import in_turn
from rulekit.work import ENCLOSING


def _plain(table: Routing, t: str) -> bool:
    """Whether this is an activity with one input and one output."""
    label, pre, post = table.core.get(t, (None, (), ()))
    return label is not None and len(pre) == 1 == len(post)


def _thread(table: Routing, t: str) -> Thread:
    [entry] = table.entries_of(t)
    return table.thread_of(entry)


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

        def groups(thread: Thread) -> Iterator[Nodes]:
            graph = around.graph(log, thread, activity)
            names = (table.exits[x] for x in table.exits_in(thread))
            own = [t for t in names if _plain(table, t)]
            mixes = {
                t: min(
                    graph.get((activity, net.label(t)), 0), graph.get((net.label(t), activity), 0)
                )
                for t in scope.within(own)
            }
            ranked = sorted((t for t in mixes if mixes[t]), key=lambda t: -mixes[t])
            for size in range(1, len(ranked) + 1):
                scope.effort.spend(ENCLOSING * len(own))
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
        net, split = _with_loose(net, None, inputs=1, outputs=2)
        net, new = _with_loose(net, match.label, inputs=1, outputs=1)
        net, join = _with_loose(net, None, inputs=2, outputs=1)
        table = Routing(net)
        [into_split], [group_begins, new_begins] = table.exits_of(split), table.entries_of(split)
        [into_new], [out_of_new] = table.exits_of(new), table.entries_of(new)
        [group_ends, new_ends], [out_of_join] = table.exits_of(join), table.entries_of(join)
        into_group = {x for t in match.transitions for x in table.exits_of(t)}

        allow, forbid = [(new_begins, into_new), (out_of_new, new_ends)], []
        for entry, (t, _) in enumerate(table.entries):
            inside = t in match.transitions
            for x in table.exits_after(entry):
                if inside and x not in into_group:  # a way out, which now passes the join
                    allow += [(entry, group_ends), (out_of_join, x)]
                    forbid.append((entry, x))
                elif not inside and x in into_group:  # a way in, which now passes the split
                    allow += [(entry, into_split), (group_begins, x)]
                    forbid.append((entry, x))
        return table.rerouted(allow, forbid)


def _with_loose(net: Net, label: str | None, inputs: int, outputs: int) -> tuple[Net, str]:
    """The net with a new transition on places of its own, and that transition."""
    t = net.new_transition()
    net = net.add_transition([], [], label)
    for arc in range(inputs + outputs):
        p = net.new_place()
        net = net.add_arcs([(p, t) if arc < inputs else (t, p)])
    return net, t


def _hull(table: Routing, group: list[str], own: list[str]) -> Nodes:
    """The group, with the thread's activities that lie on a way from it back to it."""
    members = set(own)

    def followers(t: str) -> list[str]:
        [entry] = table.entries_of(t)
        return [u for x in table.exits_after(entry) if (u := table.exits[x]) in members]

    def predecessors(t: str) -> list[str]:
        [x] = table.exits_of(t)
        return [u for i in table.entries_before(x) if (u := table.entries[i][0]) in members]

    return nodes(reach(group, followers).keys() & reach(group, predecessors).keys())


enclose = Enclose()
