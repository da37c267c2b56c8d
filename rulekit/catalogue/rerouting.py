"""Rules that change what may follow what, and leave all but the silent routing alone.

Allowing an exit after an entry is a silent ψ_T, so both must lie in one thread. Forbidding one
deletes an option of a choice, which keeps a free-choice net sound while it stays connected.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

from rulekit.catalogue.evidence import surroundings, weight
from rulekit.catalogue.reductions import Reduction
from rulekit.logs.order import precedence
from rulekit.memo import memoised
from rulekit.nets import Net
from rulekit.nets.routing import Routing, bits, routing
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Role, Rule
from rulekit.rules.subsets import in_turn

Pair = tuple[int, int]
"""An entry and an exit."""


def named(table: Routing, pairs: Iterable[Pair]) -> tuple[tuple[str, str, str], ...]:
    """Pairs as a match holds them: the entry's transition and place, and the exit."""
    return tuple([(*table.entries[entry], table.exits[x]) for entry, x in pairs])


def edited(table: Routing, match: Match) -> list[int]:
    """The rows with the match's `allow` and without its `forbid`."""
    rows = table.rows.copy()
    for t, p, name in match.allow:
        rows[table.entry_number[t, p]] |= 1 << table.exit_number[name]
    for t, p, name in match.forbid:
        rows[table.entry_number[t, p]] &= ~(1 << table.exit_number[name])
    return rows


class Rerouting(Rule, abstract=True):
    """Subclasses say which changes to try at one core transition."""

    role = Role.EDIT

    def changes(self, view: "View", t: str) -> Iterable[tuple[list[Pair], list[Pair]]]:
        """The pairs to allow and to forbid, for each match."""
        raise NotImplementedError

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        view = View(net, scope)
        for t in view.core:
            if not scope.effort.spend(20 + 2 * len(view.core)):
                return
            for allow, forbid in self.changes(view, t):
                yield Match(allow=named(view.table, allow), forbid=named(view.table, forbid))

    def precondition(self, net: Net, match: Match) -> str | None:
        table = routing(net)
        for t, p, name in (*match.allow, *match.forbid):
            if (t, p) not in table.entry_number or name not in table.exit_number:
                return f"the net has no arc from {t} to {p}, or no exit {name}"
            if not table.threads[table.entry_number[t, p]] >> table.exit_number[name] & 1:
                return f"{p} and {name} lie in different threads"
        if match.forbid and not table.connects(edited(table, match)):
            return "some node would lie on no path from the source to the sink"
        return None

    def apply(self, net: Net, match: Match) -> Net:
        table = routing(net)
        return table.build(edited(table, match))


class View:
    """The ports of a net that lie in a scope's region, in its order."""

    def __init__(self, net: Net, scope: Scope) -> None:
        self.table = table = routing(net)
        self.core = [t for t in scope.region or net.transitions if t in table.core]
        self.entries = [i for t in self.core for i in table.ports[t][1]]
        self.exits = list(dict.fromkeys([x for t in self.core for x in bits(table.ports[t][0])]))
        self._net, self._log = net, scope.log

    def allows(self, entry: int, x: int) -> bool:
        return bool(self.table.rows[entry] >> x & 1)

    def pairs(self, t: str) -> Iterator[Pair]:
        """The pairs within a thread that have one end at the transition."""
        threads, (exits, entries) = self.table.threads, self.table.ports[t]
        onward = ((i, x) for x in self.exits for i in entries if threads[i] >> x & 1)
        inward = ((i, x) for i in self.entries for x in bits(exits & threads[i]))
        return in_turn([onward, inward])

    def precedes(self, entry: int, x: int) -> bool:
        """Whether the log has what leads to the entry before what the exit leads to, at all."""
        if self._log is None:
            return True
        around, order = surroundings(self._net), precedence(self._log)
        last, known = around.last[entry], self._log.frequency
        return any(
            a is None or a not in known or order.share(a, last, before=True)
            for a in around.first[x]
        )

    def wanted(self, pairs: Iterable[Pair]) -> Iterator[Pair]:
        """The pairs that the net forbids and the log shows."""
        around, graphs = surroundings(self._net), {}
        for entry, x in pairs:
            if self.allows(entry, x):
                continue
            if self._log is not None:
                if (thread := self.table.threads[entry]) not in graphs:
                    graphs[thread] = around.graph(self._log, thread)
                if not weight(graphs[thread], around.last[entry], around.first[x]):
                    continue
            yield entry, x


