"""The contract tests pass the shipped strategies, and catch each kind of breach."""

from itertools import count
from math import nan
from types import SimpleNamespace as Strategy

import pytest

from rulekit import Net, Scope, fall_through
from rulekit.testing import (
    assert_measure,
    assert_ordering,
    assert_pruning,
    assert_search,
    assert_selection,
)
from strategies import measures, ordering, pruning, selection

CALLS = count()


@pytest.mark.parametrize(
    ("contract", "make"),
    [
        *((assert_ordering, make) for name, make in ordering.NAMED.items() if name != "explicit"),
        (assert_ordering, lambda: ordering.Explicit([])),
        *((assert_pruning, make) for make in pruning.NAMED.values()),
        *((assert_selection, make) for make in selection.NAMED.values()),
        *((assert_measure, make) for make in measures.NAMED.values()),
    ],
)
def test_a_shipped_strategy_keeps_its_contract(contract, make):
    contract(make())


def emptying(log):
    return [log.frequency.popitem()[0] for _ in log.activities]


@pytest.mark.parametrize(
    ("order", "fault"),
    [
        (lambda log: list(log.starts), "each activity once"),
        (lambda log: [a for trace, _ in log.variants for a in trace], "each activity once"),
        (lambda log: set(log.activities), "must return a list"),
        (lambda log: sorted(log.activities, reverse=next(CALLS) % 2), "does not repeat"),
        (emptying, "changed `log.frequency`"),
    ],
)
def test_a_wrong_ordering_is_caught(order, fault):
    with pytest.raises(AssertionError, match=fault):
        assert_ordering(Strategy(order=order))


@pytest.mark.parametrize(
    ("region", "fault"),
    [
        (lambda net, log, activity: net.activities, "the net's nodes"),
        (lambda net, log, activity: iter(net.places), "a collection"),
        (lambda net, log, activity: net.places[next(CALLS) % 2 :], "does not repeat"),
        (lambda net, log, activity: log.ends.clear(), "changed `log.ends`"),
    ],
)
def test_a_wrong_pruning_is_caught(region, fault):
    with pytest.raises(AssertionError, match=fault):
        assert_pruning(Strategy(region=region))


@pytest.mark.parametrize(
    ("rank", "fault"),
    [
        (lambda score: score.precision - abs(score.fitness - 0.95), "never lower the rank"),
        (lambda score: score.f1 or nan, "finite number"),
        (lambda score: (score.f1, score.fitness), "finite number"),
        (lambda score: next(CALLS), "does not repeat"),
    ],
)
def test_a_wrong_selection_is_caught(rank, fault):
    with pytest.raises(AssertionError, match=fault):
        assert_selection(Strategy(rank=rank))


def flower(activities):
    net = Net.initial()
    for activity in activities:
        [(_, net)] = fall_through.applications(net, Scope(activity))
    return net


def one_of(log):
    return Net(
        {"start": (None, "source", "p"), "end": (None, "q", "sink")}
        | {f"t{a}": (a, "p", "q") for a in log.activities}
    )


def test_a_search_that_allows_everything_keeps_the_contract():
    assert_search(lambda log: flower(log.activities), min_fitness=1)


@pytest.mark.parametrize(
    ("mine", "fault"),
    [
        (lambda log: flower(log.activities[1:]), "not those of the log"),
        (lambda log: one_of(log).add_arcs([("ta", "p")]), "fails the check 'sound'"),
        (one_of, "under 0.95"),
        (lambda log: flower(sorted(log.activities, reverse=next(CALLS) % 2)), "does not repeat"),
    ],
)
def test_a_wrong_search_is_caught(mine, fault):
    with pytest.raises(AssertionError, match=fault):
        assert_search(mine)


@pytest.mark.parametrize(
    ("strategy", "fault"),
    [
        (Strategy(measure=lambda net, log: 1), "needs a name"),
        (Strategy(name="m", measure=lambda net, log: log.events or nan), "finite number"),
        (Strategy(name="m", measure=lambda net, log: next(CALLS)), "does not repeat"),
        (Strategy(name="m", measure=lambda net, log: len(emptying(log))), "changed `log"),
    ],
)
def test_a_wrong_measure_is_caught(strategy, fault):
    with pytest.raises(AssertionError, match=fault):
        assert_measure(strategy)


def test_a_selection_is_held_to_what_it_says_of_itself():
    def rank(score, net):
        return score.fitness - score.precision - score.measures["any"] - len(net.arcs)

    assert_selection(Strategy(rank=rank))
    assert_selection(Strategy(rank=lambda score: -score.fitness, monotone=False))
    with pytest.raises(AssertionError, match="More precision must never lower"):
        assert_selection(Strategy(rank=rank, monotone=True))
