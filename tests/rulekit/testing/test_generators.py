import os
import subprocess
import sys
from collections import Counter
from itertools import combinations_with_replacement, product

import networkx as nx
import pytest
from hypothesis import given

from rulekit import InputError, Net, check_workflow
from rulekit.nets import check_sound_by_states
from rulekit.testing import all_nets, broken_nets, logs, play, random_net, sound_nets
from tests.rulekit.oracles import graph, is_free_choice, net_of, some_of, traces

NETS = [random_net(seed, 8) for seed in range(200)]


@pytest.mark.parametrize("activities", [0, 1, 2, 5, 10, 30])
def test_a_random_net_is_sound_and_has_each_activity_once(activities):
    for seed in range(20):
        net = random_net(seed, activities)
        assert is_free_choice(net)
        assert check_sound_by_states(net) is None
        assert len(net.activities) == len(net.transitions) - len(net.labelled(None)) == activities


def has_crossed_concurrency(net):
    """Whether a split and a join form an N in the order of flow, which no process tree has."""
    flow = graph(net)
    after = {t: nx.descendants(flow, t) for t in net.transitions}

    def apart(a, b):
        return a != b and a not in after[b] and b not in after[a]

    return any(
        apart(a, b) and apart(b, c) and apart(c, d)
        for a in after
        if len(net.postset(a)) > 1
        for c, d in product(after[a] & after.keys(), repeat=2)
        if len(net.preset(d)) > 1
        for b in after
        if d in after[b]
    )


def has_loop_inside_concurrency(net):
    flow = graph(net)
    flow.remove_nodes_from(t for t, (_, i, o) in net.wiring.items() if len(i) > 1 or len(o) > 1)
    looping = {n for part in nx.strongly_connected_components(flow) if len(part) > 2 for n in part}
    splits = [post for _, _, post in net.wiring.values() if len(post) > 1]
    return any(looping.intersection(post) for post in splits)


@pytest.mark.parametrize(
    "shape",
    [
        has_crossed_concurrency,
        has_loop_inside_concurrency,
        lambda net: any(len(p) > 1 and len(t) > 1 for p, t in net.clusters),
        lambda net: any(pre == post for _, pre, post in net.wiring.values()),
        lambda net: any(set(i) & set(o) and i != o for _, i, o in net.wiring.values()),
        lambda net: len(net.cluster(net.end).transitions) > 1,
    ],
    ids=["non-block", "loop", "cluster", "self-loop", "partial self-loop", "end with rivals"],
)
def test_random_nets_reach_the_hard_shapes(shape):
    assert 10 <= sum(map(shape, NETS)) < len(NETS)


def test_nets_and_logs_are_the_same_under_any_hash_seed():
    code = (
        "from rulekit.testing import *\n"
        "for s in range(30): n = random_net(s); print(n, play(n, 5, s, 0.5).variants)"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": h}
        )
        for h in "12"
    }
    assert len(outputs) == 1


@given(broken_nets())
def test_broken_nets_are_free_choice_workflow_nets_but_unsound(net):
    assert is_free_choice(net)
    assert check_workflow(net) is None
    assert check_sound_by_states(net)


@given(sound_nets(max_activities=4))
def test_played_traces_are_in_the_language(net):
    log = play(net, 20, seed=1)
    assert log.cases == 20
    assert {trace for trace, _ in log.variants if len(trace) <= 4} <= traces(net, 4)


def test_noise_disturbs_about_its_share_of_the_cases():
    net = net_of("start: source > p; a=a: p > q; b=b: q > r; c=c: r > s; end: s > sink")
    assert play(net, 1000, 0).variants == ((tuple("abc"), 1000),)
    (clean, count), *noisy = play(net, 1000, 0, noise=0.3).variants
    assert clean == tuple("abc")
    assert 680 < count < 780
    assert {len(trace) for trace, _ in noisy} == {2, 3, 4}


def test_an_unsound_net_is_not_played():
    with pytest.raises(InputError, match="Only a sound net"):
        play(net_of("start: source > p; end: p q > sink"), 1, 0)


@given(logs(NETS[0], max_cases=5))
def test_logs_come_from_the_net_that_is_given(log):
    assert log.events
    assert log.cases <= 5
    assert set(log.activities) <= set(NETS[0].activities)


def every_wiring(size):
    for count in range(1, size - 3):
        sides = some_of(f"p{i}" for i in range(count))
        inner = combinations_with_replacement(list(product(sides, repeat=2)), size - 4 - count)
        for steps, first, last in product(inner, [sides[-1][: n + 1] for n in range(count)], sides):
            frame = {"start": (None, ["source"], first), "end": (None, last, ["sink"])}
            net = Net(frame | {f"t{i}": (None, *step) for i, step in enumerate(steps)})
            if len(net.nodes) == size and is_free_choice(net) and not check_sound_by_states(net):
                yield net


def test_the_enumeration_equals_trying_every_wiring():
    expected = Counter()
    for size in range(5, 10):
        distinct = []
        for drawn in map(graph, every_wiring(size)):
            if not any(nx.is_isomorphic(drawn, other) for other in distinct):
                distinct.append(drawn)
        mine = [graph(net) for net in all_nets(size) if len(net.nodes) == size]
        assert all(sum(nx.is_isomorphic(a, b) for b in mine) == 1 for a in distinct)
        expected[size] = len(distinct)
    assert Counter(len(net.nodes) for net in all_nets(9)) == expected


def test_every_small_random_net_is_among_the_enumerated():
    known = [graph(net) for net in all_nets(11)]
    small = [net for net in (random_net(s, 3) for s in range(80)) if 10 <= len(net.nodes) <= 11]
    assert len(small) > 10
    for drawn in map(graph, small):
        alike = (other for other in known if nx.faster_could_be_isomorphic(drawn, other))
        assert sum(nx.is_isomorphic(drawn, other) for other in alike) == 1