class Link(Rerouting):
    """Let one transition follow another, where the log shows that it does."""

    name = "link"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[tuple[list[Pair], list[Pair]]]:
        return (([pair], []) for pair in view.wanted(view.pairs(t)))


class Unlink(Rerouting):
    """Stop one transition from following another."""

    name = "unlink"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[tuple[list[Pair], list[Pair]]]:
        return (([], [pair]) for pair in view.pairs(t) if view.allows(*pair))


class Relink(Rerouting):
    """Exchange one of a transition's followers, or one of its predecessors, for another."""

    name = "relink"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[tuple[list[Pair], list[Pair]]]:
        old = [pair for pair in view.pairs(t) if view.allows(*pair)]

        def for_one(new: Pair) -> Iterator[tuple[list[Pair], list[Pair]]]:
            return (([new], [pair]) for pair in old if pair[0] == new[0] or pair[1] == new[1])

        return in_turn(map(for_one, view.wanted(view.pairs(t))))


class Imitate(Rerouting):
    """Give a transition the followers, or the predecessors, of a similar one."""

    name = "imitate"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[tuple[list[Pair], list[Pair]]]:
        rows, (exits, entries) = view.table.rows, view.table.ports[t]

        def followers(i: int) -> Iterator[tuple[list[Pair], list[Pair]]]:
            for row in dict.fromkeys(rows[other] for other in view.entries):
                if row != rows[i] and row & rows[i]:
                    more, less = bits(row & ~rows[i]), bits(rows[i] & ~row)
                    yield [(i, x) for x in more], [(i, x) for x in less]

        def predecessors(x: int) -> Iterator[tuple[list[Pair], list[Pair]]]:
            mine, near = {i for i, row in enumerate(rows) if row >> x & 1}, 0
            for i in mine:
                near |= rows[i]
            for other in view.exits:
                if near >> other & 1:
                    theirs = {i for i, row in enumerate(rows) if row >> other & 1}
                    if theirs != mine:
                        more, less = sorted(theirs - mine), sorted(mine - theirs)
                        yield [(i, x) for i in more], [(i, x) for i in less]

        return in_turn(chain(map(followers, entries), map(predecessors, bits(exits))))


class Redirect(Rerouting):
    """Give a transition a single predecessor, or a single follower, in place of all it has."""

    name = "redirect"
    proven = True

    def changes(self, view: View, t: str) -> Iterator[tuple[list[Pair], list[Pair]]]:
        rows, own = view.table.rows, view.table.ports[t][1]
        for entry, x in view.pairs(t):
            if entry in own:
                old = [(entry, other) for other in bits(rows[entry]) if other != x]
            else:
                old = [(i, x) for i, row in enumerate(rows) if row >> x & 1 and i != entry]
            if old and view.precedes(entry, x):
                yield [(entry, x)], old


@memoised
def _rebuilt(net: Net) -> Net:
    table = routing(net)
    return table.build(table.rows)


class SimplifyRouting(Reduction):
    """Replace the silent steps between the other transitions by fewer with the same effect."""

    name = "simplify-routing"
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        yield Match()

    def precondition(self, net: Net, match: Match) -> str | None:
        return None if len(_rebuilt(net).wiring) < len(net.wiring) else "it saves no transition"

    def apply(self, net: Net, match: Match) -> Net:
        return _rebuilt(net)


link, unlink, relink, imitate, redirect = Link(), Unlink(), Relink(), Imitate(), Redirect()
simplify_routing = SimplifyRouting()
