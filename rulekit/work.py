"""A count of the steps that looking for matches takes, with a limit."""

from math import inf

import attrs


@attrs.define
class Effort:
    """A step is about half a microsecond of Python. Counting steps, not time, keeps runs alike."""

    limit: float = inf
    spent: int = 0

    def spend(self, steps: int) -> bool:
        """Count steps. Returns whether the limit still holds."""
        self.spent += steps
        return self.spent <= self.limit
