"""Generated processes, and agreement with them."""

import hashlib
import json
from random import Random

import networkx as nx
import pytest

from miner.bench.agreement import agreement
from miner.bench.generation import Recipe
from miner.bench.processes import generate, random_process
from rulekit import InputError, check_free_choice
from rulekit.conformance import score
from rulekit.nets import check_sound_by_states
from rulekit.testing import play
from tests.rulekit.conformance.test_invented import optional_branches
from tests.rulekit.oracles import net_of

NETS = [random_process(1 + seed % 14, Random(seed)).net for seed in range(140)]


def test_a_process_is_sound_and_free_choice_with_one_transition_for_each_activity():
    for seed, net in enumerate(NETS):
        assert check_sound_by_states(net) is check_free_choice(net) is None
        assert (
            len(net.transitions) - len(net.labelled(None)) == len(net.activities) == 1 + seed % 14
        )


def test_processes_have_choices_concurrency_and_loops_but_not_all_of_them():
    features = (
        lambda net: any(len(net.postset(p)) > 1 for p in net.places),
        lambda net: any(len(net.postset(t)) > 1 for t in net.transitions),
        lambda net: not nx.is_directed_acyclic_graph(nx.DiGraph(net.arcs)),
    )
    for has in features:
        assert 20 < sum(map(has, NETS)) < 120


def test_noise_is_the_share_of_cases_with_a_fault():
    net, log = generate(10, 0, 3, 400)
    assert (log.cases, score(net, log).fitting) == (400, 1)
    noisy, spoilt = generate(10, 0.3, 3, 400)
    assert 0.65 < score(noisy, spoilt).fitting < 0.85  # some faults make another run of the net
    assert noisy != net
    assert generate(10, 0.0, 3, 400) == (net, log) != generate(10, 0, 4, 400)


@pytest.mark.parametrize(
    ("traits", "digest"), [((8, 0, 1), "a5a8271fbcc21f66"), ((25, 0.2, 7), "bfce37a17ceaa55c")]
)
def test_a_seed_keeps_its_net_and_log_so_that_a_published_study_repeats(traits, digest):
    net, log = generate(*traits, 50)
    labels = [(t, net.label(t)) for t in sorted(net.transitions)]
    text = json.dumps([sorted(net.arcs), labels, log.variants])
    assert hashlib.sha256(text.encode()).hexdigest().startswith(digest)


def test_an_experiments_names_say_nothing_of_the_order():
    net, log = Recipe(12, 0.0, 1, 100).make()
    plain, ordered = generate(12, 0, 1, 100)
    assert (net.arcs, score(net, log)) == (plain.arcs, score(plain, ordered))
    assert sorted(net.activities) == sorted(plain.activities)
    assert sum(net.label(t) != plain.label(t) for t in net.transitions) > 6


def test_weights_skew_a_choice():
    net = net_of("a=a: source > sink; b=b: source > sink")
    assert play(net, 2000, 0, weights={"a": 4}).frequency["a"] == pytest.approx(1600, abs=60)
    with pytest.raises(InputError, match="above 0"):
        play(net, 1, 0, weights={"a": 0})


def test_agreement_is_the_harmonic_mean_of_what_each_net_accepts_of_the_other():
    parallel = net_of("s: source > p q; a=a: p > r; b=b: q > u; e: r u > sink")
    unrolled = net_of("a=a: source > p; b=b: p > sink; c=b: source > q; d=a: q > sink")
    one_order, looped = (
        unrolled.remove("c", "d"),
        net_of("a=a: source > p; b=b: p > p; e: p > sink"),
    )
    assert agreement(parallel, unrolled) == 1
    assert agreement(parallel, one_order) == pytest.approx(2 / (2 + 1), abs=0.03)
    assert agreement(parallel, looped) == pytest.approx(2 / (2 + 4), abs=0.03)
    assert agreement(one_order, unrolled.remove("a", "b")) == 0


def test_agreement_does_not_need_the_markings_of_concurrency():
    wide = optional_branches(14)
    assert agreement(wide, wide.remove("skip3")) == pytest.approx(2 / 3, abs=0.03)


@pytest.mark.parametrize("seed", range(6))
def test_a_tangle_is_sound_and_has_splits_that_overlap(seed):
    recipe = Recipe(12, 0, seed, 50, "tangled")
    net, log = recipe.make()
    assert check_sound_by_states(net) is check_free_choice(net) is None
    assert len(net.transitions) - len(net.labelled(None)) == len(net.activities) == 12
    outputs = [set(post) for _, _, post in net.wiring.values()]
    assert any(one & other and one != other for one in outputs for other in outputs)
    assert (score(net, log).fitting, recipe.name) == (1, f"tangled_a12_n0_s{seed}")
