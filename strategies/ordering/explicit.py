import attrs

from rulekit import Log
from rulekit.errors import unknown
from strategies.ordering.frequency import Frequency


@attrs.frozen
class Explicit:
    """The listed activities in their order, then any others by frequency."""

    activities: tuple[str, ...] = attrs.field(converter=tuple)

    def order(self, log: Log) -> list[str]:
        for activity in self.activities:
            if activity not in log.frequency:
                raise unknown("activity in the ordering:", str(activity), log.activities)
        return list(dict.fromkeys([*self.activities, *Frequency().order(log)]))
