"""Sharing the budget among rules, and sampling a log."""

from collections import Counter
from random import Random
from types import SimpleNamespace

import pytest

from rulekit import Log
from rulekit.logs.sampling import Draws
from rulekit.testing import play, random_net
from strategies.search.rewriting.shares import Shares


def dealt(names, rounds=3000):
    """What is tried, if each try takes a millisecond and only the first match of `good` wins."""
    shares, tried, asked = Shares(), [], Counter()

    def ask(rule):
        asked[rule.name] += 1
        return iter(() if rule.name == "silent" else [(rule.name, i) for i in range(9)])

    rules = [SimpleNamespace(name=name) for name in names]
    for number in range(rounds):
        for key, proposal in shares.deal(rules, ask, lambda: len(tried) / 1000, 0.3):
            tried.append(proposal)
            if proposal == ("good", 0) and number % 2:
                shares.won(key)
                break
    return tried, asked


def test_work_goes_to_what_has_paid_and_nothing_is_shut_out():
    tried, _ = dealt(["bad", "good"])
    late = Counter(tried[len(tried) // 2 :])
    assert late["good", 0] > 10 * late["bad", 0] > 0


def test_a_rule_without_matches_changes_no_turn_and_is_asked_ever_less():
    tried, asked = dealt(["silent", "bad", "good"])
    assert tried == dealt(["bad", "good"])[0]
    assert 8 < asked["silent"] < asked["good"] / 3


@pytest.mark.parametrize("seed", range(5))
def test_a_sample_stands_for_its_log_and_holds_every_activity(seed):
    played = play(random_net(3, 12), 3000, seed, noise=0.3)
    log = Log({**dict(played.variants), ("rare",): 1})
    sample = Draws(log, Random(seed)).sample(3000, 2)
    assert sample.activities == log.activities
    assert sum(len(trace) + 1 for trace, _ in sample.variants) == pytest.approx(3000, rel=0.25)
    assert sample.events == pytest.approx(log.events, rel=0.15)
    assert dict(sample.variants).keys() < dict(log.variants).keys()
