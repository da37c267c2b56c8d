"""Rules that add and remove places, and so change what has to wait for what."""

from collections.abc import Iterator

from rulekit.catalogue.dependence import dependent_place
from rulekit.nets import Net, check_workflow
from rulekit.rules.combinators import pattern
from rulekit.rules.invariants import GUARANTEE, LANGUAGE_GROWS
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Role, Rule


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
            splits = all(len(net.postset(t)) > 1 for t in net.preset(p))
            if splits and len(net.cluster(p).places) > 1:
                yield Match(place=p)

    def precondition(self, net: Net, match: Match) -> str | None:
        if not net.is_place(match.place) or len(net.cluster(match.place).places) == 1:
            return "it needs a place of a join"
        if check_workflow(self.apply(net, match)):
            return "some node would lie on no path from the source to the sink"
        return None

    def apply(self, net: Net, match: Match) -> Net:
        return net.remove(match.place)


release = Release()
