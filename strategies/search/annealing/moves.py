"""The random changes that refinement tries on a complete net."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from math import sqrt
from random import Random

import attrs

from rulekit import Net, Role, Rule, Scope
from rulekit.nets.structure import reach
from rulekit.work import Effort
from strategies.search.protocols import Engine
from strategies.search.state import Candidate

_EDITS = 5
_INSERTIONS = 60
_STEPS = 50
"""For each node of the region, how long a rule may look for matches."""
_NEAR = 24
"""The fewest nodes among which an activity's new place is sought."""
_BOLD = 20
"""A moved activity pays only after further edits, so it may lose this much more than an edit."""


@attrs.define
class Move:
    """Yields a few related candidates, of which refinement takes at most one."""

    candidates: Callable[[Net], Iterator[Candidate]]
    boldness: float = 1
    spent: float = 0.0
    gains: int = 0

    def turn(self) -> float:
        """Lowest for the move that is next: each gets work by how often it has paid."""
        return self.spent * sqrt((self.spent + 0.03) / (self.gains + 3))


class Moves:
    """The moves that a spec's rules allow."""

    def __init__(self, engine: Engine, random: Random) -> None:
        self._engine, self._random = engine, random
        log = engine.log
        self._before: dict[str, dict[str | None, int]] = {a: {} for a in log.activities}
        self._after: dict[str, dict[str | None, int]] = {a: {} for a in log.activities}
        for (a, b), count in log.follows.items():
            self._before[b][a] = self._after[a][b] = count
        for neighbours, counts in ((self._before, log.starts), (self._after, log.ends)):
            for a, count in counts.items():
                neighbours[a][None] = count
        self._weights = [log.frequency[a] ** 0.25 for a in log.activities]
        self.weak: list[str] = []
        """Activities that lack support, which are moved more often."""
        self.all = [Move(partial(self._edit, rule)) for rule in engine.rules(Role.EDIT)]
        for rule in engine.rules(Role.INSERT):
            if engine.rules(Role.WITHDRAW):
                self.all.append(Move(partial(self._reinsert, rule), _BOLD))
            if engine.duplicates:
                self.all.append(Move(partial(self._duplicate, rule), _BOLD))

    def _edit(self, rule: Rule, net: Net) -> Iterator[Candidate]:
        """An edit rule's first matches, with the nodes in a random order."""
        random = self._random.random
        region = tuple(sorted(net.nodes, key=lambda _: random()))
        scope = Scope(None, region, self._engine.log, effort=Effort(_STEPS * len(region)))
        return islice(self._engine.applications(rule, net, scope), _EDITS)

    def _reinsert(self, rule: Rule, net: Net) -> Iterator[Candidate]:
        """Take an activity out, and add it again."""
        engine, activity = self._engine, self._activity()
        scope = Scope(activity, None, engine.log)
        ways = [w for r in engine.rules(Role.WITHDRAW) for w in engine.applications(r, net, scope)]
        if ways:
            done = self._random.choice(ways)
            yield from self._insert(rule, done + engine.settle(done[-1].net, Role.REDUCE), activity)

    def _duplicate(self, rule: Rule, net: Net) -> Iterator[Candidate]:
        """Add a second transition for an activity."""
        activity = self._activity()
        if len(net.labelled(activity)) == 1:
            yield from self._insert(rule, (), activity, net)

    def _insert(
        self, rule: Rule, done: Candidate, activity: str, net: Net | None = None
    ) -> Iterator[Candidate]:
        engine, net = self._engine, net or done[-1].net
        if prepared := engine.settle(net, Role.PREPARE):
            done, net = done + prepared, prepared[-1].net
        region = self._around(net, activity)
        scope = Scope(activity, region, engine.log, effort=Effort(4 * _STEPS * len(region)))
        for candidate in islice(engine.insertions(net, scope, [rule]), _INSERTIONS):
            yield done + candidate

    def _activity(self) -> str:
        if self.weak and self._random.random() < 0.3:
            return self._random.choice(self.weak)
        return self._random.choices(self._engine.log.activities, self._weights)[0]

    def _around(self, net: Net, activity: str) -> tuple[str, ...]:
        """The nodes near some that come before the activity in the log, and some that follow."""
        random, seeds = self._random, list[str]()
        for neighbours, rim in ((self._before, net.start), (self._after, net.end)):
            counts = neighbours[activity]
            for label in random.choices(list(counts), [c**0.5 for c in counts.values()], k=2):
                seeds += net.labelled(label) if label is not None else [rim]
        distance = reach(seeds or [net.start], lambda node: net.preset(node) + net.postset(node))
        order = sorted(distance, key=lambda node: distance[node] + 3 * random.random())
        return tuple(order[: random.choice((_NEAR, 2 * _NEAR, len(order)))])
