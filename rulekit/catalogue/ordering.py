"""Rules that add, re-aim and remove places, and so change what has to wait for what."""

from collections.abc import Iterator

from rulekit.catalogue.aims.surroundings import surroundings, weight
from rulekit.catalogue.dependence import dependent_place
from rulekit.catalogue.removal import check_connected
from rulekit.nets import Net
from rulekit.nets.net import Nodes
from rulekit.nets.stretches import check_stretch, rim, shadowed, strands
from rulekit.rules.combinators import pattern
from rulekit.rules.invariants import GUARANTEE, LANGUAGE_GROWS
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Role, Rule
from rulekit.work import AIMING_EACH

_SWAPPED, _SOME = 0.02, 0.005
"""An order is doubted if the reverse shows for these shares of its tokens and of all cases."""


def _forbidding(net: Net, scope: Scope) -> Iterator[Match]:
    if not (evidence := scope.evidence(net)):
        yield from dependent_place.matches(net, scope)
        return
    from rulekit.catalogue.aims.orders import unseen_orders  # loads numpy

    for inputs, outputs in unseen_orders(evidence, scope.effort):
        if scope.covers(inputs + outputs):
            yield Match(inputs=inputs, outputs=outputs)


tighten = pattern(
    "tighten",
    dependent_place.at(_forbidding),
    doc="Add the place that forbids most of the orders which the log never shows.",
)


class Release(Rule):
    """Remove a place from a join, which then waits for the others alone.

    The inverse of ψ_P, and the dual of `delete`: the net stays sound as long as every node stays on
    a path from the source to the sink.
    """

    name = "release"
    role = Role.EDIT
    invariants = (*GUARANTEE, LANGUAGE_GROWS)
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        for p in scope.places(net):
            if all(_shared(net, p)):
                yield Match(place=p)

    def precondition(self, net: Net, match: Match) -> str | None:
        if not net.is_place(match.place) or len(net.cluster(match.place).places) == 1:
            return "it needs a place of a join"
        return check_connected(self.apply(net, match))

    def apply(self, net: Net, match: Match) -> Net:
        return net.remove(match.place)


def _shared(net: Net, p: str) -> tuple[bool, bool]:
    """Whether the place is filled only by splits, and whether it is part of a join."""
    return all(len(net.postset(t)) > 1 for t in net.preset(p)), len(net.cluster(p).places) > 1


class Loosen(Rule):
    """Let what comes right before a place, and what comes right after it, run side by side.

    Two places take its role, by ψ_P: one is marked already where the stretch `before` begins, and
    one stays marked until the stretch `after` ends. Either may be left out. Then it is released.
    """

    name = "loosen"
    role = Role.EDIT
    invariants = (*GUARANTEE, LANGUAGE_GROWS)
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        for p in self._doubted(net, scope):
            seen, (at_split, at_join) = set(), _shared(net, p)
            for strand in (strand for strand in strands(net) if p in strand.places):
                after, exit = strand.stretch([p])
                inputs = [q for t in net.preset(p) for q in net.preset(t) if q in strand.places]
                starts = dict.fromkeys([tuple(inputs), *((q,) for q in inputs)])
                found = (strand.stretch(own) for own in starts if {p, net.source}.isdisjoint(own))
                befores = [before for before, end in found if end == p]
                options: list[tuple[Nodes, Nodes]] = [((), after)] * at_join
                options += [(before, ()) for before in befores if at_split]
                for option in options or [(before, after) for before in befores]:
                    if option not in seen:
                        seen.add(option)
                        yield Match(place=p, before=option[0], after=option[1], exit=exit)

    @staticmethod
    def _doubted(net: Net, scope: Scope) -> list[str]:
        """The places whose two sides the log shows the other way round, most often first."""
        if not (evidence := scope.evidence(net)):
            return list(scope.places(net))
        around, follows, swaps = surroundings(net), evidence.log.follows, dict[str, float]()
        table = around.table
        scope.effort.spend(AIMING_EACH * len(net.wiring))
        for entry, x in zip(*[side.tolist() for side in evidence.taken.nonzero()], strict=True):
            last, first, count = around.last[entry], around.first[x], evidence.taken[entry, x]
            back = min(count, weight(follows, first - last, last - first))  # type: ignore[arg-type]
            if back > max(_SWAPPED * count, _SOME * evidence.log.cases):
                for p in dict.fromkeys((table.entries[entry][1], table.homes[x])):
                    swaps[p] = swaps.get(p, 0) + back
        return sorted(scope.within(swaps), key=lambda p: -swaps[p])

    def precondition(self, net: Net, match: Match) -> str | None:
        p, before, after = match.place, match.before, match.after
        if not net.is_place(p) or p in before or (after and p not in after):
            return "the place must follow the one stretch, and lie in the other"
        if before and (why := check_stretch(net, before, p)):
            return why
        if after and (why := check_stretch(net, after, match.exit)):
            return why
        if rim(net, (*before, p)) is None or not {*before}.isdisjoint(after):
            return "the stretches overlap"
        return check_connected(self.apply(net, match))

    def apply(self, net: Net, match: Match) -> Net:
        p = match.place
        if match.after:
            net, _ = shadowed(net, match.after, match.exit)
        if match.before:
            entering, leaving = rim(net, match.before) or ((), ())
            net = net.add_place({*entering, *net.preset(p)}.difference(leaving), net.postset(p))
        return net.remove(p)


release, loosen = Release(), Loosen()
