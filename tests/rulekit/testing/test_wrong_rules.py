"""Rules that are subtly wrong, each of which verification has to catch and shrink."""

import pytest

from rulekit import (
    ACTIVITY_LIVE,
    LANGUAGE_GROWS,
    Match,
    Role,
    Rule,
    abstraction,
    pattern,
)
from rulekit.catalogue.abstraction import Abstraction, DualAbstraction
from rulekit.catalogue.dependence import DependentPlace, DependentTransition
from rulekit.catalogue.reductions import DropImplicitPlace, DropShortcut, FuseBackward, FuseForward
from rulekit.catalogue.removal import Delete
from rulekit.nets.algebra import transition_span
from rulekit.nets.structure import is_cluster
from rulekit.rules.subsets import subsets
from rulekit.testing import assert_rule_on, shrinking, verify


def despite(rule, excuse, net, match):
    why = rule().precondition(net, match)
    return None if why and excuse in why else why


class PlaceWithoutSiphonCheck(DependentPlace):
    def precondition(self, net, match):
        return despite(DependentPlace, "siphon", net, match)


class IndependentTransition(DependentTransition):
    """Takes any outputs that some transition has."""

    def matches(self, net, scope):
        for t in scope.transitions(net):
            for u in scope.transitions(net):
                yield Match(inputs=net.preset(t), outputs=net.postset(u), label=scope.activity)

    def precondition(self, net, match):
        return despite(DependentTransition, "linear combination", net, match)


class TransitionThatKeepsTheTokenCount(IndependentTransition):
    def precondition(self, net, match):
        return len(match.inputs) == len(match.outputs)


class TransitionFromPartOfACluster(DependentTransition):
    def matches(self, net, scope):
        for p in scope.places(net):
            for q in scope.places(net):
                yield Match(inputs=[p], outputs=[q], label=scope.activity)

    def precondition(self, net, match):
        return transition_span(net).weight(match.inputs) == transition_span(net).weight(
            match.outputs
        )


class PapersFirstLoopCase(Rule):
    name = "papers-loop"
    role = Role.PATTERN

    def matches(self, net, scope):
        yield Match(transition=scope.subject(net))

    def precondition(self, net, match):
        outputs = set(net.postset(match.transition))
        followers = [net.preset(t) for p in outputs for t in net.postset(p)]
        return not any(len(pre) > 1 and set(pre) - outputs for pre in followers)

    def apply(self, net, match):
        return net.add_transition(net.postset(match.transition), net.preset(match.transition))


class DualAbstractionOnPartOfACluster(DualAbstraction):
    def matches(self, net, scope):
        for places, transitions in dict.fromkeys(map(net.cluster, scope.places(net))):
            for some in subsets(places):
                for others in subsets(transitions):
                    yield Match(places=some, transitions=others, label=scope.activity)

    def precondition(self, net, match):
        return despite(DualAbstraction, "neither all", net, match)


class PapersFallThrough(Rule):
    name = "papers-fall-through"
    role = Role.FALL_THROUGH

    def matches(self, net, scope):
        yield Match(label=scope.activity)

    def apply(self, net, match):
        net = net.add_place([net.start], [], "loop").add_place([], [net.end], "done")
        return net.add_transition("loop", "done").add_transition("loop", "loop", match.label)


class AbstractionOfMissingArcs(Abstraction):
    """Takes every producer of the first place, also those that do not feed the others."""

    def matches(self, net, scope):
        for match in super().matches(net, scope):
            producers = net.preset(match.places[0])
            yield Match(transitions=producers, places=match.places, label=match.label)

    def precondition(self, net, match):
        return None


class PlaceIntoPartOfAChoice(DependentPlace):
    def matches(self, net, scope):
        for t in scope.transitions(net):
            yield Match(inputs=net.preset(net.preset(t)[0]), outputs=[t])

    def precondition(self, net, match):
        return None


