"""Past the top of a hill: withdraw a few activities, climb without them, and insert them again.

Say the net lets b follow c and c follow b, where the log has them side by side. No single edit
helps. But the two swap places, so c is blamed and taken out. Without it, the way back is idle and
is cut. Then c's events fall on both sides of b, and it gets a branch.

While the net breaks a constraint, each detour begins at one of that constraint's activities.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import sqrt
from random import Random

import numpy as np

from rulekit import Log, Net, Role, Scope
from rulekit.conformance.evidence import evidence
from strategies.ordering import Explicit
from strategies.ordering.frequency import shuffled
from strategies.search.rewriting.growing import grown
from strategies.search.rewriting.sieve import Spot
from strategies.search.rewriting.walk import Walk
from strategies.search.state import Candidate

_GROUPS = (1, 1, 1, 2, 2, 3, 4, 6)
"""How many activities a detour takes out."""
_BY_EVENTS, _BY_EDGES = 0.25, 0.7
"""Odds grow with these powers of an activity's events, and of how often the log has it next to the
others. So rare ones come up too."""
_NEAR = 20
"""A detour that the samples put this many deviations behind is not scored on the whole log."""


def detour(walk: Walk, here: Spot, reach: int, aimed: bool) -> Spot | None:
    """Where one leads, if that is near the top. With `duplicates`, half only add a transition."""
    engine, random = walk.engine, walk.random
    odds = blamed(here.net, walk.sieve.seen) if aimed else {}
    if broken := engine.broken(here.net):
        odds, reach = {a: 1.0 for own in broken for a in own.activities}, reach + 1
    group = picked(walk.log, random, reach * random.choice(_GROUPS), odds, walk.lessons.moved)
    order = [a for a in engine.order(Explicit(group)) if a in group]
    if engine.duplicates and random.random() < 0.5:
        spot = grown(walk, here.net, order[:1])
    else:
        spot = _without(walk, here.net, order)
        spot = spot and grown(walk, spot.net, order, spot.steps)
    sieve = walk.sieve.on(here.net.activities)
    if not spot or not (own := sieve.spot(here.net)) or sieve.alike(spot, own):
        return None
    if spot.standing() < own.standing() - _NEAR * sieve.unit:
        return None
    spot = walk.sieve.spot(spot.net, spot.steps)
    return spot and walk.climbed(walk.sieve, spot)


def _without(walk: Walk, whole: Net, group: Sequence[str]) -> Spot | None:
    """The top without the activities. Each goes by the first rule in a random order that can."""
    engine, lot, net = walk.engine, walk.random.random(), whole
    rules = sorted(engine.rules(Role.WITHDRAW), key=lambda r: Random(f"{lot}{r.name}").random())
    steps: Candidate = ()
    for activity in group:
        for left in reversed(range(len(net.labelled(activity)))):
            scope = Scope(activity, None, walk.sieve.seen)
            found = (a for rule in rules for [a] in engine.applications(rule, net, scope))
            if not (
                step := next((a for a in found if len(a.net.labelled(activity)) == left), None)
            ):
                return None
            steps, net = (*steps, step), step.net
    sieve = walk.sieve.on(net.activities)
    spot = sieve.challenge(None, whole, steps)
    return spot and walk.climbed(sieve, spot)


def blamed(net: Net, log: Log) -> dict[str, float]:
    """Odds for the activities that deviate, or swap places with one that they have to wait for."""
    e, blame = evidence(net, log), Counter[str | None]()
    for move, count in e.deviations.items():
        blame[move.activity] += count
    rows, size = np.flatnonzero(e.event), len(e.transitions)
    rows = rows[1:][e.ready[rows[1:]] == rows[:-1]]
    pairs = e.transition[e.ready[rows]] * size + e.transition[rows]
    tied = np.bincount(pairs, e.weight[rows], size * size).reshape(size, size)
    np.fill_diagonal(tied, 0)
    for t, count in zip(e.transitions, np.minimum(tied, tied.T).sum(1).tolist(), strict=True):
        blame[net.label(t)] += round(count)
    return {a: blame[a] / sqrt(log.frequency[a]) for a in log.activities if blame[a]}


def picked(
    log: Log, random: Random, size: int, odds: Mapping[str, float], moved: Counter[str]
) -> tuple[str, ...]:
    """An activity drawn by the odds, or without any by its events, and others seen near it.

    The first is counted as `moved`, which lowers its odds from then on.
    """
    odds = odds or {a: log.frequency[a] ** _BY_EVENTS for a in log.activities}
    group = random.choices(list(odds), [own / (1 + 2 * moved[a]) ** 2 for a, own in odds.items()])
    moved.update(group)
    near = dict.fromkeys(log.activities, 0)
    while len(group) < min(size, len(log.activities)):
        del near[last := group[-1]]
        near = {a: count + log.follows[a, last] + log.follows[last, a] for a, count in near.items()}
        group += random.choices(list(near), [count**_BY_EDGES + 1e-9 for count in near.values()])
    return shuffled(log, random, group)
