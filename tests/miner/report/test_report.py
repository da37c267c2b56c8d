import json
import os
import re
import subprocess
import sys

import attrs
import pytest

import miner
from miner.report import cases, history
from miner.report.pictures import nearest_change, only_in
from rulekit import Net
from rulekit.testing import play, random_net
from strategies.search.rewriting.leg import Leg

NOISY = """
import sys, miner
from rulekit.testing import play, random_net
log = play(random_net(2, 6), 60, seed=1, noise=0.1)
sys.stdout.buffer.write(miner.discover(log, spec="paper")._report())
"""


@pytest.fixture(scope="module")
def result():
    return miner.discover(play(random_net(2, 6), 60, seed=1, noise=0.1), spec="paper")


def data_of(result):
    return json.loads(re.search(rb'json">(.*?)</script>', result._report())[1])


def test_another_run_under_another_hash_seed_gives_the_same_bytes(result):
    env = os.environ | {"PYTHONHASHSEED": "11"}
    other = subprocess.run([sys.executable, "-c", NOISY], env=env, capture_output=True, check=True)
    assert other.stdout == result._report()


def test_each_step_marks_its_activity_and_shades_its_region(result):
    data = data_of(result)
    assert len(data["history"]["steps"]) == len(result.iterations) >= 6
    for step, iteration in zip(data["history"]["steps"], result.iterations, strict=True):
        nodes = data["pictures"][step["after"]["picture"]]["nodes"]
        new = [nodes[i] for i in step["after"]["highlights"]["new"] if i < len(nodes)]
        assert len(nodes) == len(iteration.net.nodes)
        assert iteration.activity is None or [iteration.activity] in [node[5:] for node in new]
        assert len(step["before"]["highlights"]["shaded"]) == len(iteration.region or ())


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_each_variant_has_as_many_deviations_as_pm4py_finds(result):
    from pm4py.algo.conformance.alignments.petri_net import algorithm
    from pm4py.objects.log.obj import Event, Trace

    expected = []
    for trace, count in result.log.variants:
        events = Trace([Event({"concept:name": activity}) for activity in trace])
        cost = algorithm.apply_trace(events, *result.to_pm4py())["cost"] // 10_000
        expected.append((trace, count, cost))
    data = data_of(result)
    moves = data["flow"]["moves"]
    found = [
        (
            tuple(moves[m][1] for m in run if moves[m][0] in ("sync", "log")),
            count,
            sum(moves[m][0] in ("model", "log") for m in run),
        )
        for count, run in data["flow"]["variants"]
    ]
    assert found == expected
    fitting = sum(count for _, count, cost in expected if not cost)
    assert data["headline"].startswith(f"{fitting} of 60 cases")


def test_a_log_too_large_for_the_page_keeps_its_commonest_variants(result, monkeypatch):
    whole = data_of(result)
    first = whole["flow"]["variants"][:3]
    monkeypatch.setattr(cases, "MOVE_BUDGET", sum(len(run) for _, run in first))
    cut = data_of(result)
    assert cut["flow"]["variants"] == first != whole["flow"]["variants"]
    assert (cut["headline"], cut["activities"]) == (whole["headline"], whole["activities"])


def test_a_net_built_in_one_go_is_shown_rule_by_rule(result):
    other = miner.discover(result.log, search=Leg(work=0, detours=0), jobs=1)
    data = data_of(other)
    steps, nets = data["history"]["steps"], list(other.derivation.nets())
    assert [step["rule"] for step in steps] == [step.rule for step in other.derivation.steps]
    sizes = [data["pictures"][step["after"]["picture"]]["total"] for step in steps]
    assert sizes == [len(net.nodes) for net in nets[1:]]
    assert sorted(a for step in steps for a in step["added"]) == sorted(other.net.activities)


def test_a_long_derivation_of_a_large_net_gives_a_small_file(result):
    net, steps = random_net(1, 150), []
    for activity in net.activities:
        after = net.relabel(net.labelled(activity)[0], activity.upper())
        steps.append(attrs.evolve(result.iterations[0], before=net, net=after, region=None))
        net = after
    long = attrs.evolve(result, iterations=tuple(steps))
    data = data_of(long)
    assert len(json.dumps(data, separators=(",", ":"))) < 700_000
    assert all(step["after"]["highlights"]["new"] for step in data["history"]["steps"])


def test_only_the_smaller_nets_are_whole_once_their_arcs_are_too_long(result, monkeypatch):
    monkeypatch.setattr(history, "_EXCERPT", (5, 5))
    monkeypatch.setattr(history, "_SPAN_BUDGET", 60)
    data = data_of(result)
    sizes = [(len(picture["nodes"]), picture["total"]) for picture in data["pictures"]]
    whole = [total for shown, total in sizes if shown == total]
    assert 5 < max(whole) < min(total for shown, total in sizes if shown == 5 < total)
    assert sum(len(p["arcs"]) for p in data["pictures"] if p["total"] in whole) <= 60
    assert all(step["after"]["highlights"]["new"] for step in data["history"]["steps"])


def test_a_name_that_is_used_again_elsewhere_counts_as_new():
    wiring = {
        "s": (None, ["source"], ["p"]),
        "m": ("m", ["p"], ["q"]),
        "e": (None, ["q"], ["sink"]),
    }
    before, after = (Net(wiring | {"t": (None, [p], [p])}) for p in "pq")
    assert only_in(after, before) == {"t", ("q", "t"), ("t", "q")}
    assert nearest_change(after, before)[0] == "t"
