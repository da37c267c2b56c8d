"""The kernels against the definitions, pm4py, r4pm and the published scores."""

import csv
from random import Random

import attrs
import pytest
from r4pm import bindings, petri_net

from miner.formats.read import interpret_log, read_net
from miner.formats.write import render
from miner.spec.pm4py_scorer import Pm4pyScorer
from rulekit import InputError, LimitError, Log, Net
from rulekit.conformance import Score, align, score, support
from rulekit.conformance.exact import ExactScorer
from rulekit.testing import play, random_net
from tests.rulekit.conformance import reference
from tests.rulekit.oracles import fire, net_of


def case(seed):
    """A net, with silent and repeated labels for some seeds, and a log that fits it in part."""
    random = Random(seed)
    net = random_net(seed, activities=random.randint(1, 7))
    for t in net.transitions if seed % 3 == 0 else ():
        if net.label(t) is not None and random.random() < 0.4:
            net = net.relabel(t, random.choice([None, "a", "b"]))
    source = net if net.activities and seed % 4 else random_net(seed + 1, activities=5)
    return net, play(source, 8, seed, noise=0.5)


@pytest.fixture(params=["by vectors", "by shortest path"])
def both_aligners(request, monkeypatch):
    if request.param == "by shortest path":
        monkeypatch.setattr(ExactScorer, "dense", 0)


def test_scores_equal_the_definitions(both_aligners):
    for seed in range(150):
        net, log = case(seed)
        assert score(net, log) == Score(**reference.measures(net, log)), seed


def test_flukes_equal_their_definition():
    found = []
    for seed in range(30):
        net, log = case(seed)
        log = Log(dict(log.variants) | {log.variants[0][0]: 333})
        found.append(score(net, log).flukes)
        assert found[-1] == reference.measures(net, log)["flukes"], seed
    assert sum(map(bool, found)) > 10


def test_support_equals_its_definition(both_aligners):
    for seed in range(40):
        net, log = case(seed)
        assert support(net, log) == pytest.approx(reference.support(net, log)), seed


def test_a_net_that_is_not_free_choice_is_scored_too(both_aligners):
    net = net_of(
        "start: source > p; a=a: p > q r; b=b: p > q s; c=c: q > u; t: q > u;"
        "d=d: u r > v; e=e: u s > v; end: v > sink"
    )
    log = Log(["acd", "bce", "ae", "bd", "ad", ""])
    assert score(net, log) == Score(**reference.measures(net, log))


def test_costs_equal_those_of_r4pm(tmp_path):
    for seed in range(40):
        net, log = case(seed)
        (tmp_path / "net.pnml").write_bytes(render(net, ".pnml"))
        theirs = petri_net.import_pnml(str(tmp_path / "net.pnml"))
        lost = sum(n * bindings.align_trace(theirs, list(t))["cost"] for t, n in log.variants)
        worst = log.events + log.cases * bindings.align_empty_trace(theirs)["cost"]
        assert score(net, log).fitness == pytest.approx(1 - lost / worst), seed


def test_pm4py_gives_the_same_fitness():
    for seed in range(1, 16):
        net, log = case(seed)
        ours, theirs = score(net, log), Pm4pyScorer(log).score(net)
        assert ours.fitness == pytest.approx(theirs.fitness, abs=0.001), seed
        assert ours.fitting == pytest.approx(theirs.fitting), seed


def test_the_published_nets_get_their_exact_scores(shared):
    with (shared / "nets/published/scores.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) == 20
    for row in rows:
        log = interpret_log(shared / "logs" / f"{row['log']}.json").log
        found = score(read_net(shared / "nets/published" / row["net"]), log)
        for name in ("fitness", "precision", "end_precision"):
            assert getattr(found, name) == pytest.approx(float(row[f"exact_{name}"]), abs=1e-9)


def test_an_alignment_is_an_optimal_run_that_spells_the_trace():
    for seed in range(60):
        net, log = case(seed)
        for trace, _ in log.variants[:3]:
            moves = align(net, trace)
            assert tuple(m.activity for m in moves if m.kind in ("sync", "log")) == trace
            assert fire(net, [m.transition for m in moves if m.transition]) == [net.sink]
            assert all(net.label(m.transition) == m.activity for m in moves if m.transition)
            paid = sum(move.kind in ("log", "model") for move in moves)
            assert paid == reference.cost(net, reference.state_space(net), trace)


def test_a_bound_drops_only_what_is_not_wanted():
    dropped = 0
    for seed in range(12):
        net = random_net(seed, activities=10)
        scorer = ExactScorer(play(net, 1500, seed, noise=0.9))
        exact = scorer.score(net)
        for bar in (exact.fitness - 0.01, exact.fitness, exact.fitness + 1e-4, 1.0):
            found = scorer.score(net, lambda score, bar=bar: score.fitness >= bar)
            assert found == exact or (found is None and exact.fitness < bar)
            dropped += found is None
    assert dropped > 12


def test_a_sample_keeps_precision_exact_and_fitness_close():
    net = random_net(5, activities=12)
    log = play(random_net(5, activities=13), 3000, 0, noise=0.8)
    exact, rough = ExactScorer(log), ExactScorer(log, sample=2000)
    true, estimate = exact.score(net), rough.score(net)
    assert attrs.evolve(estimate, fitness=true.fitness) == true
    assert estimate.fitness == pytest.approx(true.fitness, abs=0.02)
    assert rough.work < exact.work


def parallel(branches):
    """That many optional activities in parallel."""
    firsts, lasts = ([f"{side}{i}" for i in range(branches)] for side in "pq")
    wiring = {"start": (None, ["source"], firsts), "end": (None, lasts, ["sink"])}
    for i, (p, q) in enumerate(zip(firsts, lasts, strict=True)):
        wiring |= {f"t{i}": (f"a{i}", [p], [q]), f"s{i}": (None, [p], [q])}
    return Net(wiring)


def test_markings_of_any_width_are_explored_only_as_the_log_reaches_them():
    trace = [f"a{i}" for i in range(100)]
    found = score(parallel(100), Log([trace, [*trace, "a7", "stranger"]]))
    assert found.fitness == 200 / 202
    assert found.precision == 100 / sum(range(101))


def test_a_trace_too_long_for_the_vectors():
    net = net_of("start: source > p; a=a: p > q; b=b: q > p; end: p > sink")
    assert score(net, Log(["ab" * 20_000 + "bb"])).fitness == 40_000 / 40_002


def test_work_repeats_and_the_allowance_holds():
    net, log = case(7)
    first, second = ExactScorer(log), ExactScorer(log)
    second.score(parallel(5))
    before = second.work
    assert first.score(net) == second.score(net)
    assert first.work == second.work - before
    with pytest.raises(LimitError):
        first.score(net, allowance=first.work // 2)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("start: source > p; a=a: p > p q; end: p > sink; b=b: p q > p", "two tokens"),
        ("start: source > p; a=a: p > q; b=b: p > r; end: q r > sink", "no run"),
    ],
)
def test_a_net_without_a_score_says_why(text, why):
    with pytest.raises(InputError, match=why):
        score(net_of(text), Log(["aab"]))
