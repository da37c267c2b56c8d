import attrs

from rulekit import Log, Net


@attrs.frozen
class Arcs:
    """The number of arcs, as a measure of how hard the net is to read."""

    name = "arcs"

    def measure(self, net: Net, log: Log) -> float:
        return len(net.arcs)
