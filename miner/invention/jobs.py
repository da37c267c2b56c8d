"""The pieces of work of an invention. Each depends on its fields alone, and gives plain data."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

import attrs

from miner.api.discovery import discover
from miner.api.result import Result
from miner.engine.objective import Objective
from miner.engine.run import Run
from miner.invention.enumeration import enumerated
from miner.invention.novelty import sifted
from miner.invention.proposal import Proposal
from miner.invention.sites import Data, Site, kept_chains, sites_of
from miner.spec.spec import Spec
from rulekit import Log, Role

_CASES = 2_000
"""The most cases of a draw. More would make all draws of a large log alike."""

Going = Callable[[], float | None]
"""Gives the seconds that are left, if they are limited. Raises `OutOfTime` when none are."""


class OutOfTime(Exception):
    """The job was cut short, and has no result."""


class Draw(NamedTuple):
    """Cases drawn from a log with replacement, and a seed for the search. Number 0 is the log."""

    log: str
    number: int
    seed: int

    def of(self, log: Log) -> Log:
        if not self.number:
            return log
        random = Random(f"{self.seed} {self.number}")
        traces, counts = zip(*log.variants, strict=True)
        drawn = Counter(random.choices(traces, counts, k=min(log.cases, _CASES)))
        held = {activity for trace in drawn for activity in trace}
        for activity in log.activities:  # so that a rare one is as hard to place as in the log
            if activity not in held:
                holders = [(t, count) for t, count in log.variants if activity in t]
                [trace] = random.choices([t for t, _ in holders], [n for _, n in holders])
                drawn[trace] += 1
                held.update(trace)
        return Log(drawn)


_rule = lru_cache(maxsize=4096)(Proposal.rule)


def extended(base: Spec, rules: Sequence[Proposal]) -> Spec:
    return attrs.evolve(base, rules=(*base.rules, *map(_rule, rules)))


def _mined(log: Log, spec: Spec, draw: Draw, going: Going) -> Result:
    result = discover(log, spec=spec, jobs=1, seed=draw.seed + draw.number, time_limit=going())
    if result.stop_reason != "complete":
        raise OutOfTime
    return result


class Sift(NamedTuple):
    """The proved and new ones among the rewrites of a left side, or among the given ones."""

    shape: str
    role: str
    moves: int
    given: tuple[Proposal, ...] = ()
    draw: None = None

    def __call__(self, log: None, base: Spec, going: Going) -> Any:
        proposals = self.given or enumerated(self.shape, Role(self.role), self.moves)
        kept, counts = sifted((p for p in proposals if going() != 0), base)
        return {"kept": kept, "counts": counts}


class Trial(NamedTuple):
    """The search with some further rules, and its result under the selection."""

    draw: Draw
    rules: tuple[Proposal, ...]

    def __call__(self, log: Log, base: Spec, going: Going) -> Any:
        result = _mined(log := self.draw.of(log), extended(base, self.rules), self.draw, going)
        objective, score = Objective(log, base, Run()), result.score
        penalty = objective.penalty(score, objective.shortfall(result.net))
        return {"value": objective.value(score, result.net) - penalty, "f1": score.f1}


class Survey(NamedTuple):
    """The sites of that search, and the chains that pay at them."""

    draw: Draw
    rules: tuple[Proposal, ...]

    def __call__(self, log: Log, base: Spec, going: Going) -> Any:
        log, spec = self.draw.of(log), extended(base, self.rules)
        result = _mined(log, spec, self.draw, going)
        sites, chains = sites_of(result, spec), list(kept_chains(result, self.draw.log))
        for data in sites:
            going()
            chains += Site(data, log, spec).chains(self.draw.log)
        return {"sites": sites, "chains": list(filter(None, chains))}


class Screen(NamedTuple):
    """The promise of each proposal at one site."""

    draw: Draw
    rules: tuple[Proposal, ...]
    site: Data
    proposals: tuple[Proposal, ...]

    def __call__(self, log: Log, base: Spec, going: Going) -> Any:
        site = Site(self.site, self.draw.of(log), extended(base, self.rules))
        return [site.promise(_rule(p)) for p in self.proposals if going() != 0]


Job = Sift | Trial | Survey | Screen


def countdown(deadline: float | None, stopped: Callable[[], bool]) -> Going:
    """The deadline is by `time.time`, the only clock that machines share."""

    def going() -> float | None:
        left = None if deadline is None else deadline - time.time()
        if stopped() or (left is not None and left <= 0):
            raise OutOfTime
        return left

    return going
