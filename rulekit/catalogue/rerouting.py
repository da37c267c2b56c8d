"""Rules that change what may follow what, and leave all but the silent routing alone.

Allowing an exit after an entry is a silent ψ_T, so both must lie in one thread. Forbidding one
deletes an option of a choice, which keeps a free-choice net sound while it stays connected.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

from rulekit.catalogue.aims.surroundings import surroundings, weight
from rulekit.catalogue.reductions import Reduction
from rulekit.nets import Net
from rulekit.nets.routing import Pair, routing, simplest
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Role, Rule
from rulekit.rules.subsets import in_turn
from rulekit.work import REROUTING, REROUTING_EACH

Change = tuple[list[Pair], list[Pair]]
"""The pairs to allow, and those to forbid."""


class Rerouting(Rule, abstract=True):
    """Subclasses say which changes to try at one core transition."""

    role = Role.EDIT

    def changes(self, view: "View", t: str) -> Iterable[Change]:
        """One change for each match."""
        raise NotImplementedError

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        view = View(net, scope)
        for t in view.core:
            if not scope.effort.spend(REROUTING + REROUTING_EACH * len(view.core)):
                return
            for allow, forbid in self.changes(view, t):
                yield Match(allow=view.table.named(allow), forbid=view.table.named(forbid))

    def precondition(self, net: Net, match: Match) -> str | None:
        table = routing(net)
        for t, p, name in (*match.allow, *match.forbid):
            if (t, p) not in table.entry_number or name not in table.exit_number:
                return f"the net has no arc from {t} to {p}, or no exit {name}"
            if not table.in_one_thread(table.entry_number[t, p], table.exit_number[name]):
                return f"{p} and {name} lie in different threads"
        allow, forbid = table.numbered(match.allow), table.numbered(match.forbid)
        if forbid and not table.stays_connected(allow, forbid):
            return "some node would lie on no path from the source to the sink"
        return None

    def apply(self, net: Net, match: Match) -> Net:
        table = routing(net)
        return table.rerouted(table.numbered(match.allow), table.numbered(match.forbid))


class View:
    """The ports of a net that lie in a scope's region, in its order."""

    def __init__(self, net: Net, scope: Scope) -> None:
        self.table = table = routing(net)
        self.core = [t for t in scope.region or net.transitions if t in table.core]
        self.entries = [i for t in self.core for i in table.entries_of(t)]
        self.exits = list(dict.fromkeys([x for t in self.core for x in table.exits_of(t)]))
        self._net, self._log = net, scope.log

    def pairs(self, t: str) -> Iterator[Pair]:
        """The pairs within a thread that have one end at the transition."""
        table = self.table
        exits, entries = table.exits_of(t), table.entries_of(t)
        onward = ((i, x) for x in self.exits for i in entries if table.in_one_thread(i, x))
        inward = ((i, x) for i in self.entries for x in exits if table.in_one_thread(i, x))
        return in_turn([onward, inward])

    def wanted(self, pairs: Iterable[Pair]) -> Iterator[Pair]:
        """The pairs that the net forbids and the log shows."""
        around, graphs = surroundings(self._net), {}
        for entry, x in pairs:
            if self.table.allows(entry, x):
                continue
            if self._log is not None:
                if (thread := self.table.thread_of(entry)) not in graphs:
                    graphs[thread] = around.graph(self._log, thread)
                if not weight(graphs[thread], around.last[entry], around.first[x]):
                    continue
            yield entry, x


class Link(Rerouting):
    """Let one transition follow another, where the log shows that it does."""

    name = "link"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[Change]:
        return (([pair], []) for pair in view.wanted(view.pairs(t)))


class Unlink(Rerouting):
    """Stop one transition from following another."""

    name = "unlink"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[Change]:
        return (([], [pair]) for pair in view.pairs(t) if view.table.allows(*pair))


class Relink(Rerouting):
    """Exchange one of a transition's followers, or one of its predecessors, for another."""

    name = "relink"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[Change]:
        old = [pair for pair in view.pairs(t) if view.table.allows(*pair)]

        def for_one(new: Pair) -> Iterator[Change]:
            return (([new], [pair]) for pair in old if pair[0] == new[0] or pair[1] == new[1])

        return in_turn(map(for_one, view.wanted(view.pairs(t))))


class Imitate(Rerouting):
    """Give a transition the followers, or the predecessors, of a similar one."""

    name = "imitate"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[Change]:
        table = view.table

        def followers(entry: int) -> Iterator[Change]:
            models = dict.fromkeys(map(table.exits_after, view.entries))
            for more, less in _differences(table.exits_after(entry), models):
                yield [(entry, x) for x in more], [(entry, x) for x in less]

        def predecessors(x: int) -> Iterator[Change]:
            models = map(table.entries_before, view.exits)
            for more, less in _differences(table.entries_before(x), models):
                yield [(entry, x) for entry in more], [(entry, x) for entry in less]

        return in_turn(
            chain(map(followers, table.entries_of(t)), map(predecessors, table.exits_of(t)))
        )


def _differences(
    own: Iterable[int], models: Iterable[Iterable[int]]
) -> Iterator[tuple[list[int], list[int]]]:
    """For each model that overlaps with one's own and differs: what it has more, and what less."""
    mine = set(own)
    for model in models:
        if not mine.isdisjoint(model) and (theirs := set(model)) != mine:
            yield sorted(theirs - mine), sorted(mine - theirs)


class Redirect(Rerouting):
    """Give a transition a single predecessor, or a single follower, in place of all it has."""

    name = "redirect"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[Change]:
        table, own = view.table, view.table.entries_of(t)
        for entry, x in view.pairs(t):
            if entry in own:
                old = [(entry, other) for other in table.exits_after(entry) if other != x]
            else:
                old = [(i, x) for i in table.entries_before(x) if i != entry]
            if old and (table.allows(entry, x) or any(view.wanted([(entry, x)]))):
                yield [(entry, x)], old


class Reroute(Rerouting):
    """Allow the ways that deviating cases lack and forbid those that do not pay, all at once."""

    name = "reroute"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        if evidence := scope.evidence(net):
            from rulekit.catalogue.aims.routes import routes  # loads numpy

            for allow, forbid in routes(evidence, View(net, scope).entries, scope.effort):
                yield Match(allow=routing(net).named(allow), forbid=routing(net).named(forbid))


class SimplifyRouting(Reduction):
    """Replace the silent steps between the other transitions by fewer with the same effect."""

    name = "simplify-routing"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        yield Match()

    def precondition(self, net: Net, match: Match) -> str | None:
        return None if len(simplest(net).wiring) < len(net.wiring) else "it saves no transition"

    def apply(self, net: Net, match: Match) -> Net:
        return simplest(net)


link, unlink, relink, imitate, redirect = Link(), Unlink(), Relink(), Imitate(), Redirect()
reroute, simplify_routing = Reroute(), SimplifyRouting()
