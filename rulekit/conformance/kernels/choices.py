"""The bits of the choices that tokens make at one place."""

from math import log2

from rulekit.conformance.kernels.workspace import Array, kernel


@kernel
def choice(
    counts: Array,
    widths: Array,
    options: int,
    total: float,
    waited: float,
    floor: float,
    price: float,
    idle: float,
) -> float:
    """The bits for options taken that often, and for their weights at `price` and more each.

    An option weighs its share, plus the floor for each activity that it offers. What the floor
    costs a token, it costs again for each event that happens while the token waits, and so does the
    `idle` share of an even choice.
    """
    floored = exact = width = 0.0
    for i in range(options):
        width += widths[i]
    for i in range(options):
        if counts[i] > 0:
            floored += counts[i] * log2(
                (1 + width * floor) / (counts[i] / total + widths[i] * floor)
            )
            exact += counts[i] * log2(total / counts[i])
    again = (floored - exact) * waited / total if total else 0.0
    return (
        floored
        + again
        + idle * waited * log2(options)
        + (options - 1) * (price + 0.5 * log2(total + 1))
    )
