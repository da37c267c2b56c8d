"""A pruning of one's own, with a parameter that a spec can set."""

from dataclasses import dataclass

from rulekit import Log, Net


@dataclass(frozen=True)
class Neighbourhood:
    """The nodes within `radius` arcs of the activities that the log shows next to the new one."""

    radius: int = 2

    def region(self, net: Net, log: Log, activity: str) -> set[str]:
        beside = [a for a in net.activities if log.follows[a, activity] or log.follows[activity, a]]
        region = {t for a in beside for t in net.labelled(a)}
        if log.starts[activity]:
            region.add(net.start)
        if log.ends[activity]:
            region.add(net.end)
        for _ in range(self.radius):
            region |= {near for node in region for near in net.preset(node) + net.postset(node)}
        return region
