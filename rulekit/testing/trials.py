"""The nets and scopes on which a rule is tried, as its role asks for them."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from random import Random
from typing import NamedTuple

from rulekit.logs import Log
from rulekit.nets import Net
from rulekit.rules.match import Scope
from rulekit.rules.rule import Role
from rulekit.testing.playout import play
from rulekit.testing.shapes import activity_name, grow, inner_transitions

INSERTING = (Role.INSERT, Role.FALL_THROUGH)
ON_AN_ACTIVITY = (Role.PATTERN, Role.WITHDRAW)
_LARGEST = 9


class Trial(NamedTuple):
    net: Net
    scope: Scope


def subjects(role: Role, net: Net) -> tuple[str | None, ...]:
    """What a search may hand to a rule of this role as `scope.activity`."""
    if role in INSERTING:
        names = (f"x{number or ''}" for number in range(len(net.activities) + 1))
        return (next(name for name in names if name not in net.activities),)
    return net.activities if role in ON_AN_ACTIVITY else (None,)


def random_trials(role: Role, seed: int, number: int) -> list[Trial]:
    """The trials on one random net. Some come with a region, and most with a noisy log."""
    net, random = _example(seed, number), Random(f"scope {seed} {number}")
    trials = []
    for activity in subjects(role, net):
        region = None
        if random.random() < 0.2:
            region = tuple(random.sample(net.nodes, len(net.nodes) * 3 // 4))
        log = _log(net, activity, random) if random.random() < 0.75 else None
        trials.append(Trial(net, Scope(activity, region, log)))
    return trials


def every_trial(role: Role, shape: Net) -> Iterator[Trial]:
    """The trials on every choice of visible and silent transitions in a net.

    Rules that insert get just the two extremes, since they have many more matches.
    """
    inner = inner_transitions(shape)
    for visible in product((True, False), repeat=len(inner)):
        if role in INSERTING and len(set(visible)) > 1:
            continue
        net = shape
        for number, t in enumerate(t for t, shown in zip(inner, visible, strict=True) if shown):
            net = net.relabel(t, activity_name(number))
        yield from (Trial(net, Scope(activity)) for activity in subjects(role, net))


@lru_cache(maxsize=1024)
def _example(seed: int, number: int) -> Net:
    random = Random(f"net {seed} {number}")
    net = grow(random.choice, 1 + number % _LARGEST)
    silent_share = random.choice((0, 0, 0.3, 0.7))
    for t in inner_transitions(net):
        if random.random() < silent_share:
            net = net.relabel(t, None)
    return net


def _log(net: Net, activity: str | None, random: Random) -> Log:
    played = play(net, random.randint(1, 12), random.getrandbits(32), random.choice((0, 0.5)))
    if activity is None or activity in net.activities:
        return played
    traces = [list(trace) for trace, count in played.variants for _ in range(count)]
    for trace in traces[: random.randint(1, len(traces))]:
        trace.insert(random.randint(0, len(trace)), activity)
    return Log(traces)
