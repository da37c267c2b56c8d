"""Rewriting one net: uphill as far as the rules lead, and then by detours.

A *climb* keeps the first edit that makes the net better, and looks at the evidence again, until no
rule has one. A *detour* gets past the top of a hill. It withdraws a few activities, climbs without
them, and inserts them one by one, climbing after each.

Say the net has b and c as a loop, where the log has them side by side. No single edit helps.
Without c, the way back is idle and is cut. Then c's events fall beside b, and it gets a branch.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from random import Random

from rulekit import Effort, Match, Net, Role, Rule, Scope, work
from strategies.search.protocols import Engine
from strategies.search.rewriting.failures import Failures
from strategies.search.rewriting.shares import Key, Shares
from strategies.search.rewriting.trials import STIFFNESS, Spot, Trials
from strategies.search.state import Application, Candidate

_DEPTH = 15
"""The most matches of one rule that are looked at on one net."""
_STEPS = 200
"""For each node, how long a rule may look for its matches."""
_EDITING, _INSERTING = 0.3, 0.04
"""In a detour, a rule is left once it pays less than this share of the mean. An insertion is
harder to undo than an edit, so more are tried."""
_RUNNER_UP = 100
"""The second best insertion is climbed from too, unless it is behind by this many deviations."""
_NEAR = 20
"""A detour that the samples put this many deviations behind is not scored on the whole log."""


class Walk:
    """The moves on one log, and what they have learned about the rules."""

    def __init__(self, engine: Engine, random: Random, budget: float) -> None:
        self._engine, self._random, self._end = engine, random, engine.work + budget
        self.trials = Trials.drawn(engine, random)
        self._edits, self._inserts, self._failures = Shares(), Shares(), Failures()

    @property
    def spent(self) -> bool:
        return self._engine.work >= self._end

    def extend(self, budget: float) -> None:
        self._end = self._engine.work + budget

    def edited(self, spot: Spot, stiffness: float, fully: bool) -> Spot | None:
        """A better net that is one edit away. To look `fully` is to ask every rule, paid or not."""
        return self._edited(self.trials, spot, stiffness, 0 if fully else _EDITING)

    def detour(self, here: Spot, group: Sequence[str], again: bool) -> Spot | None:
        """Where it leads to insert the activities anew, or `again` beside those that there are."""
        steps = () if again else self._withdrawn(here.net, group)
        if steps is None:
            return None
        net = steps[-1].net if steps else here.net
        trials = self.trials.on(net.activities)
        spot = trials.spot(net, steps)
        spot = spot and (spot if again else self._climbed(trials, spot))
        for activity in group:
            if spot is None or self.spent:
                return None
            trials, spot = self._added(spot.net, spot.steps, activity)
        return self._returned(trials, spot, here)

    def shaken(self, here: Spot, edits: int) -> Spot | None:
        """Where it leads to make some edits at random, whatever they cost, and to climb again."""
        net, steps, trials = here.net, list[Application](), self.trials.on(here.net.activities)
        for _ in range(edits):
            ask, lot = self._asking(trials, net, None, None, _nothing), self._random.random()
            for rule in self._drawn(Role.EDIT):
                if found := [step for step in islice(ask(rule), 1 + int(lot * _DEPTH)) if step]:
                    steps.append(Random(lot).choice(found))
                    net = steps[-1].net
                    break
        self._engine.check(here.net, tuple(steps))
        steps += self._engine.settle(net, Role.REDUCE)
        spot = trials.spot(steps[-1].net, tuple(steps)) if steps else None
        return self._returned(trials, spot and self._climbed(trials, spot), here)

    def _drawn(self, role: Role) -> list[Rule]:
        """The rules in a random order, in which none has a say about the others."""
        lot = self._random.random()
        return sorted(self._engine.rules(role), key=lambda r: Random(f"{lot}{r.name}").random())

    def _returned(self, trials: Trials, spot: Spot | None, here: Spot) -> Spot | None:
        """A detour's end, from the samples to the whole log."""
        if not spot or not (own := trials.spot(here.net)):
            return None
        if trials.alike(spot, own) or spot.standing() < own.standing() - _NEAR * trials.unit:
            return None
        spot = self.trials.spot(spot.net, spot.steps)
        return spot and self._climbed(self.trials, spot)

    def grown(self, net: Net, order: Sequence[str]) -> Spot | None:
        """The net with these activities too. Past the budget, it inserts without climbs."""
        steps: Candidate = ()
        for activity in order:
            if not (spot := self._added(net, steps, activity)[1]):
                return None
            net, steps = spot.net, spot.steps
        return self.trials.spot(net, steps)

    def _added(self, net: Net, steps: Candidate, activity: str) -> tuple[Trials, Spot | None]:
        """With `duplicates`, the activity gets further transitions while they pay."""
        trials = self.trials.on((*net.activities, activity))
        spot = self._inserted(trials, net, steps, activity)
        while spot and self._engine.duplicates and not self.spent:
            more = self._inserted(trials, spot.net, spot.steps, activity)
            if not more or more.standing() <= spot.standing():
                break
            spot = more
        return trials, spot

    def _climbed(self, trials: Trials, spot: Spot) -> Spot:
        while better := self._edited(trials, spot, STIFFNESS, _EDITING):
            spot = better
        return spot

    def _edited(self, trials: Trials, spot: Spot, stiffness: float, least: float) -> Spot | None:
        if self.spent:
            return None
        net, failures = spot.net, self._failures
        known = failures.on(net) if least else _nothing
        ask = self._asking(trials, net, None, None, known)
        rules, depth = self._engine.rules(Role.EDIT), _DEPTH if least else 2 * _DEPTH
        for key, step in self._edits.deal(rules, ask, self._clock, least, depth):
            if better := trials.challenge(spot, net, (step,), stiffness):
                self._edits.won(key)
                better.steps = spot.steps + better.steps
                return better
            failures.add(net, step.rule, step.match)
            if self.spent:
                break
        return None

    def _withdrawn(self, net: Net, group: Sequence[str]) -> Candidate | None:
        """The steps that take the activities out, each time by the first rule in a random order."""
        engine, rules, steps = self._engine, self._drawn(Role.WITHDRAW), list[Application]()
        whole = net
        for activity in group:
            for left in reversed(range(len(net.labelled(activity)))):
                scope = Scope(activity, None, self.trials.seen)
                found = (a for r in rules for a in engine.proposals(r, net, scope, _nothing))
                step = next((a for a in found if a and len(a.net.labelled(activity)) == left), None)
                if step is None:
                    return None
                steps.append(step)
                net = step.net
        engine.check(whole, tuple(steps))
        return (*steps, *engine.settle(net, Role.REDUCE))

    def _inserted(self, trials: Trials, net: Net, steps: Candidate, activity: str) -> Spot | None:
        """The better of the climbs from the two best insertions, which are by different rules."""
        engine = self._engine
        prepared = engine.settle(net, Role.PREPARE)
        net, before = prepared[-1].net if prepared else net, steps + prepared
        top: dict[str, tuple[Spot, Key, Application]] = {}

        def ranked() -> list[tuple[Spot, Key, Application]]:
            return sorted(top.values(), key=lambda entry: -entry[0].standing())[:2]

        def enter(key: Key, steps: Candidate) -> None:
            rival = top.get(key[0]) or next(iter(ranked()[1:]), None)
            found = trials.challenge(rival[0] if rival else None, net, steps)
            if found and not any(trials.alike(found, other) for other, _, _ in top.values()):
                found.steps = before + found.steps
                top[key[0]] = found, key, steps[0]

        region = engine.region(net, trials.seen, activity)
        rules = (*engine.rules(Role.INSERT), *engine.rules(Role.FALL_THROUGH))
        ask = self._asking(trials, net, activity, region, _nothing)
        for key, step in self._inserts.deal(rules, ask, self._clock, _INSERTING, _DEPTH, True):
            enter(key, (step,))
        for _, _, base in ranked():
            ask = self._asking(trials, base.net, activity, None, _nothing, net)
            patterns = engine.rules(Role.PATTERN)
            for key, step in self._inserts.deal(patterns, ask, self._clock, _INSERTING, _DEPTH):
                enter(key, (base, step))
        if not (finalists := ranked()):
            return None
        bar = finalists[0][0].standing() - _RUNNER_UP * trials.unit
        climbed = [(self._climbed(trials, s), k) for s, k, _ in finalists if s.standing() >= bar]
        best, key = max(climbed, key=lambda entry: entry[0].standing())
        self._inserts.won(key)
        return best

    def _asking(
        self,
        trials: Trials,
        net: Net,
        activity: str | None,
        region: Sequence[str] | None,
        known: Callable[[Rule, Match], bool],
        *history: Net,
    ) -> Callable[[Rule], Iterator[Application | None]]:
        """How to ask a rule about the net. The nodes come in a random order."""
        engine, random = self._engine, self._random.random
        if not history:
            engine.spend(work.EXAMINING * trials.events + work.EXAMINING_EACH * len(net.wiring))
        order = tuple(sorted(net.nodes if region is None else region, key=lambda _: random()))

        def ask(rule: Rule) -> Iterator[Application | None]:
            effort = Effort(_STEPS * len(net.nodes))
            scope = Scope(activity, order, trials.seen, effort=effort, history=history)
            return engine.proposals(rule, net, scope, known)

        return ask

    def _clock(self) -> float:
        return self._engine.work


def _nothing(rule: Rule, match: Match) -> bool:
    return False
