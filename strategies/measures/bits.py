"""Description length, as measures."""

from math import log2

import attrs

from rulekit import Log, Net
from rulekit.conformance import bits
from rulekit.conformance.prices import Prices


@attrs.frozen
class Bits:
    """The code length per case, the net's share included."""

    name = "bits"

    def measure(self, net: Net, log: Log) -> float:
        return bits(net, log)


@attrs.define
class Compression:
    """The share of the bits that the net saves, against naming each event."""

    prices: Prices = attrs.Factory(Prices)
    work: int = attrs.field(default=0, init=False, eq=False, repr=False)

    name = "compression"

    def measure(self, net: Net, log: Log) -> float:
        from rulekit.conformance.description import describe  # loads the kernels

        found = describe(net.framed(), log, self.prices)
        self.work += found.work
        plain = (log.events / log.cases + 1) * log2(len(log.activities) + 2)
        plain += (
            self.prices.branching * (len(log.activities) + 1) / min(log.cases, self.prices.cases)
        )
        return 1 - found.bits / plain
