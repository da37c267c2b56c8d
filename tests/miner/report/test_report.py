import json
import os
import re
import subprocess
import sys

import attrs
import pytest

import miner
from miner.report import render_report
from miner.report.pictures import nearest_change, only_in
from rulekit import Net
from rulekit.testing import play, random_net

NOISY = """
import sys, miner
from miner.report import render_report
from rulekit.testing import play, random_net
log = play(random_net(2, 6), 60, seed=1, noise=0.1)
sys.stdout.buffer.write(render_report(miner.discover(log, spec="paper")))
"""


@pytest.fixture(scope="module")
def result():
    return miner.discover(play(random_net(2, 6), 60, seed=1, noise=0.1), spec="paper")


def data_of(result):
    return json.loads(re.search(rb'json">(.*?)</script>', render_report(result))[1])


def test_another_run_under_another_hash_seed_gives_the_same_bytes(result):
    env = os.environ | {"PYTHONHASHSEED": "11"}
    other = subprocess.run([sys.executable, "-c", NOISY], env=env, capture_output=True, check=True)
    assert other.stdout == render_report(result)


def test_each_step_marks_its_activity_and_shades_its_region(result):
    data = data_of(result)
    assert len(data["steps"]) == len(result.iterations) >= 6
    for step, iteration in zip(data["steps"], result.iterations, strict=True):
        nodes = data["pictures"][step["after"]["picture"]]["nodes"]
        new = [nodes[i] for i in step["after"]["highlights"]["new"] if i < len(nodes)]
        assert len(nodes) == len(iteration.net.nodes)
        assert iteration.activity is None or [iteration.activity] in [node[5:] for node in new]
        assert len(step["before"]["highlights"]["shaded"]) == len(iteration.region or ())


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_the_misfits_are_the_variants_that_pm4py_cannot_align_for_free(result):
    from pm4py.algo.conformance.alignments.petri_net import algorithm
    from pm4py.objects.log.obj import Event, Trace

    expected = []
    for trace, count in result.log.variants:
        events = Trace([Event({"concept:name": activity}) for activity in trace])
        if cost := algorithm.apply_trace(events, *result.to_pm4py())["cost"] // 10_000:
            expected.append((trace, count, cost))
    misfits = data_of(result)["misfits"]
    found = [
        (
            tuple(activity for kind, activity in variant["moves"] if kind != "model"),
            variant["cases"],
            sum(kind != "sync" for kind, _ in variant["moves"]),
        )
        for variant in misfits["variants"]
    ]
    assert found == expected[:10] != []
    assert misfits["cases"] == sum(count for _, count, _ in expected)


def test_a_long_derivation_of_a_large_net_gives_a_small_file(result):
    net, steps = random_net(1, 150), []
    for activity in net.activities:
        after = net.relabel(net.labelled(activity)[0], activity.upper())
        steps.append(attrs.evolve(result.iterations[0], before=net, net=after, region=None))
        net = after
    long = attrs.evolve(result, iterations=tuple(steps))
    data = data_of(long)
    assert len(json.dumps(data, separators=(",", ":"))) < 700_000
    assert all(step["after"]["highlights"]["new"] for step in data["steps"])


def test_a_name_that_is_used_again_elsewhere_counts_as_new():
    wiring = {
        "s": (None, ["source"], ["p"]),
        "m": ("m", ["p"], ["q"]),
        "e": (None, ["q"], ["sink"]),
    }
    before, after = (Net(wiring | {"t": (None, [p], [p])}) for p in "pq")
    assert only_in(after, before) == {"t", ("q", "t"), ("t", "q")}
    assert nearest_change(after, before)[0] == "t"
