from random import Random

import pytest

from rulekit import InputError, LimitError, Log, Net, check_sound
from rulekit.conformance import invented
from rulekit.nets.steps import steps, steps_by_states
from rulekit.testing import random_net
from rulekit.testing.shapes import damage
from tests.rulekit.oracles import net_of


def plain_steps(net):
    """By a walk over markings, each with the last activity. None if the net is not safe."""
    states, found = [(frozenset([net.source]), None)], set()
    seen = set(states)
    for marking, last in states:
        if marking == {net.sink}:
            found.add((last, None))
        for label, pre, post in net.wiring.values():
            if marking.issuperset(pre):
                if marking.difference(pre).intersection(post):
                    return None
                if label is not None:
                    found.add((last, label))
                state = marking.difference(pre).union(post), last if label is None else label
                if state not in seen:
                    seen.add(state)
                    states.append(state)
    return found


def mostly_silent(seed, activities):
    net, random = random_net(seed, activities), Random(seed)
    silence = random.random()
    for t in net.transitions:
        if net.label(t) and random.random() < silence:
            net = net.relabel(t, random.choice([None] * 9 + ["twice"]))
    return net


def optional_branches(width):
    wiring = {
        "split": ("first", ["source"], [f"p{i}" for i in range(width)]),
        "join": ("last", [f"q{i}" for i in range(width)], ["sink"]),
    }
    for i in range(width):
        wiring[f"skip{i}"] = None, [f"p{i}"], [f"q{i}"]
        wiring[f"enter{i}"] = None, [f"p{i}"], [f"r{i}"]
        wiring[f"do{i}"] = f"a{i}", [f"r{i}"], [f"q{i}"]
    return Net(wiring)


def test_the_steps_of_sound_nets_are_those_of_their_markings():
    for seed in range(120):
        net = mostly_silent(seed, 4 + seed % 9)
        assert steps(net) == steps_by_states(net) == plain_steps(net), net


def test_broken_nets_have_their_steps_if_they_are_safe():
    outcomes = set()
    for seed in range(80):
        net = damage(mostly_silent(seed, 5), Random(seed).choice)
        expected = plain_steps(net)
        outcomes.add((expected is None, check_sound(net) is None))
        if expected is None:
            with pytest.raises(InputError, match="not safe"):
                steps(net)
        else:
            assert steps(net) == expected, net
    assert {(True, False), (False, False)} <= outcomes


def test_a_join_needs_all_its_inputs_from_the_same_choice():
    net = net_of(
        "s=s: source > p; left: p > x l; right: p > y r; a=a: l > y; b=b: r > x; e=e: x y > sink"
    )
    assert steps(net) == {(None, "s"), *map(tuple, ["sa", "sb", "ae", "be"]), ("e", None)}


def test_a_silent_cycle_does_not_hide_what_runs_beside_it():
    net = net_of(
        "s=s: source > p x; on: p > q; back: q > p; a=a: q > r; x1: x > y; x2: y > z;"
        "b=b: z > w; end: r w > sink"
    )
    assert steps(net) == plain_steps(net) >= {("s", "a"), ("s", "b")}


def test_concurrency_does_not_need_its_markings():
    net = optional_branches(60)
    allowed = 60 * 59 + 2 * 60 + 3
    assert invented(net, Log([["first", "a7", "last"], ["other"]])) == (allowed - 4) / allowed
    with pytest.raises(LimitError, match="1,000 markings"):
        steps_by_states(net, limit=1000)


def test_an_empty_case_shows_the_step_from_start_to_end():
    net = net_of("a=a: source > sink; skip: source > sink")
    assert [invented(net, Log(log)) for log in ([[]], [["a"]], [[], ["a"]])] == [2 / 3, 1 / 3, 0]