class BranchAroundACycle(Rule):
    """A parallel branch from the start to a transition that has no rival, but may repeat."""

    name = "branch"

    def matches(self, net, scope):
        for t in scope.transitions(net):
            if net.cluster(t).transitions == (t,) and net.preset(t) == net.postset(net.start):
                yield Match(join=t, label=scope.activity)

    def apply(self, net, match):
        first = net.new_place()
        net = net.add_place([net.start], [])
        second = net.new_place()
        return net.add_place([], [match.join]).add_transition([first], [second], match.label)


class DeleteAnyOption(Delete):
    def precondition(self, net, match):
        return despite(Delete, "afterwards", net, match)


class FuseAChoiceIntoAJoin(FuseForward):
    def precondition(self, net, match):
        return despite(FuseForward, "keeps a choice apart", net, match)


class FuseAnOption(FuseBackward):
    """Merges the places around a silent transition, although it has rivals."""

    def matches(self, net, scope):
        for t in scope.transitions(net):
            _, pre, post = net.wiring[t]
            if net.label(t) is None and len(pre) == len(post) == 1 and pre != post:
                yield Match(transition=t)

    def precondition(self, net, match):
        return is_cluster(net, net.postset(match.transition))

    def apply(self, net, match):
        _, gone, kept = net.wiring[match.transition]
        net = net.remove(match.transition)
        for t, (_, pre, post) in net.wiring.items():
            net = net.rewire(t, *([kept[0] if p in gone else p for p in s] for s in (pre, post)))
        return net


class DropASkip(DropShortcut):
    """Takes a visible twin for as good as a silent one."""

    def matches(self, net, scope):
        return (Match(transition=t) for t in scope.transitions(net) if net.label(t) is None)

    def precondition(self, net, match):
        arcs = [wiring[1:] for wiring in net.wiring.values()]
        return arcs.count(net.wiring[match.transition][1:]) > 1


class DropAnyPlaceOfAJoin(DropImplicitPlace):
    def precondition(self, net, match):
        return all(len(net.postset(t)) > 1 for t in net.preset(match.place))


WRONG = [
    (PlaceWithoutSiphonCheck(), {"sound", "workflow-net"}),
    (IndependentTransition(), {"sound"}),
    (TransitionThatKeepsTheTokenCount(), {"sound"}),
    (TransitionFromPartOfACluster(), {"free-choice"}),
    (PapersFirstLoopCase(), {"free-choice"}),
    (DualAbstractionOnPartOfACluster(), {"free-choice"}),
    (PapersFallThrough(), {"free-choice"}),
    (AbstractionOfMissingArcs(), {"sound"}),
    (PlaceIntoPartOfAChoice(), {"free-choice"}),
    (BranchAroundACycle(), {"sound"}),
    (DeleteAnyOption(), {"workflow-net"}),
    (FuseAChoiceIntoAJoin(), {"free-choice"}),
    (FuseAnOption(), {"language-kept"}),
    (DropASkip(), {"language-kept"}),
    (DropAnyPlaceOfAJoin(), {"language-kept"}),
    (pattern("growing", abstraction, invariants=[LANGUAGE_GROWS]), {"language-grows"}),
    (pattern("live", abstraction.silently(), invariants=[ACTIVITY_LIVE]), {"activity-live"}),
]


def title(value):
    if isinstance(value, Rule):
        return value.name if hasattr(value, "parts") else type(value).__name__
    return ""


@pytest.mark.parametrize(("rule", "invariants"), WRONG, ids=title)
def test_a_wrong_rule_is_caught_and_shrunk_on_five_seeds(rule, invariants, monkeypatch):
    for seed in range(5):
        verdict = verify(rule, seed=seed)
        # Trying all nets of ten nodes takes most of the time, and does not depend on the seed.
        monkeypatch.setattr(shrinking, "_ENUMERATED", 8)
        found = verdict.counterexample
        assert not verdict.passed
        assert found.invariant in invariants
        assert len(found.net.nodes) <= 14
        assert found.after == rule.apply(found.net, found.match)
        with pytest.raises(AssertionError, match=found.invariant):
            assert_rule_on(rule, found.net, found.scope)
