"""Adding an activity in parallel to a part of a thread that need not be a block yet."""

from collections.abc import Iterator, Sequence

from rulekit.catalogue.aims.company import company
from rulekit.catalogue.placing import shaped, unexplained
from rulekit.nets import Net
from rulekit.nets.net import Nodes
from rulekit.nets.routing import NamedPair, Routing, routing
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Rule
from rulekit.work import AIMING_EACH


class Enclose(Rule):
    """Put some transitions of a thread between a new split and join, beside the new activity.

    All ways into them now pass the split, and all ways out the join. A match may leave out `skips`,
    `rounds`, `optional` and `repeats`, which `aims.company` explains.
    """

    name = "enclose"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        if found := unexplained(net, scope):
            scope.effort.spend(AIMING_EACH * len(net.wiring))
            for _, match in company(*found):
                if scope.covers(match.transitions):
                    yield match

    def precondition(self, net: Net, match: Match) -> str | None:
        return _check_group(routing(net), match.transitions, getattr(match, "skips", ()))

    def apply(self, net: Net, match: Match) -> Net:
        given = vars(match).get
        net, t = _enclosed(
            net, match.transitions, match.label, given("skips", ()), given("rounds", False)
        )
        return shaped(net, t, given("optional", False), given("repeats", False))


def _check_group(table: Routing, group: Nodes, skips: Sequence[NamedPair]) -> str | None:
    """One token enters and leaves the group if all ways in and out lie in one thread."""
    if not group or any(
        t not in table.core or t in (table.net.start, table.net.end) for t in group
    ):
        return "it encloses only activities, splits and joins, other than the start and the end"
    if any(u not in group for t in group for x in table.exits_of(t) for u in table.takers[x]):
        return "it cannot part transitions that share a join"
    for t, p, name in skips:
        known = (t, p) in table.entry_number and name in table.exit_number
        if not known or t in group or table.takers[table.exit_number[name]][0] in group:
            return "a skip must be a way between other transitions"
    inward, outward = table.border(group)
    ways = inward + outward + table.numbered(skips)
    if not all(table.in_one_thread(i, x) and table.in_one_thread(ways[0][0], x) for i, x in ways):
        return "the transitions do not lie in one thread"
    return None


def _enclosed(
    net: Net, group: Nodes, label: str | None, skips: Sequence[NamedPair], rounds: bool
) -> tuple[Net, str]:
    """The net with the group in a fork beside a new transition, and that transition."""
    net, split = _with_loose(net, None, inputs=1, outputs=2)
    net, new = _with_loose(net, label, inputs=1, outputs=1)
    net, join = _with_loose(net, None, inputs=2, outputs=1)
    table = Routing(net)
    [into_split], [group_begins, new_begins] = table.exits_of(split), table.entries_of(split)
    [into_new], [out_of_new] = table.exits_of(new), table.entries_of(new)
    [group_ends, new_ends], [out_of_join] = table.exits_of(join), table.entries_of(join)

    inward, outward = table.border(group)
    allow, forbid = [(new_begins, into_new), (out_of_new, new_ends)], inward + outward
    for entry, x in inward:
        allow += [(entry, into_split), (group_begins, x)]
    for entry, x in outward:
        allow += [(entry, group_ends), (out_of_join, x)]
    for entry, x in table.numbered(skips):
        allow += [(entry, into_split), (group_begins, group_ends), (out_of_join, x)]
    if rounds:
        allow.append((out_of_join, into_split))
        forbid += table.ways_back(group)
    return table.rerouted(allow, forbid), new


def _with_loose(net: Net, label: str | None, inputs: int, outputs: int) -> tuple[Net, str]:
    """The net with a new transition on places of its own, and that transition."""
    t = net.new_transition()
    net = net.add_transition([], [], label)
    for arc in range(inputs + outputs):
        p = net.new_place()
        net = net.add_arcs([(p, t) if arc < inputs else (t, p)])
    return net, t


enclose = Enclose()
