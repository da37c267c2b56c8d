"""After the rounds: mend what the net claims and the log denies, where bits hardly notice.

A way that few cases take is cheap in bits, and yet it may let a declined loan be approved. So each
of the log's facts has a price here. The rules that mend a constraint are asked about each lost
fact, and a net is kept if the facts that it wins are worth more than the rank that it loses.
"""

from collections.abc import Callable
from random import Random

import attrs

from rulekit import Net, Role, Scope, work
from rulekit.knowledge.audit import Audit
from rulekit.knowledge.facts import Fact, facts
from strategies.search.protocols import Engine
from strategies.search.rewriting.leg import kept
from strategies.search.rewriting.sieve import Spot
from strategies.search.rewriting.walk import Walk
from strategies.search.state import Candidate, State

_WORK = 4
"""The budget, in legs."""
_RISING = (0.25, 1)
"""The shares of the price in each pass, so that the best buys come first."""


@attrs.frozen
class Claims:
    """Implements `Search`, for a complete net. `price` is that of all facts together."""

    price: float
    work: float

    def search(self, engine: Engine, state: State) -> State:
        if not facts(engine.log):
            return state
        walk = Walk(engine, engine.log, Random(engine.seed), _WORK * self.work, state.lessons)
        walk.sieve = walk.sieve.quicker(state.net)
        here, moves = walk.sieve.spot(state.net), list[Candidate]()
        for share in _RISING:
            bargain = _Bargain(walk, share * self.price)
            for fact in bargain.audit(here.net).essential if here else ():
                if here and not walk.spent and (better := bargain.mended(here, fact)):
                    while better:
                        moves.append(better.steps)
                        better.steps, here = (), better
                        better = walk.edited(walk.sieve, here, only=bargain.above(here))
        return kept(engine, state, moves)


class _Bargain:
    def __init__(self, walk: Walk, price: float) -> None:
        self._walk, self._each = walk, price / len(facts(walk.log))
        self._audits: dict[Net, Audit] = {}

    def audit(self, net: Net) -> Audit:
        if net not in self._audits:
            self._audits[net] = audit = Audit(net, self._walk.log)
            self._walk.engine.spend(work.AUDITING * (audit.edges + len(audit.facts)))
        return self._audits[net]

    def worth(self, spot: Spot) -> float:
        audit = self.audit(spot.net)
        return spot.standing() - self._each * (len(audit.lost) + len(audit.open))

    def above(self, here: Spot) -> Callable[[Spot], bool]:
        return lambda spot: spot.fit >= here.fit and self.worth(spot) > self.worth(here)

    def mended(self, here: Spot, fact: Fact) -> Spot | None:
        """The best net that keeps the fact, if that pays."""
        engine, sieve = self._walk.engine, self._walk.sieve
        if fact not in (lost := self.audit(here.net).lost):
            return None
        scope, found = Scope(log=sieve.seen, know=(fact.constraint,)), []
        for rule in (rule for rule in engine.rules(Role.EDIT) if rule.mends):
            for steps in engine.applications(rule, here.net, scope):
                if (won := len(lost) - len(self.audit(steps[-1].net).lost)) > 0:
                    found.append(sieve.challenge(here, here.net, steps, credit=won * self._each))
        return max(filter(self.above(here), filter(None, found)), key=self.worth, default=None)
