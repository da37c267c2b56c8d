"""Two prices that the count of a log and the tuning of a table share."""

from math import log2

from rulekit.conformance.kernels.compiling import kernel
from rulekit.conformance.kernels.workspace import (
    FLOOR,
    HIDING,
    IDLE,
    NEGLECT,
    OPTION,
    Array,
    Record,
)

BARELY = 1e-3
"""What a synchronous event beside a deviation counts towards being in its place."""
_ENOUGH = 0.25
"""With this share of its events beside no deviation, an activity has a place of its own."""


@kernel
def choice(w: Record, options: int, waited: float, prices: Array) -> float:
    """The bits for options that are taken as often as `counts` says, and for their weights.

    An option weighs its share, plus the floor for each activity that `widths` says it offers. What
    the floor costs a token, it costs again for each event that happens while the token waits, and
    so does the idle share of an even choice.
    """
    if options < 2:
        return 0.0
    floored = exact = width = total = 0.0
    for i in range(options):
        width, total = width + w.widths[i], total + w.counts[i]
    for i in range(options):
        if w.counts[i] > 0:
            weight = w.counts[i] / total + w.widths[i] * prices[FLOOR]
            floored += w.counts[i] * log2((1 + width * prices[FLOOR]) / weight)
            exact += w.counts[i] * log2(total / w.counts[i])
    w.work += 40 * options
    again = (floored - exact) * waited / total if total else 0.0
    idling = prices[IDLE] * waited * log2(options)
    return floored + again + idling + (options - 1) * (prices[OPTION] + 0.5 * log2(total + 1))  # type: ignore[no-any-return]


@kernel
def misplaced(w: Record, share: float, prices: Array) -> float:
    """The charge for an activity of which only this share of the events is in its place."""
    hidden = max(1 - max(share, 0.0) / _ENOUGH, 0.0) + (share <= 2 * BARELY)
    hiding = prices[NEGLECT] + prices[HIDING] * w.cases
    return prices[NEGLECT] * (1 - share) + hiding * hidden  # type: ignore[no-any-return]
