"""Templates, witnesses and facts, against definitions and brute force."""

from itertools import product
from random import Random

import pytest

from rulekit import Constraint, Declare, InputError, Log, Scope
from rulekit.catalogue.registry import SHIPPED
from rulekit.knowledge import audit
from rulekit.knowledge.facts import facts
from rulekit.knowledge.kept import Kept
from rulekit.knowledge.runs import Runs
from rulekit.knowledge.templates import arity
from rulekit.nets.language import trace_only_in
from rulekit.testing import play, random_net
from tests.rulekit.knowledge.plain import EVERY, facts_of, obeys, some_constraints, traces
from tests.rulekit.oracles import net_of

STAGES = net_of(
    "start: source > p; a=a: p > q; b=b: p > q; c=c: q > r; d=d: r > s; e=e: r > s; end: s > sink"
)


@pytest.mark.parametrize("name", EVERY)
def test_a_template_is_its_definition(name):
    activities = "ab"[: arity(name)]
    own = Declare(name, *activities)
    for trace in (t for size in range(7) for t in product("abc", repeat=size)):
        assert own.holds(trace) == obeys(trace, name, *activities), trace


@pytest.mark.parametrize("seed", range(25))
def test_a_witness_is_a_shortest_trace_that_breaks_the_constraint(seed):
    net, random = random_net(seed, 5), Random(seed)
    short = traces(net, 6)
    for own in some_constraints(net.activities, random, 20):
        bad = [trace for trace in short if not obeys(trace, own.name, *own.activities)]
        witness = own.witness(net)
        assert own.is_broken(net) == (own.run_against(net) is not None) == (witness is not None)
        if bad:
            assert witness in bad and len(witness) == min(map(len, bad))
        else:
            assert witness is None or len(witness) > 6


def test_concurrency_elsewhere_costs_nothing():
    wide = "; ".join(f"t{n}=t{n}: p{n} > q{n}" for n in range(40))
    places = [" ".join(f"{kind}{n}" for n in range(40)) for kind in "pq"]
    net = net_of(f"start: source > {places[0]}; {wide}; end: {places[1]} > sink")
    assert len(Runs(net, ["t0", "t1"]).edges) < 50
    assert len(Declare("Precedence", "t0", "t1").witness(net)) == 40
    assert Declare("Init", "t0").is_broken(net)


@pytest.mark.parametrize("few", [0, 1000])
@pytest.mark.parametrize("seed", range(15))
def test_the_lost_facts_are_those_that_a_trace_breaks(seed, few, monkeypatch):
    monkeypatch.setattr(audit, "_FEW", few)
    log, net = play(random_net(seed, 6), 200, seed), random_net(seed + 100, 6)
    found = audit.Audit(net, log)
    assert {(f.kind, *f.activities) for f in facts(log)} == facts_of(log)
    assert found.lost == [f for f in facts(log) if f.constraint.is_broken(net)] and not found.open
    for fact in found.lost:
        assert not obeys(found.witness(fact), fact.kind, *fact.activities)
        assert len(found.witness(fact)) == len(fact.constraint.witness(net))


def test_a_fact_that_follows_from_others_is_not_essential():
    net = net_of("start: source > p; a=a: p > p; b=b: p > p; c=c: p > p; end: p > sink")
    found = audit.Audit(net, Log({tuple("abc"): 50}))
    shown = {str(fact.constraint) for fact in found.essential}
    assert len(found.lost) == 9
    assert {str(f.constraint) for f in found.lost} - shown == {"Precedence[a, c]", "Response[a, c]"}


def test_past_its_budget_the_audit_says_what_it_left_out(monkeypatch):
    monkeypatch.setattr(audit, "_FEW", 0)
    monkeypatch.setattr(audit, "_EDGES", 10)
    found = audit.Audit(STAGES, Log({tuple("acd"): 200, tuple("bce"): 200}))
    assert found.open == found.facts and not found.lost
    assert "were not checked" in next(found.caveats())


@pytest.mark.parametrize("seed", range(20))
def test_kept_compares_the_traces_on_its_activities(seed):
    def hidden(net):
        for t in net.transitions:
            net = net if net.label(t) in ("a", "b") else net.relabel(t, None)
        return net

    model, net = random_net(seed, 4), random_net(seed // 2, 4)
    one, other = hidden(model), hidden(net)
    differs = trace_only_in(one, other) is not None or trace_only_in(other, one) is not None
    assert Kept(model, "a", "b").is_broken(net) == differs


def test_a_users_own_automaton_is_checked_like_a_template():
    class Even(Constraint):
        def step(self, state, activity):
            return 1 - state

        def accepts(self, state):
            return state == 0

    assert len(Even().witness(STAGES)) == 3
    assert Even().witness(STAGES.relabel("c", None)) is None


def test_unfolding_copies_only_what_has_to_remember():
    apart = Declare("Not Co-Existence", "a", "e")
    [(_, net)] = SHIPPED["unfold"].applications(STAGES, Scope(know=(apart,)))
    assert traces(net, 3) == {tuple("acd"), tuple("bcd"), tuple("bce")}
    assert [len(net.labelled(a)) for a in "abcde"] == [1, 1, 2, 2, 1]


@pytest.mark.parametrize("name", ["forbid", "unfold"])
def test_a_mending_rule_only_takes_traces_away_and_leaves_none_that_breaks(name):
    mended = 0
    for seed in range(40):
        net = random_net(seed, 6)
        for own in some_constraints(net.activities, Random(seed), 8):
            for _, after in SHIPPED[name].applications(net, Scope(know=(own,))):
                assert trace_only_in(after, net) is None
                assert all(obeys(trace, own.name, *own.activities) for trace in traces(after, 6))
                mended += 1
    assert mended > 20


@pytest.mark.parametrize(
    "arguments", [("Response", "a"), ("Response", "a", "a"), ("Absence0", "a")]
)
def test_a_malformed_constraint_is_refused(arguments):
    with pytest.raises(InputError, match=r"takes|count"):
        Declare(*arguments)
