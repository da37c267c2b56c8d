"""What the engine relies on in an ordering, a pruning, a selection, a measure and a search."""

from collections.abc import Callable, Collection, Iterator, Sequence
from math import isfinite
from numbers import Real
from random import Random
from typing import Any, Protocol

import attrs

from rulekit.conformance import Score, score
from rulekit.conformance.ranks import is_monotone, ranker
from rulekit.logs import Log
from rulekit.nets import Net
from rulekit.rules.rule import Role
from rulekit.testing.playout import play
from rulekit.testing.shapes import random_net
from rulekit.testing.trials import random_trials
from rulekit.testing.verification import assert_sound

_ODD_LOGS = ([["a"]], [["a", "a"]], [[], ["a"]], [["a"], ["b"]], [["a", "b"], ["b", "a"]])
_ROUNDING = 1e-12
_NETS = 10
"""A selection mostly reads the score, so a few nets serve for all of its examples."""


class _Ordering(Protocol):
    def order(self, log: Log) -> Sequence[str]: ...


class _Pruning(Protocol):
    def region(self, net: Net, log: Log, activity: str) -> Collection[str] | None: ...


class _Selection(Protocol):
    @property
    def rank(self) -> Callable[..., float]: ...


class _Measure(Protocol):
    @property
    def name(self) -> str: ...

    def measure(self, net: Net, log: Log) -> float: ...


class _AnyMeasures(dict[str, float]):
    """Has a value for whatever measure a selection reads."""

    def __init__(self, draw: Callable[[], float]) -> None:
        self._draw = draw

    def __missing__(self, name: str) -> float:
        return self.setdefault(name, self._draw())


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
    """Fail unless its rank is a finite number that repeats, and that more fitness never lowers.

    With `monotone = True`, more precision must not lower it either. With `monotone = False`,
    anything may.
    """
    __tracebackhide__ = True
    random, rank_of = Random(seed), ranker(selection)
    nets = [Net.initial(), *(random_net(seed + size, size) for size in range(1, _NETS))]
    rising = [] if getattr(selection, "monotone", None) is False else ["fitness"]
    rising += ["precision", "end_precision"] if is_monotone(selection) else []

    def share() -> float:
        return random.choice((0.0, 1.0, random.random(), random.random(), random.random()))

    for _ in range(examples):
        figures = [share() for field in attrs.fields(Score) if not field.kw_only]
        low, net = Score(*figures, measures=_AnyMeasures(share)), random.choice(nets)
        rank = rank_of(low, net)
        _require(
            isinstance(rank, int | float) and isfinite(rank),
            f"A rank must be a finite number, not {rank!r}, as for {low}.",
        )
        _require(rank_of(low, net) == rank, f"The rank of {low} does not repeat.")
        for name in rising:
            more: dict[str, Any] = {name: max(getattr(low, name), share())}
            high = attrs.evolve(low, **more)
            _require(
                rank_of(high, net) >= rank - _ROUNDING,
                f"More {name} must never lower the rank, but {high} ranks below {low}. "
                "If that is meant, say `monotone = False`.",
            )


def assert_measure(measure: _Measure, examples: int = 50, seed: int = 0) -> None:
    """Fail unless it has a name, gives a finite number that repeats, and leaves the log alone.

    It is tried on what a search meets: misfits, empty traces, and the net without activities.
    """
    __tracebackhide__ = True
    name = getattr(measure, "name", None)
    _require(
        isinstance(name, str) and bool(name.strip()),
        f'A measure needs a name, such as `name = "my-measure"`, not {name!r}.',
    )
    cases = [(Net.initial(), Log([[]]))]
    for number in range(examples):
        net = random_net(seed + number, 1 + number % 6)
        log = play(net, 1 + number % 15, number, noise=0.3 * (number % 2))
        cases.append((net, log.project(net.activities)))
    values = []
    for net, log in cases:
        values.append(value := measure.measure(net, log))
        _require(
            isinstance(value, Real) and isfinite(value),
            f"A measure must give a finite number, not {value!r}, as for {_shown(log)} and {net}.",
        )
        _require_untouched(log)
    for (net, log), value in reversed(list(zip(cases, values, strict=True))):
        again = measure.measure(Net(**net.to_dict()), Log(dict(log.variants)))
        _require(
            again == value,
            f"The measure does not repeat: {value}, then {again}, for {_shown(log)} and {net}.",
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
