"""The climb: keep the first edit that makes the net better, and look at the evidence again.

Take the net a, b, c in a row, and a log in which a third of the cases lack b. `reroute` proposes a
way from a to c, and the sieve finds that it pays, so it is kept. On the new net no case deviates.
The rules are asked again, none of their proposals is better, and the climb is at its top.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from random import Random
from typing import NamedTuple

from rulekit import Constraint, Effort, Log, Net, Role, Rule, Scope, work
from strategies.search.protocols import Engine
from strategies.search.rewriting.shares import Key, Shares
from strategies.search.rewriting.sieve import STIFFNESS, Sieve, Spot
from strategies.search.state import Candidate

_STEPS = 200
"""For each node, how long a rule may look for its matches, besides reading the evidence."""
_EDITING, _INSERTING = 0.4, 0.04
"""A rule is left once it pays less than this share of the mean. An insertion is harder to undo
than an edit, so more are tried."""


class Lessons(NamedTuple):
    """What one walk hands on to the next."""

    edits: Shares
    inserts: Shares
    moved: Counter[str]
    """How often each activity has led a detour."""


class Walk:
    """A budget of work on one log, and the way to ask the rules."""

    def __init__(
        self, engine: Engine, log: Log, random: Random, budget: float, lessons: object = None
    ) -> None:
        self.engine, self.log, self.random = engine, log, random
        self._budget, self._end = budget, engine.work + budget
        self.sieve, fresh = Sieve.drawn(engine, log, random), Lessons(Shares(), Shares(), Counter())
        self.lessons = deepcopy(lessons) if isinstance(lessons, Lessons) else fresh

    @property
    def spent(self) -> bool:
        return self.engine.work >= self._end

    def extend(self, share: float) -> None:
        """Leave at least this share of the budget."""
        self._end = max(self._end, self.engine.work + share * self._budget)

    def climbed(self, sieve: Sieve, spot: Spot) -> Spot:
        while better := self.edited(sieve, spot):
            spot = better
        return spot

    def edited(
        self,
        sieve: Sieve,
        spot: Spot,
        stiffness: float = STIFFNESS,
        fully: bool = False,
        only: Callable[[Spot], bool] = bool,
    ) -> Spot | None:
        """A better net that is one edit away. To look `fully` is to ask every rule, paid or not."""
        if self.spent:
            return None
        for key, steps in self.proposed(Role.EDIT, sieve, spot.net, Scope(), fully):
            if (better := sieve.challenge(spot, spot.net, steps, stiffness)) and only(better):
                self.lessons.edits.won(key)
                gain = spot.gains.get(key[0], 0) + better.rating.merit - spot.rating.merit
                better.steps, better.gains = spot.steps + better.steps, spot.gains | {key[0]: gain}
                return better
            if self.spent:
                break
        return None

    def proposed(
        self, role: Role, sieve: Sieve, net: Net, scope: Scope, fully: bool = False
    ) -> Iterator[tuple[Key, Candidate]]:
        """What the rules of a role propose, by their shares. The nodes come in a random order."""
        engine, random = self.engine, self.random.random
        if role == Role.EDIT:
            engine.spend(work.EXAMINING * sieve.events + work.EXAMINING_EACH * len(net.wiring))
        nodes: Sequence[str] = net.nodes if scope.region is None else scope.region
        order = tuple(sorted(nodes, key=lambda _: random()))

        def ask(rule: Rule, know: Sequence[Constraint] = engine.know) -> Iterator[Candidate]:
            effort = Effort(_STEPS * len(net.nodes) + 4 * sieve.events)
            own = Scope(
                scope.activity,
                order,
                sieve.seen,
                effort=effort,
                history=scope.history,
                know=tuple(know),
            )
            return engine.applications(rule, net, own)

        edits, inserts, _ = self.lessons
        shares, least = (edits, _EDITING) if role == Role.EDIT else (inserts, _INSERTING)
        insist = role in (Role.INSERT, Role.FALL_THROUGH)
        rules = engine.rules(role)
        if broken := engine.broken(net):  # What must be done is not left to its share.
            for rule in (rule for rule in rules if rule.mends):
                yield from (((rule.name, 0), steps) for steps in ask(rule, broken))
        others = [rule for rule in rules if not rule.mends]
        yield from shares.deal(others, ask, lambda: engine.work, least * (not fully), insist)
