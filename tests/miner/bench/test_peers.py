"""A peer's net has the language of its model, under names that follow from its structure."""

import itertools
from random import Random

import pytest
from pm4py.objects.bpmn.obj import BPMN

from miner.bench import peers
from miner.bench.contenders import Peer
from miner.bench.gateways import net_of
from miner.bench.numbering import numbered
from rulekit import Log, check_free_choice, check_sound
from rulekit.conformance import score
from rulekit.nets.net import renamed
from rulekit.testing import random_net
from tests.rulekit.knowledge.plain import traces

KINDS = {"X": BPMN.ExclusiveGateway, "A": BPMN.ParallelGateway, "O": BPMN.InclusiveGateway}


def model(*paths):
    """Paths of nodes: start, end, gateways like X1, A1 and O1, and tasks."""
    bpmn, nodes = BPMN(), {"start": BPMN.StartEvent(), "end": BPMN.EndEvent()}
    for path in map(str.split, paths):
        for name in path:
            bpmn.add_node(nodes.setdefault(name, KINDS.get(name[0], BPMN.Task)(name=name)))
        for tail, head in itertools.pairwise(path):
            bpmn.add_flow(BPMN.SequenceFlow(nodes[tail], nodes[head]))
    return bpmn


def mined(name, log, **parameters):
    return Peer(name, peers.checked(name, parameters)).mine(Log(log), 0).net


@pytest.mark.parametrize("variant", ["classic", "sm2"])
def test_split_miners_task_may_repeat(variant):
    net = mined("split", ["abc", "abbc", "abbbc"], variant=variant)
    assert traces(net, 5) == {tuple("abc"), tuple("abbc"), tuple("abbbc")}


@pytest.mark.parametrize(
    ("paths", "language"),
    [
        (["start X1 a O1 c end", "X1 b O1"], "ac bc"),
        (["start A1 a O1 c end", "A1 b O1"], "abc bac"),
        (["start X1 A1 a O1 d end", "A1 X2 b O1", "X1 c X2"], "abd bad cbd"),
        (["start A1 a X1 O1 d O2 end", "A1 b O1", "X1 c O2"], "abd bad abcd bacd acbd abdc badc"),
        (["start X1 A1 a O1 X2 end", "A1 b O1", "X2 c X1"], "ab ba abcab abcba bacab bacba"),
    ],
)
def test_an_or_join_waits_for_all_that_can_still_come(paths, language):
    net = net_of(model(*paths))
    assert check_sound(net) is None
    assert traces(net, 5) == set(map(tuple, language.split()))


@pytest.mark.parametrize("join", ["X1 O1", "X1 X2"])
def test_a_model_that_can_end_twice_is_unsound(join):
    assert check_sound(net_of(model(f"start X3 A1 a {join} end", "A1 b X1", f"X3 c {join[3:]}")))


def test_the_inductive_miners_net_is_free_choice():
    log = ["abcd", "acbd", "ad", "abd", "abcbcd", "acbcbd", "ae", "bc", "cb", "bcbc", ""]
    net = mined("imf", log, noise_threshold=0)
    assert check_free_choice(net) is None and score(net, Log(log)).fitting == 1


@pytest.mark.parametrize(
    ("name", "parameter"),
    [("powl", "filtering_weight_factor"), ("powl2", "dfg_frequency_filtering_threshold")],
)
def test_a_whole_number_will_do_for_a_share(name, parameter):
    pytest.importorskip(peers.package(name))
    log = ["abc", "acb", "ab", "bca", "cab", "abcabc", "bac"]
    assert score(mined(name, log, **{parameter: 0}), Log(log)).fitting == 1


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ('peer = "split"\nset.eta = 0.2\ngrid.variant = ["classic", "sm2"]', "ignores eta"),
        ('peer = "split"\nset.variant = "sm3"', "sm2"),
        ('peer = "imf"\nset.noise_threshold = "low"', "a number from 0 to 1"),
        ('peer = "powl2"', "needs the package powl"),
        ('spec = "fast"\noptional = true', "Only a peer"),
    ],
)
def test_what_a_peer_cannot_use_is_refused(lab, monkeypatch, lines, said):
    monkeypatch.setattr(peers, "is_installed", lambda name: name != "powl2")
    lab.declare(f"[[miners]]\n{lines}")
    status, _, errors = lab.attempt()
    assert status == 2 and said in errors


def test_an_optional_peer_is_left_out_where_it_is_not_installed(lab, monkeypatch):
    monkeypatch.setattr(peers, "is_installed", lambda name: name != "powl2")
    lab.declare('[[miners]]\npeer = "powl2"\noptional = true')
    assert "Left out the peer powl2" in lab.attempt()[2]


@pytest.mark.parametrize("seed", range(10))
def test_the_numbers_of_nodes_depend_on_no_name(seed):
    net = random_net(seed, activities=12)
    for t in net.transitions[::2]:
        net = net.relabel(t, None)
    names = [f"n{n}" for n in Random(seed).sample(range(999), len(net.nodes))]
    other = renamed(net, dict(zip(net.nodes, names, strict=True)))
    assert numbered(other).to_dict() == numbered(net).to_dict()
