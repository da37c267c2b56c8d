"""Starting from the user's own net."""

import pytest

import miner
from rulekit import InputError, Log
from rulekit.conformance import score, support
from rulekit.testing import play, random_net
from tests.rulekit.oracles import net_of

SHORT = {"use": "refine", "work": 0.1}


def test_a_net_that_met_every_demand_never_comes_back_worse():
    checked = 0
    for seed in range(12):
        net = random_net(seed, activities=6)
        log = play(net, 100, seed, noise=0.1)
        before = score(net, log)
        if before.fitness >= 0.95 and min(support(net, log).values()) > 0:
            result = miner.improve(net, log, spec="f1", search=SHORT, size_penalty=0.1)
            assert result.score.end_f1 >= before.end_f1
            assert result.derivation.start == net
            checked += 1
    assert checked > 6


@pytest.mark.parametrize("spec", ["paper", "fast"])
def test_what_the_net_lacks_is_added(spec):
    net = net_of("start: source > p; a=a: p > q; c=c: q > r; end: r > sink")
    result = miner.improve(net, Log(["abc"]), spec=spec, jobs=1)
    assert result.score.f1 == 1
    assert (result.derivation.start, result.derivation.origin) == (net, "given net")


@pytest.mark.parametrize("spec", ["paper", "fast"])
def test_a_net_far_from_the_log_comes_back_fit(spec):
    net = net_of("start: source > p; c=c: p > q; b=b: q > r; a=a: r > s; end: s > sink")
    result = miner.improve(net, Log(["abc", "abbc"]), spec=spec, jobs=1)
    assert result.score.fitness >= 0.95
    assert spec == "paper" or result.derivation.start == net


def test_an_activity_that_the_log_lacks_is_no_obstacle():
    net = net_of("start: source > p; a=a: p > q; x=x: q > r; end: r > sink")
    result = miner.improve(net, Log(["a", "ab"]), spec="fast", jobs=1)
    assert result.score.fitness >= 0.95
    assert result.derivation.start == net


@pytest.mark.parametrize(
    ("text", "witness"),
    [
        ("start: source > p; a=a: p > q; b=b: p > r; end: q r > sink", "nothing can fire"),
        (
            "start: source > p q; a=a: p > r; b=b: p q > s; c=c: q r > s; end: s > sink",
            "share the input place",
        ),
    ],
)
def test_any_other_net_is_refused_with_a_witness(text, witness):
    with pytest.raises(InputError, match=witness):
        miner.improve(net_of(text), Log(["ab"]))
