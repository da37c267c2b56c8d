"""Description length: the bits that it takes to write down a net, and a log by means of it.

One kernel aligns each variant and follows its tokens. It keeps the alignments only if asked.
"""

import threading
from functools import cache
from typing import NamedTuple

import numpy as np

from rulekit.conformance.encoding import Encoding
from rulekit.conformance.kernels import describing, entry
from rulekit.conformance.kernels.workspace import Array
from rulekit.conformance.loader import LOADER
from rulekit.conformance.prices import Prices, deviation_bits
from rulekit.errors import LimitError
from rulekit.logs import Log
from rulekit.memo import memoised
from rulekit.nets import Net
from rulekit.nets.net import rebuilt

ALLOWANCE = 20_000_000_000
"""The ticks that aligning a log may take."""
_BARELY = 1e-3
"""What a synchronous event beside a deviation counts."""
_NO_ROWS, _NO_ENDS = np.zeros((0, 4), np.int32), np.zeros(0, np.int64)


class Description(NamedTuple):
    bits: float
    """Per case, the net's share included."""
    fitness: float
    fitting: float
    settled: dict[str, float]
    """For each activity, the share of its events that are synchronous and beside no deviation. It
    is above 0 if any is synchronous."""
    work: int
    """In ticks."""


class Runs(NamedTuple):
    """The alignments of a log's variants, sorted by trace. `kernels.tokens` names the columns."""

    transitions: tuple[str, ...]
    labels: tuple[str | None, ...]
    steps: Array
    passages: Array
    ends: Array
    """For each variant, the row after its last step."""
    counts: Array


class _Coder(threading.local):
    """A log in the kernels' form, and the last description of it: its asker soon asks again."""

    def __init__(self, log: Log) -> None:
        self.encoding = Encoding(log)
        self.last: tuple[Net | None, Prices | None, Description | None] = None, None, None


_coder = memoised(_Coder)
_terms = cache(lambda prices: np.array(prices, float))


def describe(net: Net, log: Log, prices: Prices, allowance: int = ALLOWANCE) -> Description:
    """The bits under optimal alignments, for a net with a silent start and end of its own."""
    coder = _coder(log)
    if coder.last[0] is net and coder.last[1] == prices and (known := coder.last[2]):
        return known
    encoding, scale = coder.encoding, min(1.0, prices.cases / log.cases)
    _, spent = _follow(_ordered(net), encoding, allowance, scale, _NO_ROWS, _NO_ROWS, _NO_ENDS)
    with LOADER as space:
        bits, synchronous, model, extra, order, misfits = describing.total(space, _terms(prices))
        shortest = entry.align(space, encoding.events, encoding.empty, 1) if model + extra else 0
    bits += prices.order * order + deviation_bits(synchronous, model, extra, len(log.activities))
    worst = log.events + shortest * log.cases
    fitness = 1 - round((model + extra) / scale) / worst if worst else 1.0
    (played, clean), number = LOADER.events(len(encoding.labels)), encoding.labels
    settled = {
        a: max(clean[number[a]], _BARELY * played[number[a]]) / (events * scale)
        for a, events in log.frequency.items()
    }
    cases = log.cases * scale
    found = Description(bits / cases, fitness, 1 - misfits / cases, settled, spent + LOADER.work)
    coder.last = net, prices, found
    return found


def runs(net: Net, log: Log, allowance: int = ALLOWANCE) -> Runs:
    """An optimal alignment for each variant.

    Which of several optimal ones a trace gets depends on that trace and the net alone, and is the
    same for equal nets.
    """
    encoding, net = _coder(log).encoding, _ordered(net)
    widest = max(len(pre) for _, pre, _ in net.wiring.values())
    room, ends = 4 * len(encoding.events), np.empty(len(encoding.variants), np.int64)
    while True:
        steps, passages = np.empty((room, 5), np.int32), np.empty((widest * room, 4), np.int32)
        whole, _ = _follow(net, encoding, allowance, 1.0, steps, passages, ends)
        if whole:
            steps, passages = steps[: ends[-1]], passages[: LOADER.passages]
            counts = encoding.variants["count"]
            return Runs(net.transitions, (*encoding.labels,), steps, passages, ends, counts)
        room *= 4


def _ordered(net: Net) -> Net:
    return rebuilt(net, dict(sorted(net.wiring.items())))


def _follow(
    net: Net, encoding: Encoding, allowance: int, scale: float, *rows: Array
) -> tuple[bool, int]:
    """Whether the rows had room, and the ticks before the last load. Past the allowance, it raises
    `LimitError`."""
    first = spent = 0
    while True:
        try:
            with LOADER as space:
                LOADER.load(encoding, net, allowance - spent, first)
                cases = encoding.events, encoding.variants
                return describing.follow(space, *cases, first, scale, *rows), spent
        except LimitError:
            spent += LOADER.work
            if LOADER.variant == first or spent >= allowance:
                raise
            first = LOADER.variant  # the markings of earlier traces may be what took up the room
