"""What the engine relies on in an ordering, a pruning, a selection and a search."""

from collections.abc import Callable, Collection, Iterator, Sequence
from math import isfinite
from random import Random
from typing import Protocol

import attrs

from rulekit.conformance import Score, score
from rulekit.logs import Log
from rulekit.nets import Net
from rulekit.rules.rule import Role
from rulekit.testing.playout import play
from rulekit.testing.shapes import random_net
from rulekit.testing.trials import random_trials
from rulekit.testing.verification import assert_sound

_ODD_LOGS = ([["a"]], [["a", "a"]], [[], ["a"]], [["a"], ["b"]], [["a", "b"], ["b", "a"]])
_ROUNDING = 1e-12


class _Ordering(Protocol):
    def order(self, log: Log) -> Sequence[str]: ...


class _Pruning(Protocol):
    def region(self, net: Net, log: Log, activity: str) -> Collection[str] | None: ...


class _Selection(Protocol):
    def rank(self, score: Score) -> float: ...


def _logs(examples: int, seed: int) -> Iterator[Log]:
    yield from map(Log, _ODD_LOGS)
    random = Random(seed)
    for number in range(examples):
        net = random_net(random.getrandbits(32), 2 + number % 5)
        if (log := play(net, random.randint(1, 15), number, noise=0.3)).events:
            yield log


def _shown(log: Log) -> str:
    return f"Log({dict(log.variants)!r})"


def _require(holds: bool, fault: str) -> None:
    __tracebackhide__ = True
    if not holds:
        raise AssertionError(fault)


def assert_ordering(ordering: _Ordering, examples: int = 100, seed: int = 0) -> None:
    """Fail unless it lists each activity once, the same way each time, and leaves the log alone."""
    __tracebackhide__ = True
    for log in _logs(examples, seed):
        order, fresh = ordering.order(log), Log(dict(log.variants))
        where = f"It gave {order!r} for {_shown(log)}."
        _require(
            isinstance(order, Sequence) and sorted(order) == list(fresh.activities),
            f"An ordering must return a list with each activity once. {where}",
        )
        _require_untouched(log)
        _require(list(ordering.order(fresh)) == list(order), f"The order does not repeat. {where}")


def assert_pruning(pruning: _Pruning, examples: int = 100, seed: int = 0) -> None:
    """Fail unless it gives None or nodes of the net, alike each time, and leaves the log alone."""
    __tracebackhide__ = True
    cases = [(Net.initial(), Log(traces).project(["a"]), "a") for traces in _ODD_LOGS]
    for number in range(examples):
        for net, scope in random_trials(Role.INSERT, seed, number):
            if scope.log is not None and scope.activity is not None:
                cases.append((net, scope.log, scope.activity))
    for net, log, activity in cases:
        region = pruning.region(net, log, activity)
        where = f"It gave {region!r} for {activity!r}, {_shown(log)} and {net}."
        _require(
            region is None or (isinstance(region, Collection) and set(region) <= set(net.nodes)),
            f"A pruning must return None or a collection of the net's nodes. {where}",
        )
        _require_untouched(log)
        again = pruning.region(net, log, activity)
        _require(
            again == region or bool(again and region and set(again) == set(region)),
            f"The region does not repeat. {where}",
        )


def _require_untouched(log: Log) -> None:
    __tracebackhide__ = True
    fresh = Log(dict(log.variants))
    for counts in ("frequency", "starts", "ends", "follows"):
        _require(
            getattr(log, counts) == getattr(fresh, counts),
            f"It changed `log.{counts}`, which all strategies share: work on a copy.",
        )


def assert_selection(selection: _Selection, examples: int = 1000, seed: int = 0) -> None:
    """Fail unless its rank is a finite number that repeats, and that more fitness never lowers."""
    __tracebackhide__ = True
    random = Random(seed)

    def measure() -> float:
        return random.choice((0.0, 1.0, random.random(), random.random(), random.random()))

    for _ in range(examples):
        low = Score(*(measure() for _ in attrs.fields(Score)))
        high = attrs.evolve(low, fitness=max(low.fitness, measure()))
        rank = selection.rank(low)
        _require(
            isinstance(rank, int | float) and isfinite(rank),
            f"A rank must be a finite number, not {rank!r}, as for {low}.",
        )
        _require(selection.rank(low) == rank, f"The rank of {low} does not repeat.")
        _require(
            selection.rank(high) >= rank - _ROUNDING,
            f"More fitness must never lower the rank, but {high} ranks below {low}.",
        )


def assert_search(
    mine: Callable[[Log], Net], min_fitness: float = 0.95, examples: int = 10, seed: int = 0
) -> None:
    """Fail unless `mine(log)` is sound, free-choice, complete, fit enough, and always the same."""
    __tracebackhide__ = True
    for log in _logs(examples, seed):
        net, where = mine(log), f"The log was {_shown(log)}."
        assert_sound(net)
        _require(
            net.activities == log.activities,
            f"The net has the activities {net.activities}, not those of the log. {where}",
        )
        fitness = score(net, log).fitness
        _require(
            fitness >= min_fitness - _ROUNDING,
            f"The fitness is {fitness}, under {min_fitness}. {where}",
        )
        _require(mine(log) == net, f"The search does not repeat: use `engine.seed`. {where}")
