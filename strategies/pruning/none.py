import attrs

from rulekit import Log, Net


@attrs.frozen
class NoPruning:
    """Look everywhere."""

    def region(self, net: Net, log: Log, activity: str) -> None:
        return None
