"""Adding activities to a net one by one, with a climb after each.

An insertion that looks worse may be the better one after its climb. Say c runs beside b in the log.
Woven into b's thread, c fits every case at once. In a fork beside b, it may first need a skip. So
the two best insertions by different rules are both climbed from, and then compared.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rulekit import Net, Role, Scope
from strategies.search.rewriting.shares import Key
from strategies.search.rewriting.sieve import Sieve, Spot
from strategies.search.rewriting.walk import Walk
from strategies.search.state import Candidate

_RUNNER_UP = 100
"""The second best insertion is climbed from too, unless it is behind by this many deviations."""


class _Insertion(NamedTuple):
    spot: Spot
    key: Key
    own: Candidate


def grown(walk: Walk, net: Net, order: Sequence[str], steps: Candidate = ()) -> Spot | None:
    """The net with these activities too, on the samples. Past the budget, there are no climbs.

    With `duplicates`, each gets further transitions while they pay. Those that a constraint names
    come first, since it is easier to keep a constraint than to mend it.
    """
    gains, spot = Counter[str](), None
    named = {activity for own in walk.engine.know for activity in own.activities}
    for activity in sorted(order, key=lambda activity: activity not in named):
        sieve = walk.sieve.on((*net.activities, activity))
        if not (spot := _inserted(walk, sieve, net, steps, activity)):
            return None
        while walk.engine.duplicates and not walk.spent:
            more = _inserted(walk, sieve, spot.net, spot.steps, activity)
            if not more or more.standing() <= spot.standing():
                break
            spot = more
        gains.update(spot.gains)
        net, steps, spot.gains = spot.net, spot.steps, dict(gains)
    return spot


def _inserted(walk: Walk, sieve: Sieve, net: Net, steps: Candidate, activity: str) -> Spot | None:
    prepared = walk.engine.settle(net, Role.PREPARE)
    net, top = prepared[-1].net if prepared else net, dict[str, _Insertion]()

    def finalists() -> list[_Insertion]:
        return sorted(top.values(), key=lambda one: -one.spot.standing())[:2]

    def enter(key: Key, own: Candidate) -> None:
        rival = top.get(key[0]) or next(iter(finalists()[1:]), None)
        found = sieve.challenge(rival.spot if rival else None, net, own)
        if found and not any(sieve.alike(found, other.spot) for other in top.values()):
            found.steps = steps + prepared + found.steps
            top[key[0]] = _Insertion(found, key, own)

    scope = Scope(activity, walk.engine.region(net, sieve.seen, activity))
    for role in Role.INSERT, Role.FALL_THROUGH:
        if not any(one.spot.fit for one in top.values()):
            for key, own in walk.proposed(role, sieve, net, scope):
                enter(key, own)
    for _, _, base in finalists():
        around = Scope(activity, history=(net,))
        for key, own in walk.proposed(Role.PATTERN, sieve, base[-1].net, around):
            enter(key, base + own)
    if not top:
        return None
    bar = finalists()[0].spot.standing() - _RUNNER_UP * sieve.unit
    climbed = [(walk.climbed(sieve, s), key) for s, key, _ in finalists() if s.standing() >= bar]
    best, key = max(climbed, key=lambda one: one[0].standing())
    walk.lessons.inserts.won(key)
    return best
