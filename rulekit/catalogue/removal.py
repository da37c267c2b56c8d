"""Rules that take an activity or a transition out of a net."""

from collections.abc import Iterator

from rulekit.nets import Net, check_workflow
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Role, Rule


def check_inner(net: Net, transition: str) -> str | None:
    """Why a rule may not touch the transition, if it is none or is the start or the end."""
    if not net.is_transition(transition):
        return f"{transition} is not a transition of the net"
    _, pre, post = net.wiring[transition]
    if net.source in pre or net.sink in post:
        return "the start and the end stay as they are"
    return None


def check_option(net: Net, t: str) -> str | None:
    """The same, and also if it is no option of a choice."""
    if why := check_inner(net, t):
        return why
    alone = net.postset(net.preset(t)[0]) == (t,)
    return f"{t} is the only transition of its cluster" if alone else None


def check_connected(net: Net) -> str | None:
    """Why a removal may not leave this net."""
    fault = check_workflow(net)
    return None if fault is None else f"afterwards, {fault}"


class Hide(Rule):
    """Make the activity's transition silent."""

    name = "hide"
    role = Role.WITHDRAW
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        if scope.activity is not None:
            yield from (Match(transition=t) for t in net.labelled(scope.activity))

    def precondition(self, net: Net, match: Match) -> str | None:
        return check_inner(net, match.transition)

    def apply(self, net: Net, match: Match) -> Net:
        return net.relabel(match.transition, None)


class Delete(Rule):
    """Delete one option of a choice: the activity's transition, or else a silent one.

    The other options keep the cluster from deadlock, so the net stays sound as long as every node
    stays on a path from the source to the sink.
    """

    name = "delete"
    role = Role.WITHDRAW
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        for t in scope.transitions(net):
            if net.label(t) == scope.activity:
                yield Match(transition=t)

    def precondition(self, net: Net, match: Match) -> str | None:
        return check_option(net, match.transition) or check_connected(self.apply(net, match))

    def apply(self, net: Net, match: Match) -> Net:
        return net.remove(match.transition)


hide = Hide()
delete = Delete()
