from itertools import combinations
from xml.etree import ElementTree

import pm4py
import pytest

from miner.formats.write import render, to_pm4py
from rulekit import Net
from rulekit.testing import random_net


@pytest.fixture
def read_back(tmp_path, from_pm4py):
    def read(net):
        path = tmp_path / "net.pnml"
        path.write_bytes(render(net, ".pnml"))
        return from_pm4py(*pm4py.read_pnml(str(path)))

    return read


def test_pm4py_reads_back_the_very_same_net(read_back):
    for seed in range(60):
        net = random_net(seed, 1 + seed % 14)
        assert read_back(net) == net


def test_pm4py_objects_hold_the_very_same_net(from_pm4py):
    for seed in range(20):
        net = random_net(seed)
        assert from_pm4py(*to_pm4py(net)) == net
    assert pm4py.check_is_workflow_net(to_pm4py(net)[0])


def test_activity_names_stay_text(read_back, awkward):
    assert read_back(awkward) == awkward


def test_characters_that_xml_lacks_become_visible(read_back):
    net = Net({"t": ("a\x00\x1b\ud800", ["source"], ["sink"])})
    assert read_back(net).activities == ("a␀␛\ufffd",)


def test_ids_are_valid_and_unique_whatever_the_nodes_are_called():
    net = Net({"id1": ("a", ["1"], ["id3"]), "a b": (None, ["id3"], ["<>"])}, "1", "<>")
    root = ElementTree.fromstring(render(net, ".pnml"))
    ids = [element.get("id") for element in root.iterfind(".//*[@id]")]
    assert len(set(ids)) == len(ids) == 2 + len(net.nodes) + len(net.arcs)
    assert all(name.isidentifier() for name in ids)


def test_the_document_is_a_place_transition_net_of_the_standard():
    grammar = "http://www.pnml.org/version-2009/grammar"
    root = ElementTree.fromstring(render(random_net(3), ".pnml"))
    assert {element.tag.partition("}")[0] for element in root.iter()} == {f"{{{grammar}/pnml"}
    assert [net.get("type") for net in root] == [f"{grammar}/ptnet"]


def test_prom_sees_which_transitions_are_silent():
    net = random_net(3)
    root = ElementTree.fromstring(render(net, ".pnml"))
    silent = root.iterfind(".//{*}toolspecific[@tool='ProM'][@activity='$invisible$']/..")
    assert {t.get("id") for t in silent} == set(net.labelled(None))


@pytest.mark.parametrize("activities", [12, 400])
def test_no_two_nodes_overlap(activities):
    net = random_net(1, activities)
    boxes = [
        [float(part.get(axis)) for part in graphics for axis in "xy"]
        for graphics in ElementTree.fromstring(render(net, ".pnml")).iterfind(".//{*}dimension/..")
    ]
    assert len(boxes) == len(net.nodes)
    for (x, y, w, h), (x2, y2, w2, h2) in combinations(boxes, 2):
        assert abs(x - x2) > (w + w2) / 2 or abs(y - y2) > (h + h2) / 2
