"""The pieces of the search over outlines that run side by side."""

from collections.abc import Iterable
from math import inf
from random import Random
from typing import NamedTuple

from rulekit import Log
from rulekit.conformance.prices import Prices
from rulekit.memo import memoised
from rulekit.outlines.cases import Cases
from rulekit.outlines.coder import Coded, Coder
from rulekit.outlines.graphs import graph_flow
from rulekit.outlines.nets import to_net
from rulekit.outlines.outline import EMPTY, Flow
from rulekit.work import SKETCHING
from strategies.search.outlining.climb import Climb
from strategies.search.outlining.judge import Judge
from strategies.search.protocols import Meter

_EACH = 8
"""A sample keeps this many cases of every activity, which is enough to see its place."""
_IDLE = 0.7
"""A part is done after this many rebuildings without a gain, for each of its members."""
_LEVELS = 12
"""The doublings of the surcharge and of the cases' weights, after which no step is too rare."""
_FEW = 75
"""With more activities, trying repairs one by one would take longer than the search."""
_TRIES = 3
"""A sketch's steps only roughly give its transitions, so it is aimed this often."""


class Terms(NamedTuple):
    """What all jobs of a search share."""

    prices: Prices
    min_fitness: float
    duplicates: bool

    def cases(self, log: Log, whole: bool = False) -> Cases:
        """All cases, or a sample with as many as the prices count."""
        kept, key = _kept(log), (self.prices.cases, whole)
        if key not in kept:
            kept[key] = Cases.of(log, key[0]) if whole else self.cases(log, True).thinned(1, _EACH)
        return kept[key]

    def climb(
        self, meter: Meter, work: float, cases: Cases | None = None, strictness: float = 1
    ) -> Climb:
        cases = cases or self.cases(meter.log)
        coder = Coder(cases, self.prices, self.min_fitness, strictness)
        return Climb(Judge(coder, cases, meter, work), Random(meter.seed), self.duplicates)


@memoised
def _kept(log: Log) -> dict[tuple[int, bool], Cases]:
    return {}


def start(terms: Terms, work: float, order: tuple[int, ...], meter: Meter) -> Coded:
    """Grow an outline from nothing, and improve it."""
    climb = terms.climb(meter, work)
    return climb.improve(climb.grow(EMPTY, order), order)


def part(terms: Terms, work: float, cases: Cases, meter: Meter) -> Coded:
    """Find the outline of one group of activities, on its own cases."""
    cases = cases.thinned(1, _EACH)
    climb = terms._replace(duplicates=False).climb(meter, work, cases)
    found = [climb.improve(climb.grow(EMPTY, order), order) for order in cases.orders()]
    best, idle = min(found, key=lambda coded: coded.bits), 0
    while idle < cases.labels * _IDLE:
        other = climb.rebuild(best)
        best, idle = other, (idle + 1 if other is best else 0)
    return climb.prune(best)


def join(terms: Terms, work: float, outline: Flow, meter: Meter) -> Coded:
    """Complete an outline that was put together from parts, and improve it."""
    climb, (order, _) = terms.climb(meter, work), terms.cases(meter.log).orders()
    coded = climb.grow(outline, [a for a in order if not outline.activities >> a & 1])
    return climb.improve(coded, climb.worst_first(coded.outline))


def graph(terms: Terms, work: float, meter: Meter) -> Coded:
    """Begin at the directly-follows graph, which suits a log that has little concurrency."""
    climb = terms.climb(meter, work)
    coded = climb.settle(graph_flow(terms.cases(meter.log), terms.prices.floor))
    return climb.improve(coded, climb.worst_first(coded.outline))


def sketch(terms: Terms, rare: float, most: int, meter: Meter) -> Coded:
    """The directly-follows graph without its rare steps, in a net of so many transitions."""
    whole = terms.cases(meter.log, whole=True)
    steps = most
    for _ in range(_TRIES):
        meter.spend(SKETCHING * whole.labels**3)
        outline = graph_flow(whole, terms.prices.floor, rare, steps)
        if (excess := len(to_net(outline, meter.log.activities).wiring) - most) <= 0:
            break
        steps -= 2 * excess
    return terms.climb(meter, inf, whole).code(outline)


def rebuild(terms: Terms, work: float, outline: Flow, moves: int, meter: Meter) -> Coded:
    """Take groups of activities out, and insert them again."""
    climb = terms.climb(meter, work)
    best = first = climb.code(outline)
    for _ in range(moves):
        best = climb.rebuild(best)
    return best if best is first else climb.prune(best)


def fit(terms: Terms, work: float, outline: Flow, meter: Meter) -> Coded:
    """Make deviations dearer until the outline has enough fitness on all cases, or none helps."""
    whole = terms.cases(meter.log, whole=True)
    coded = terms.climb(meter, work, whole).code(outline)
    for level in range(_LEVELS if whole.labels <= _FEW else 0):
        if coded.fitness >= terms.min_fitness or not meter.spend(0):
            break
        climb = terms.climb(meter, work, whole.scaled(2**level), 2**level)
        coded = climb.mend(climb.code(coded.outline), until=terms.min_fitness)
    climb = terms.climb(meter, work, whole)
    return climb.force(climb.code(coded.outline), terms.min_fitness)


def ground(terms: Terms, outline: Flow, stranded: Iterable[int], meter: Meter) -> Coded:
    """Let the shortest case of each of these activities fit, which gives it support."""
    whole = terms.cases(meter.log, whole=True)
    climb = terms.climb(meter, inf, whole.shortest(stranded))
    return climb.force(climb.code(outline), 1)
