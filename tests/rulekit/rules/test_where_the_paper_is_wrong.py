"""One test for each place where the rules depart from the paper's text."""

import pytest
from hypothesis import given

from rulekit import (
    Match,
    Role,
    Scope,
    check_free_choice,
    check_sound,
    dependent_place,
    dependent_transition,
    dual_abstraction,
    fall_through,
    optional_loop,
    strict_loop,
)
from rulekit.catalogue.patterns import silent_join, silent_split
from rulekit.catalogue.registry import SHIPPED
from rulekit.nets.algebra import place_span, transition_span
from rulekit.nets.structure import unmarked_siphon
from rulekit.testing import assert_sound, broken_nets, sound_nets
from tests.rulekit.oracles import incidence, is_siphon, net_of, some_of, traces

SPLIT = net_of(
    "start: source > p; a=a: p > q r; b=b: q > s; c=c: r > u; d=d: s u > v; end: v > sink"
)


def only(rule, net, activity=None):
    [(_, after)] = rule.applications(net, Scope(activity))
    return after


def test_the_short_circuit_leads_from_the_sink_to_the_source():
    span = transition_span(SPLIT)
    assert span.weight(["sink"]) == span.weight(["source"]) != 0
    assert span.rank == incidence(SPLIT).rank() == len(SPLIT.clusters) - 1
    assert dependent_place.objection(SPLIT, Match(inputs=["start"], outputs=["end"])) is None
    # Without the way back, a place that only ever fills would count as dependent.
    assert place_span(SPLIT).weight(["start"]) != 0


@pytest.mark.parametrize(("loop", "shortest"), [(strict_loop, "abcd"), (optional_loop, "bcd")])
def test_a_loop_over_an_and_split_gets_a_place_of_its_own(loop, shortest):
    assert check_free_choice(SPLIT.add_transition(SPLIT.postset("a"), SPLIT.preset("a")))
    after = only(loop, SPLIT, "a")
    assert_sound(after)
    assert tuple("aabcd") in traces(after, 5)
    assert min(traces(after, 5), key=lambda trace: (len(trace), trace)) == tuple(shortest)


def test_the_fall_through_first_gives_the_end_a_cluster_of_its_own():
    net = net_of("start: source > p; a=a: p > p; end: p > sink")
    assert check_free_choice(net.add_place([net.start], [net.end]))
    assert_sound(only(fall_through, net, "x"))


@given(sound_nets(max_activities=4))
def test_the_fall_through_allows_the_activity_anywhere_whatever_the_region(net):
    [(_, after)] = fall_through.applications(net, Scope("x", region=()))
    found, old = traces(after, 4), traces(net, 4)
    assert {tuple(a for a in trace if a != "x") for trace in found} == old
    for trace in (trace for trace in found if len(trace) < 4):
        assert all((*trace[:i], "x", *trace[i:]) in found for i in range(len(trace) + 1))


def test_dual_abstraction_takes_all_places_or_all_transitions_of_a_cluster():
    net = net_of("start: source > p q; a=a: p q > r; b=b: p q > r; end: r > sink")
    for places in some_of("pq"):
        for transitions in some_of("ab"):
            match = Match(places=places, transitions=transitions, label="x")
            whole = len(places) == 2 or len(transitions) == 2
            assert (dual_abstraction.objection(net, match) is None) == whole
            assert (check_free_choice(dual_abstraction.apply(net, match)) is None) == whole


@given(broken_nets(max_activities=4) | sound_nets(max_activities=4))
def test_the_largest_siphon_without_the_source_is_the_union_of_all(net):
    siphons = [s for s in some_of(set(net.places) - {net.source}) if is_siphon(net, s)]
    assert set(unmarked_siphon(net)) == set().union(*siphons)


def test_a_dependent_place_that_can_never_get_a_token_is_refused():
    backwards = Match(inputs=["d"], outputs=["a"])
    assert "siphon" in dependent_place.objection(SPLIT, backwards)
    assert check_sound(dependent_place.apply(SPLIT, backwards)).kind == "deadlock"


def test_a_self_loop_is_kept_although_the_matrix_loses_it():
    loop = Match(inputs=["q"], outputs=["q"], label="x")
    after = dict(dependent_transition.applications(SPLIT, Scope("x")))[loop]
    (t,) = after.labelled("x")
    assert not any(incidence(after)[:, after.transitions.index(t)])
    assert after.preset(t) == after.postset(t) == ("q",)
    assert tuple("axxbcd") in traces(after, 6)


def test_silent_splits_and_joins_come_and_go_without_changing_the_language():
    net = only(silent_join, only(silent_split, SPLIT))
    assert len(net.postset("a")) == len(net.preset("d")) == 1
    assert traces(net, 5) == traces(SPLIT, 5)
    reductions = [rule for rule in SHIPPED.values() if rule.role == Role.REDUCE]
    while smaller := [after for r in reductions for _, after in r.applications(net, Scope())]:
        net = smaller[0]
    assert net == SPLIT
