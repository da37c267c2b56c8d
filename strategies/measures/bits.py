"""Description length, as measures."""

from math import log2

import attrs

from rulekit import Log, Net, work
from rulekit.conformance import bits
from rulekit.conformance.prices import Prices
from rulekit.logs.sampling import sampled
from rulekit.memo import memoised

_SAMPLE = 3000
"""The events that `Compression` aligns: a candidate then takes some milliseconds."""


@attrs.frozen
class Bits:
    """The code length per case, the net's share included."""

    name = "bits"

    def measure(self, net: Net, log: Log) -> float:
        return bits(net, log)


@attrs.define
class Compression:
    """The share of the bits that the net saves, against naming each event, on a sample."""

    prices: Prices = attrs.Factory(Prices)
    work: int = attrs.field(default=0, init=False, eq=False, repr=False)

    name = "compression"

    def measure(self, net: Net, log: Log) -> float:
        sample, events = _sample(log)
        self.work += work.DESCRIBING + work.DESCRIBING_EACH * (events + 20 * len(net.wiring))
        plain = (log.events / log.cases + 1) * log2(len(log.activities) + 2)
        plain += (
            self.prices.branching * (len(log.activities) + 1) / min(log.cases, self.prices.cases)
        )
        return 1 - bits(net, sample, self.prices) / plain


@memoised
def _sample(log: Log) -> tuple[Log, int]:
    """The sample, and the events of its variants."""
    sample = sampled(log, _SAMPLE)
    return sample, sum(len(trace) for trace, _ in sample.variants)
