"""The pieces of the search over outlines that run side by side."""

from random import Random

import attrs

from rulekit import Log
from rulekit.conformance.prices import Prices
from rulekit.memo import memoised
from rulekit.outlines.cases import Cases
from rulekit.outlines.coder import Coded, Coder
from rulekit.outlines.outline import EMPTY, Flow
from strategies.search.outlining.climb import Climb
from strategies.search.protocols import Meter

_EACH = 8
"""The sample keeps this many cases of every activity, which is enough to see its place."""
_LEVELS = 12
"""The doublings of the surcharge and of the cases' weights, after which no step is too rare."""


@memoised
def _kept(log: Log) -> dict[tuple[int, bool], Cases]:
    return {}


def cases_of(log: Log, prices: Prices, whole: bool = False) -> Cases:
    """All cases, or a sample with as many as the prices count."""
    kept, key = _kept(log), (prices.cases, whole)
    if key not in kept:
        kept[key] = (
            Cases.of(log, prices.cases) if whole else cases_of(log, prices, True).thinned(1, _EACH)
        )
    return kept[key]


@attrs.frozen(kw_only=True)
class Job:
    prices: Prices
    work: float
    duplicates: bool
    min_fitness: float

    def _climb(self, meter: Meter, cases: Cases | None = None, surcharge: float = 1) -> Climb:
        cases = cases or cases_of(meter.log, self.prices)
        coder = Coder(cases, self.prices, self.min_fitness, surcharge)
        return Climb(coder, cases, Random(meter.seed), meter, self.work, self.duplicates)


@attrs.frozen
class Start(Job):
    """Grow an outline from nothing, and improve it."""

    order: tuple[int, ...]

    def __call__(self, meter: Meter) -> Coded:
        climb = self._climb(meter)
        return climb.improve(climb.grow(EMPTY, self.order), self.order)


@attrs.frozen
class Rebuild(Job):
    """Take groups of activities out, and insert them again."""

    outline: Flow
    moves: int

    def __call__(self, meter: Meter) -> Coded:
        climb = self._climb(meter)
        best = first = climb.code(self.outline)
        for _ in range(self.moves):
            best = climb.rebuild(best)
        return best if best is first else climb.prune(best)


@attrs.frozen
class Fit(Job):
    """Make deviations dearer until the outline has enough fitness on all cases, or none helps."""

    outline: Flow

    def __call__(self, meter: Meter) -> Coded:
        whole = cases_of(meter.log, self.prices, whole=True)
        coded = self._climb(meter, whole).code(self.outline)
        for level in range(_LEVELS):
            if coded.fitness >= self.min_fitness or not meter.spend(0):
                break
            climb = self._climb(meter, whole.scaled(2**level), 2**level)
            coded = climb.mend(climb.code(coded.outline), until=self.min_fitness)
        return coded
