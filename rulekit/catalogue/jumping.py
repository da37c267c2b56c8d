"""Rules that add, re-aim and remove transitions where the evidence points."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rulekit.catalogue.dependence import dependent_transition
from rulekit.catalogue.removal import check_connected, check_option
from rulekit.nets import Net
from rulekit.nets.algebra import transition_span
from rulekit.nets.structure import is_cluster, reach
from rulekit.rules.combinators import pattern
from rulekit.rules.invariants import GUARANTEE, LANGUAGE_GROWS
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Role, Rule

if TYPE_CHECKING:
    from rulekit.catalogue.aims.jumps import Jump

_MOSTLY = 0.4
"""A transition is re-aimed if this share of its firings want the new outputs."""
_SELDOM = 0.5
"""An option is worth cutting only if at most this share of the tokens take it."""


def _jumps(net: Net, scope: Scope) -> Iterator[Jump]:
    """Those that the evidence suggests or, without a log, all that there are."""
    from rulekit.catalogue.aims.jumps import Jump, jumps  # loads numpy

    if evidence := scope.evidence(net):
        yield from (j for j in jumps(evidence, scope.effort) if scope.covers(j.outputs))
        return
    for match in dependent_transition.matches(net, scope):
        yield Jump(0, match.inputs, None, match.outputs, 0)
        for t in scope.within(net.postset(match.inputs[0])):
            yield Jump(0, (), t, match.outputs, _MOSTLY)


def _from_clusters(net: Net, scope: Scope) -> Iterator[Match]:
    for _, inputs, _, outputs, _ in _jumps(net, scope):
        if inputs and inputs != outputs:
            yield Match(inputs=inputs, outputs=outputs, label=None)


jump = pattern(
    "jump",
    dependent_transition.at(_from_clusters),
    role=Role.EDIT,
    invariants=[LANGUAGE_GROWS],
    doc="Add a silent transition from where cases leave the net to where they go on.",
)


def _check_outputs(net: Net, match: Match) -> str | None:
    t, outputs = match.transition, match.outputs
    if not net.is_transition(t) or t == net.end:
        return "it needs a transition other than the end"
    if not all(map(net.is_place, outputs)) or net.source in outputs or net.sink in outputs:
        return "the outputs must be places between the source and the sink"
    if len(set(outputs)) < len(outputs) or set(outputs) == set(net.postset(t)):
        return "the outputs must differ from one another, and from those that it has"
    span = transition_span(net)
    if span.weight(outputs) != span.weight(net.postset(t)):
        return "the transition would be no linear combination of the existing ones"
    return None


class BranchOff(Rule):
    """Let a transition's tokens go elsewhere too, by a silent choice right behind it.

    That is ψ_A, and then ψ_T from the new place.
    """

    name = "branch-off"
    role = Role.EDIT
    invariants = (*GUARANTEE, LANGUAGE_GROWS)
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        for _, _, t, outputs, share in _jumps(net, scope):
            if t is not None and net.label(t) is not None and share < 1:
                post = net.postset(t)
                if not is_cluster(net, post) or any(len(net.preset(p)) > 1 for p in post):
                    yield Match(transition=t, outputs=outputs)

    def precondition(self, net: Net, match: Match) -> str | None:
        return _check_outputs(net, match)

    def apply(self, net: Net, match: Match) -> Net:
        t, p = match.transition, net.new_place()
        net = net.add_transition([p], net.postset(t)).rewire(t, outputs=[p])
        return net.add_transition([p], match.outputs)


def _swept(net: Net) -> Net:
    """Without the transitions that no token can reach."""
    reached = reach([net.source], net.postset)
    return net.remove(*[t for t in net.transitions if t not in reached])


def _check_swept(before: Net, after: Net) -> str | None:
    """Tokens that can all head for the sink get there, whichever other options have gone."""
    if not after.is_transition(before.end) or after.activities != before.activities:
        return "an activity, or the end, could no longer be reached"
    return check_connected(after)


class ReAim(Rule):
    """Give a transition other outputs, and drop the silent ones that only it led to.

    That is ψ_T for the new one, and its inverse for the others.
    """

    name = "re-aim"
    role = Role.EDIT
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        for _, _, t, outputs, share in _jumps(net, scope):
            if t is not None and share >= _MOSTLY:
                yield Match(transition=t, outputs=outputs)

    def precondition(self, net: Net, match: Match) -> str | None:
        return _check_outputs(net, match) or _check_swept(net, self.apply(net, match))

    def apply(self, net: Net, match: Match) -> Net:
        return _swept(net.rewire(match.transition, outputs=match.outputs))


class Cut(Rule):
    """Remove an option that few cases take, with the silent ones that only it led to.

    The inverse of ψ_T. It takes a visible transition only if the activity has another.
    """

    name = "cut"
    role = Role.EDIT
    proven = True

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        evidence = scope.evidence(net)
        fired = evidence.fired if evidence else dict.fromkeys(net.transitions, 0)
        for t in sorted(scope.transitions(net), key=fired.__getitem__):
            (label, pre, post), options = net.wiring[t], net.cluster(t).transitions
            if evidence and not label and len(pre) == 1 == len(post):
                continue
            if evidence and fired[t] > _SELDOM * sum([fired[u] for u in options]):
                continue
            if len(options) > 1 and (not label or len(net.labelled(label)) > 1):
                yield Match(transition=t)

    def precondition(self, net: Net, match: Match) -> str | None:
        return check_option(net, match.transition) or _check_swept(net, self.apply(net, match))

    def apply(self, net: Net, match: Match) -> Net:
        return _swept(net.remove(match.transition))


branch_off, re_aim, cut = BranchOff(), ReAim(), Cut()
