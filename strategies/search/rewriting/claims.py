"""After the rounds: mend what the net claims and the log denies, where bits hardly notice.

A way that few cases take is cheap in bits, and yet it may let a declined loan be approved. And a
rare activity has to stand somewhere, so its transition is a free way for cases that never show it.
Here each such claim has a price. The rules that mend are asked about each, and a net is kept if the
claims that it drops are worth more than the rank that it loses.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from random import Random

import attrs

from rulekit import Net, Role, Scope, work
from rulekit.conformance.evidence import evidence
from rulekit.knowledge.audit import Audit
from rulekit.knowledge.facts import Fact, facts
from strategies.search.protocols import Engine
from strategies.search.rewriting.leg import kept
from strategies.search.rewriting.sieve import Sieve, Spot
from strategies.search.rewriting.walk import Walk
from strategies.search.state import Candidate, State

_WORK = 4
"""The budget for the facts, in legs."""
_RISING = (0.25, 1)
"""The shares of their price in each pass, so that the best buys come first."""


@attrs.frozen
class Claims:
    """Implements `Search`, for a complete net."""

    facts: float
    """The price of all of the log's facts together."""
    stand_in: float
    work: float

    def search(self, engine: Engine, state: State) -> State:
        if self.facts and facts(engine.log):
            state = kept(engine, state, self._facts_won(engine, state))
        if self.stand_in and state.score.fitness < 1 and _stand_ins(engine, state.net):
            state = kept(engine, state, self._relieved(engine, state))
        return state

    def _facts_won(self, engine: Engine, state: State) -> list[Candidate]:
        walk = Walk(engine, engine.log, Random(engine.seed), _WORK * self.work, state.lessons)
        walk.sieve = walk.sieve.quicker(state.net)
        here, moves = walk.sieve.spot(state.net), list[Candidate]()
        for share in _RISING:
            bargain = _Bargain(walk, share * self.facts)
            for fact in bargain.audit(here.net).essential if here else ():
                better = bargain.mended(here, fact) if here and not walk.spent else None
                while better:
                    moves.append(better.steps)
                    better.steps, here = (), better
                    better = walk.edited(walk.sieve, here, only=bargain.above(here))
        return moves

    def _relieved(self, engine: Engine, state: State) -> list[Candidate]:
        """No climb follows, since it would undo this. So no fact that was paid for may go."""
        sieve = Sieve(engine, [engine.log])
        here, moves = sieve.spot(state.net), list[Candidate]()
        bargain = _Bargain(Walk(engine, engine.log, Random(0), 0), self.facts)
        while here:
            rival, count = here, _stand_ins(engine, here.net)
            offers = (s for s in _mends(engine, rival.net, Scope(log=engine.log)) if count)
            found = (sieve.challenge(rival, rival.net, s, credit=self.stand_in) for s in offers)
            fine = filter(bargain.above(rival, self.stand_in), filter(None, found))
            if here := next((s for s in fine if _stand_ins(engine, s.net) < count), None):
                moves.append(here.steps)
        return moves


def _mends(engine: Engine, net: Net, scope: Scope) -> Iterator[Candidate]:
    rules = (rule for rule in engine.rules(Role.EDIT) if rule.mends)
    return (steps for rule in rules for steps in engine.applications(rule, net, scope))


def _stand_ins(engine: Engine, net: Net) -> int:
    """The activities that are skipped more often than they happen."""
    found, skipped = evidence(net, engine.log), Counter[str]()
    for move, count in found.deviations.items():
        skipped[move.activity or ""] += count * (move.kind == "model")
    return sum(count > found.log.frequency[a] > 0 for a, count in skipped.items())


class _Bargain:
    def __init__(self, walk: Walk, price: float) -> None:
        self._walk, self._each = walk, price and price / max(len(facts(walk.log)), 1)
        self._audits: dict[Net, Audit] = {}

    def audit(self, net: Net) -> Audit:
        if net not in self._audits:
            self._audits[net] = audit = Audit(net, self._walk.log)
            self._walk.engine.spend(work.AUDITING * (audit.edges + len(audit.facts)))
        return self._audits[net]

    def worth(self, spot: Spot) -> float:
        if not self._each:
            return spot.standing()
        audit = self.audit(spot.net)
        return spot.standing() - self._each * (len(audit.lost) + len(audit.open))

    def above(self, here: Spot, credit: float = 0) -> Callable[[Spot], bool]:
        return lambda spot: spot.fit >= here.fit and self.worth(spot) + credit > self.worth(here)

    def mended(self, here: Spot, fact: Fact) -> Spot | None:
        """The best net that keeps the fact, if that pays."""
        engine, sieve, found = self._walk.engine, self._walk.sieve, []
        if fact not in (lost := self.audit(here.net).lost):
            return None
        for steps in _mends(engine, here.net, Scope(log=sieve.seen, know=(fact.constraint,))):
            if (won := len(lost) - len(self.audit(steps[-1].net).lost)) > 0:
                found.append(sieve.challenge(here, here.net, steps, credit=won * self._each))
        return max(filter(self.above(here), filter(None, found)), key=self.worth, default=None)
