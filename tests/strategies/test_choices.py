"""Orderings, prunings and selections."""

import networkx as nx
import pytest

from miner.api.example import RUNNING_EXAMPLE
from rulekit import InputError, Log
from rulekit.conformance import Score
from rulekit.testing import assert_ordering, assert_pruning, assert_selection, play, random_net
from strategies import CausalPaths, EndF1, Explicit, FBeta, ordering, pruning, selection
from strategies.pruning import causal


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("bfs", "hgdfceba"),
        ("bfs-start", "abecfdgh"),
        ("dfs", "hgfcbaed"),
        ("dfs-start", "abcfghde"),
        ("frequency", "abcdfghe"),
    ],
)
def test_orderings_of_the_running_example(name, order):
    assert "".join(ordering.NAMED[name]().order(Log(RUNNING_EXAMPLE))) == order


def test_an_explicit_ordering_is_completed_and_checked():
    log = Log(["abcc"])
    assert Explicit(["b"]).order(log) == ["b", "c", "a"]
    with pytest.raises(InputError, match="'d'"):
        Explicit(["d"]).order(log)


@pytest.mark.parametrize(
    ("contract", "named"),
    [
        (assert_ordering, ordering.NAMED),
        (assert_pruning, pruning.NAMED),
        (assert_selection, selection.NAMED),
    ],
)
def test_every_shipped_strategy_keeps_its_contract(contract, named):
    for make in named.values():
        contract(make(), examples=30)


def pruning_cases():
    for seed in range(60):
        full = random_net(seed, activities=6)
        log, activity = play(full, 60, seed), full.activities[seed % 6]
        net = full.relabel(full.labelled(activity)[0], None)
        causes = [t for t in net.transitions if log.causality(net.label(t), activity) >= 0.5]
        effects = [t for t in net.transitions if log.causality(activity, net.label(t)) >= 0.5]
        paths = [
            path
            for first in causes or [net.start]
            for last in effects or [net.end]
            for path in nx.all_simple_paths(nx.DiGraph(net.arcs), first, last)
        ]
        yield net, log, activity, {node for path in paths for node in path}


def test_the_causal_region_is_the_union_of_the_elementary_paths():
    for net, log, activity, on_paths in pruning_cases():
        assert CausalPaths(0.5).region(net, log, activity) == on_paths


def test_past_its_budget_the_causal_region_only_grows(monkeypatch):
    monkeypatch.setattr(causal, "_STEPS", 2)
    for net, log, activity, on_paths in pruning_cases():
        assert CausalPaths(0.5).region(net, log, activity) >= on_paths


def test_selections_weigh_as_they_say():
    score = Score(fitness=0.9, precision=0.6, end_precision=0.5, fitting=0.3, played=0.4)
    assert FBeta(1).rank(score) == pytest.approx(score.f1) == pytest.approx(0.72)
    assert FBeta(0).rank(score) == pytest.approx(0.6)
    assert FBeta(1000).rank(score) == pytest.approx(0.9, abs=1e-4)
    assert EndF1(0.4).rank(score) == score.end_f1 > EndF1(0.5).rank(score)
