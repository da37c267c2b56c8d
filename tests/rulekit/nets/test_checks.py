import pytest
from hypothesis import given, settings

from rulekit import InputError, LimitError, check_free_choice, check_sound, check_workflow
from rulekit.nets import check_sound_by_rank, check_sound_by_states
from rulekit.testing import all_nets, broken_nets, sound_nets
from tests.rulekit.oracles import enabled, fire, is_free_choice, net_of, some_of, woflan_says_sound


@settings(max_examples=300)
@given(sound_nets(max_activities=12))
def test_the_rank_theorem_accepts_what_the_state_space_accepts(net):
    assert check_sound_by_states(net) is None
    assert check_sound_by_rank(net) is None


@settings(max_examples=300)
@given(broken_nets(max_activities=12))
def test_the_rank_theorem_refuses_what_the_state_space_refuses(net):
    assert check_sound_by_rank(net) is not None


def test_both_methods_agree_on_every_rewiring_of_every_small_net():
    kinds = set()
    for net in all_nets(10):
        outputs = some_of(set(net.places) - {net.source, net.sink})
        for t in set(net.transitions) - {net.end}:
            for other in (net.rewire(t, outputs=places) for places in outputs):
                by_rank = check_sound_by_rank(other)
                assert (by_rank is None) == (check_sound_by_states(other) is None), other
                kinds.add(by_rank and by_rank.kind)
    assert kinds == {None, "workflow", "siphon", "component"}


def test_two_choices_that_would_have_to_agree_fail_on_the_rank_alone():
    net = net_of(
        "start: source > p q; a: p > r; b: p > s; c: q > u; d: q > v;"
        "e: r u > w; f: s v > w; end: w > sink"
    )
    assert check_sound_by_rank(net).kind == "rank"
    assert check_sound_by_states(net).kind == "deadlock"


@settings(max_examples=40)
@given(sound_nets(max_activities=6))
def test_woflan_agrees_on_sound_nets(net):
    assert woflan_says_sound(net)


@settings(max_examples=40)
@given(broken_nets(max_activities=5))
def test_woflan_agrees_on_unsound_nets(net):
    assert not woflan_says_sound(net)


@given(broken_nets())
def test_a_witness_of_unsoundness_can_be_fired(net):
    witness = check_sound(net)
    if witness.kind == "dead":
        assert witness.nodes
        return
    tokens = fire(net, witness.sequence)
    if witness.kind == "unsafe":
        assert all(tokens.count(p) == 2 for p in witness.nodes)
    elif witness.kind == "leftover":
        assert tokens == sorted([net.sink, *witness.nodes])
    else:
        assert tokens == list(witness.nodes) != [net.sink]
        assert bool(enabled(net, tokens)) == (witness.kind == "livelock")


@pytest.mark.parametrize(
    ("kind", "sequence", "text"),
    [
        ("deadlock", ("start", "a"), "a: p > q; b: p > r; end: q r > sink"),
        ("unsafe", ("start", "a", "b"), "a: p > q r; b: q > r; c: r > s; end: s > sink"),
        ("leftover", ("start", "a", "end"), "a: p > q r; b: q r > r; end: r > sink"),
        ("livelock", ("start", "a"), "a: p > q; b: p > r; c: q > q; d: q r > r; end: r > sink"),
        ("dead", None, "a: p > q; b: p q > q; end: q > sink"),
    ],
)
def test_each_kind_of_fault_has_its_shortest_witness(kind, sequence, text):
    net = net_of(f"start: source > p; {text}")
    witness = check_sound_by_states(net)
    assert (witness.kind, witness.sequence) == (kind, sequence)


@given(sound_nets() | broken_nets(free_choice=False))
def test_free_choice_is_decided_with_two_transitions_as_the_witness(net):
    witness = check_free_choice(net)
    assert (witness is None) == is_free_choice(net)
    if witness:
        first, second = (set(net.preset(t)) for t in witness.nodes)
        assert first & second
        assert first != second


@pytest.mark.parametrize(
    ("extra", "node"),
    [
        ("t: p > source", "source"),
        ("t: sink > p", "sink"),
        ("t: source > p", "source"),
        ("t: p > sink", "sink"),
        ("t: q > p", "q"),
        ("t: p > q", "q"),
        ("t: > p", "t"),
    ],
)
def test_a_net_that_is_no_workflow_net_names_the_node(extra, node):
    assert node in check_workflow(net_of(f"start: source > p; end: p > sink; {extra}")).nodes


def test_a_sound_net_that_is_not_free_choice_is_decided_by_its_states():
    net = net_of(
        "start: source > p; a: p > q x; b: p > q y; c: q > r; d: r x > s; e: r y > s; end: s > sink"
    )
    assert check_sound(net) is None
    with pytest.raises(InputError, match="free-choice nets only"):
        check_sound_by_rank(net)
    with pytest.raises(LimitError, match="more than 3 markings"):
        check_sound_by_states(net, limit=3)
