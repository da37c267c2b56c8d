"""Verification reaches rare shapes, and says what it has not seen."""

import networkx as nx
import pytest
from hypothesis import Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from rulekit import (
    Invariant,
    LimitError,
    Match,
    Role,
    Rule,
    abstraction,
    optional,
    pattern,
    skip,
    when,
)
from rulekit.catalogue.abstraction import Abstraction
from rulekit.catalogue.registry import SHIPPED
from rulekit.rules.rule import Composite
from rulekit.testing import rule_machine, verification, verify
from rulekit.testing.coverage import shapes_of
from tests.rulekit.oracles import graph, net_of


class SkipByLabel(Rule):
    """Looks the activity up twice, and takes it for granted that both are one transition."""

    name = "skip-by-label"
    role = Role.PATTERN

    def matches(self, net, scope):
        yield Match(activity=scope.activity)

    def apply(self, net, match):
        found = net.labelled(match.activity)
        return net.add_transition(net.preset(found[0]), net.postset(found[-1]))


class Alternative(Rule):
    """Puts the activity beside a transition, but copies no more than five of its outputs."""

    name = "alternative"

    def matches(self, net, scope):
        return (Match(t=t, label=scope.activity) for t in scope.transitions(net))

    def apply(self, net, match):
        return net.add_transition(net.preset(match.t), net.postset(match.t)[:5], match.label)


class DeleteUnlessItClosesALoop(Rule):
    """Leaves the ways back of loops alone, but looks only seven activities ahead for them."""

    name = "delete-unless"
    role = Role.WITHDRAW

    def matches(self, net, scope):
        return (Match(transition=t) for t in net.labelled(scope.activity))

    def precondition(self, net, match):
        t, drawn = match.transition, graph(net)
        back = nx.single_source_dijkstra_path_length(
            drawn, net.postset(t)[0], weight=lambda _, n, __: n in net.wiring and bool(net.label(n))
        )
        if t not in back:
            return SHIPPED["delete"].precondition(net, match)
        return back[t] > 7

    def apply(self, net, match):
        return net.remove(match.transition)


@pytest.mark.parametrize(
    ("rule", "shape"),
    [
        (SkipByLabel(), "duplicate labels"),
        (Alternative(), "wide split"),
        (DeleteUnlessItClosesALoop(), "long loop"),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
@pytest.mark.parametrize("seed", range(5))
def test_a_fault_that_needs_a_rare_shape_is_caught(rule, shape, seed, monkeypatch):
    if seed:  # shrinking takes most of the time, and once shows that the shape is needed
        monkeypatch.setattr(verification, "shrink", lambda rule, found: found)
    found = verify(rule, seed=seed).counterexample
    assert found.invariant in ("workflow-net", "sound")
    assert shape in shapes_of(found.net)


@pytest.mark.parametrize(
    ("inner", "shapes"),
    [
        ("a=a: p > r; b=b: r > q", set()),
        ("a=a: p > q; b=a: p > q", {"choice", "duplicate labels"}),
        ("a=a: p > q; b: q > q", {"choice", "loop", "self-loop", "silent transition"}),
        ("s=s: p > i j; a=a: i > k l; b=b: k l > m; e=e: m j > q", {"concurrency"}),
        (
            "s=s: p > i j; a=a: i > k l; b=b: j > m; c=c: k > n; d=d: l m > o; e=e: n o > q",
            {"concurrency", "non-block concurrency"},
        ),
        ("s=s: p > i j; a=a: i j > q; b=b: i j > q", {"concurrency", "choice", "choice at a join"}),
    ],
)
def test_the_shapes_of_a_net(inner, shapes):
    assert set(shapes_of(net_of(f"start: source > p; {inner}; end: q > sink"))) == shapes


def test_the_shapes_are_those_to_which_the_rule_applied():
    acyclic = skip.where(lambda net, scope, match: nx.is_directed_acyclic_graph(graph(net)))
    shapes = verify(acyclic, examples=10).shapes
    assert shapes["loop"] == 0 < shapes["concurrency"] <= 10


def test_a_branch_that_never_applies_is_named():
    never = when(lambda net, scope: False, SHIPPED["strict-loop"])
    verdict = verify(pattern("mine", optional(skip) >> never), examples=5)
    assert verdict.idle_branches == ("strict-loop, option 1 of (strict-loop | nothing)",)
    assert verify(optional(skip), examples=5).idle_branches == ()


@pytest.mark.parametrize("name", ["weave", "enclose"])
def test_exhaustive_verification_applies_a_rule_that_needs_a_log(name):
    some, more = (verify(SHIPPED[name], examples=1, exhaustive=nodes) for nodes in (0, 8))
    assert more.passed
    assert more.nets > some.nets + 3


def test_the_machine_applies_a_rule_that_needs_a_log():
    broken = Invariant("broken", lambda before, after: False)
    machine = rule_machine(pattern("mine", SHIPPED["weave"], invariants=[broken]))
    quick = settings(derandomize=True, phases=[Phase.generate], report_multiple_bugs=False)
    with pytest.raises(AssertionError, match="'mine' failed"):
        run_state_machine_as_test(machine, settings=quick)


def costly_past(nodes):
    def check(before, after):
        if len(before.nodes) > nodes:
            raise LimitError("Too many markings.")

    return Invariant("costly", check)


def test_a_promise_that_is_too_costly_is_counted_and_hides_no_other():
    verdict = verify(pattern("mine", skip, invariants=[costly_past(9)]), examples=10)
    assert verdict.passed
    assert 0 < verdict.unchecked["costly"] < verdict.applications
    broken = Invariant("broken", lambda before, after: False)
    verdict = verify(pattern("mine", skip, invariants=[costly_past(0), broken]), examples=10)
    assert verdict.counterexample.invariant == "broken"


def test_a_promise_that_could_never_be_checked_does_not_pass():
    verdict = verify(pattern("mine", skip, invariants=[costly_past(0)]), examples=3)
    assert (verdict.passed, verdict.verdict) == (False, "tested")
    assert "too costly" in verdict.reason


class Claimed(Abstraction):
    proven = True


class Homemade(Composite, abstract=True):
    def steps(self, match):
        return [(abstraction, match)]

    def applications(self, net, scope):
        return abstraction.applications(net, scope)


@pytest.mark.parametrize(
    "rule", [Claimed(), Homemade("homemade", abstraction), abstraction | Claimed()]
)
def test_claiming_to_be_proven_proves_nothing(rule):
    verdict = verify(rule, examples=1)
    assert rule.proven
    assert (verdict.verdict, verdict.proof) == ("tested", None)
    assert "written as code" in verdict.stopped
