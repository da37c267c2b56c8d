from itertools import combinations
from xml.etree import ElementTree

import pygraphviz
import pytest
from hypothesis import given, settings

from miner.pictures.drawing import sketch, to_dot, to_svg
from rulekit import Net
from rulekit.testing import broken_nets, random_net

NET = Net({"t1": ("pay", ["source"], ["p"]), "t2": (None, ["p"], ["sink"])})


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def count(svg, kind):
    return len(ElementTree.fromstring(svg).findall(f".//{{*}}g[@class='{kind}']"))


@given(broken_nets())
@settings(max_examples=25)
def test_every_node_and_arc_of_a_broken_net_is_drawn(net):
    svg = to_svg(net, names=True)
    assert (count(svg, "node"), count(svg, "edge")) == (len(net.nodes), len(net.arcs))
    assert {text.strip("()") for text in texts(svg)} >= set(net.nodes)


@pytest.mark.parametrize(
    "net",
    [
        Net({}),
        Net({}, "p", "p"),
        Net({"t": ("", [], []), "u": ("a", ["sink"], ["sink", "source"])}, places=["alone"]),
    ],
)
def test_so_are_those_of_a_net_in_pieces(net):
    svg = to_svg(net)
    assert (count(svg, "node"), count(svg, "edge")) == (len(net.nodes), len(net.arcs))


@pytest.mark.parametrize(
    "name",
    [
        '"a"',
        "<b>",
        "</script>",
        "<!-- a -->",
        "a\\",
        "\\N\\n",
        "&lt;",
        "&#65;",
        "{a|b}",
        "🙂",
        "a--b",
    ],
)
def test_names_stay_text(name):
    net = NET.relabel("t1", name)
    assert name in texts(to_svg(net))
    assert name in texts(pygraphviz.AGraph(string=to_dot(net)).draw(format="svg", prog="dot"))
    assert name in texts(to_svg(Net({name: (None, ["source"], ["sink"])}), names=True))


def test_long_names_wrap_and_endless_ones_are_cut():
    name = "Declaration APPROVED by ADMINISTRATION"
    assert sketch(NET.relabel("t1", name)).captions["t1"] == [
        "Declaration",
        "APPROVED by",
        "ADMINISTRATION",
    ]
    assert texts(to_svg(NET.relabel("t1", "word " * 5000)))[-1].endswith("…")


def test_frequencies_stand_under_the_activities():
    assert texts(to_svg(NET, frequencies={"pay": 1234}))[-2:] == ["pay", "1,234×"]


def test_shading_and_marking_change_those_nodes_only():
    def fills(**options):
        return [n.attr["fillcolor"] for n in pygraphviz.AGraph(string=to_dot(NET, **options))]

    for i, node in enumerate(["source", "t1", "p", "t2", "sink"]):
        looks = zip(fills(), fills(shaded=[node]), fills(marked=[node]), strict=True)
        assert [len(set(look)) for look in looks] == [3 if j == i else 1 for j in range(5)]


def test_a_net_draws_itself_in_a_notebook():
    assert "pay" in texts(NET._repr_svg_())


def test_a_net_too_tangled_for_dot_still_gets_a_layout_without_overlaps():
    chain = {f"t{i}": (f"a{i}", [f"p{i}"], [f"p{i + 1}"]) for i in range(200)}
    back = {f"u{i}": (f"b{i}", [f"p{i}"], ["p1"]) for i in range(2, 200)}
    plan = sketch(Net(chain | back, "p0", "p200"))
    width, height, centres, routes = plan.layout()
    assert list(routes) == plan.arcs
    assert all(0 < x < width and 0 < y < height for x, y in centres.values())
    for a, b in combinations(centres, 2):
        gaps = [abs(centres[a][i] - centres[b][i]) * 2 for i in (0, 1)]
        assert any(gaps[i] > plan.shapes[a][i] + plan.shapes[b][i] for i in (0, 1))


def test_the_source_is_leftmost_and_arrows_end_at_their_nodes():
    for seed in range(10):
        net = random_net(seed)
        plan = sketch(net)
        _, _, centres, routes = plan.layout()
        assert min(centres, key=centres.get) == net.source
        for (_, head), route in routes.items():
            for i in 0, 1:
                assert abs(route[-1][i] - centres[head][i]) < plan.shapes[head][i] / 2 + 3
