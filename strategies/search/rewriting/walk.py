"""Rewriting one net: downhill as far as the rules lead, and then by detours."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import inf, log
from random import Random

from rulekit import Effort, Match, Net, Role, Rule, Scope, work
from rulekit.memo import memoised
from strategies.ordering import Explicit
from strategies.search.protocols import Engine
from strategies.search.rewriting.shares import Shares
from strategies.search.rewriting.trials import Spot, Trials, P
from strategies.search.state import Application, Candidate, State

_STIFFNESS = 10.0
_RIGID = 1e6
_LEAST = P('LEAST',0.2)
_DEPTH = int(P('DEPTH',15))
_STEPS = 200
_GROUPS = eval(__import__('os').environ.get('GROUPS_','(1, 1, 1, 2, 2, 3, 4, 6)'))
_HEAT = P('HEAT',2)


class Walk:
    def __init__(self, engine: Engine, state: State, budget: float) -> None:
        self._engine, self._random, self._state = engine, Random(engine.seed), state
        self._end = engine.work + budget
        self._trials = Trials.drawn(engine, self._random, state.score)
        self._edits, self._inserts = Shares(), Shares()
        self._failed: set[object] = set()
        self._moves: list[Candidate] = []
        self._kept = 0
        self.here = self.best = self._trials.spot(state.net, ())

    @property
    def spent(self) -> bool:
        return self._engine.work >= self._end

    def polish(self) -> None:
        trials = self._trials
        while not self.spent and (spot := self._improved(trials, self.here, self._stiffness, 0)):
            self._keep(spot)

    @property
    def _stiffness(self) -> float:
        return _RIGID if self.here.fit else _STIFFNESS

    def detour(self) -> None:
        here, random = self.here, self._random
        spot = self._rebuilt(self._group())
        if spot and spot.fit >= here.fit:
            gain = spot.standing(_STIFFNESS) - here.standing(_STIFFNESS)
            if abs(gain) > 1e-12 and gain > _HEAT * self._trials.unit * log(1 - random.random()):
                self._keep(spot)

    def _keep(self, spot: Spot) -> None:
        self._moves.append(spot.steps)
        spot.steps, self.here = (), spot
        if (spot.fit, spot.standing(_STIFFNESS)) > (self.best.fit, self.best.standing(_STIFFNESS)):
            self.best, self._kept = spot, len(self._moves)

    def result(self) -> State:
        engine, state = self._engine, self._state
        for move in self._moves[: self._kept]:
            state = engine.record(engine.advance(state, move, engine.exact(move[-1].net)))
        return state

    def _clock(self) -> float:
        return self._engine.work

    def _scope(self, trials: Trials, net: Net, activity=None, region=None) -> Callable[[], Scope]:
        self._engine.spend(work.EXAMINING * trials.events + work.EXAMINING_EACH * len(net.wiring))
        random = self._random.random
        order = tuple(sorted(region or net.nodes, key=lambda _: random()))
        return lambda: Scope(activity, order, trials.seen, effort=Effort(_STEPS * len(order)))

    def _improved(self, trials: Trials, spot: Spot, stiffness: float, least: float) -> Spot | None:
        engine, net = self._engine, spot.net
        scope = self._scope(trials, net)

        def ask(rule: Rule) -> Iterator[Application | None]:
            def known(match: Match) -> bool:
                return bool(least) and _key(rule, net, match) in self._failed

            return engine.proposals(rule, net, scope(), known)

        for key, step in self._edits.deal(engine.rules(Role.EDIT), ask, self._clock, least, _DEPTH if least else 2*_DEPTH):
            if better := trials.challenge(spot, spot.steps, (step,), stiffness):
                self._edits.won(key)
                return better
            self._failed.add(_key(step.rule, net, step.match))
        return None

    def _descended(self, trials: Trials, spot: Spot) -> Spot:
        while not self.spent and (better := self._improved(trials, spot, _STIFFNESS, _LEAST)):
            spot = better
        return spot

    def _group(self) -> list[str]:
        random, log = self._random, self._engine.log
        names = log.activities
        group = random.choices(names, [log.frequency[a] ** 0.25 for a in names])
        for _ in range(min(random.choice(_GROUPS), len(names)) - 1):
            rest = [a for a in names if a not in group]
            near = [sum([log.follows[a, b] + log.follows[b, a] for b in group]) ** 0.7 + 1e-9 for a in rest]
            group += random.choices(rest, near)
        return sorted(group, key=lambda a: -log.frequency[a] * random.random())

    def _rebuilt(self, group: Sequence[str]) -> Spot | None:
        engine, net = self._engine, self.here.net
        steps: Candidate = ()
        for activity in group:
            while net.labelled(activity):
                scope = Scope(activity, None, self._trials.seen)
                found = (a for r in engine.rules(Role.WITHDRAW) for a in engine.proposals(r, net, scope, lambda _: False) if a)
                if not (step := next(found, None)):
                    return None
                steps, net = (*steps, step), step.net
        steps += engine.settle(net, Role.REDUCE)
        trials = self._trials.on(steps[-1].net.activities)
        spot = trials.spot(steps[-1].net, steps)
        for activity in group:
            if spot is None or self.spent:
                return None
            spot = self._descended(trials, spot)
            whole = activity == group[-1]
            trials = self._trials.on((*spot.net.activities, activity))
            spot = self._inserted(trials, spot, activity)
        if spot is None:
            return None
        spot = self._descended(trials, spot)
        own = trials.spot(self.here.net, ())
        gain = spot.standing(_STIFFNESS) - own.standing(_STIFFNESS)
        if abs(gain) < 1e-12 or gain < -20 * trials.unit:
            return None
        spot = self._trials.spot(spot.net, spot.steps)
        return spot and self._descended(self._trials, spot)

    def _inserted(self, trials: Trials, spot: Spot, activity: str) -> Spot | None:
        engine, net = self._engine, spot.net
        scope = self._scope(trials, net, activity, engine.region(net, trials.seen, activity))
        rules = [*engine.rules(Role.INSERT), *engine.rules(Role.FALL_THROUGH)]
        best, winner = None, None
        ask = lambda rule: engine.proposals(rule, net, scope(), lambda _: False)
        for key, step in self._inserts.deal(rules, ask, self._clock, _LEAST, _DEPTH):
            if better := trials.challenge(best, spot.steps, (step,), _STIFFNESS):
                best, winner = better, key
        if winner:
            self._inserts.won(winner)
        return best


@memoised
def _surroundings(net: Net) -> dict[str, int]:
    found = dict.fromkeys(net.places, 0)
    for wiring in net.wiring.values():
        for p in wiring[1] + wiring[2]:
            found[p] += hash(wiring)
    return found | {t: hash((a, *map(found.get, i + o))) for t, (a, i, o) in net.wiring.items()}


def _key(rule: Rule, net: Net, match: Match) -> object:
    around = _surroundings(net)

    def seen(value: object) -> object:
        if type(value) is str:
            return around.get(value, value)
        if type(value) is tuple:
            return tuple(map(seen, value))
        return seen(tuple(vars(value).values())) if type(value) is Match else value

    return rule.name, seen(match)
