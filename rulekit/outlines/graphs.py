"""The directly-follows graph as one flow, with its rare steps cut and like rows made one."""

from math import inf

import numpy as np

from rulekit.conformance.kernels.workspace import Array
from rulekit.outlines.cases import Cases
from rulekit.outlines.outline import Flow


def graph_flow(cases: Cases, floor: float, rare: float = 0, most: float = inf) -> Flow:
    """The steps that weigh more than `rare`, in distinct rows that hold `most` steps together.

    Equal rows share a place, so a net has about one transition for each of those steps.
    """
    weights = np.roll(cases.follows, 1, (0, 1))
    steps = (weights > rare) | _tree(weights) | _tree(weights.T).T
    rows = _shared(steps.astype(float), weights.sum(1), floor, most)
    masks = [sum([1 << j for j in np.flatnonzero(row).tolist()]) for row in rows]
    return Flow(tuple(range(cases.labels)), tuple(masks))


def _tree(weights: Array) -> Array:
    """Heavy steps by which every slot can be reached from the first."""
    size = len(weights)
    tree, waiting = np.zeros((size, size), bool), np.arange(size) > 0
    heaviest, origin = weights[0].copy(), np.zeros(size, int)
    while waiting.any():
        slot = np.where(waiting, heaviest, -1).argmax()
        tree[origin[slot], slot], waiting[slot] = True, False
        origin[weights[slot] > heaviest] = slot
        heaviest = np.maximum(heaviest, weights[slot])
    return tree


def _shared(rows: Array, visits: Array, floor: float, most: float) -> Array:
    """Unite, again and again, the two rows for which the floor costs least for each step saved."""
    owner, sizes = np.arange(len(rows)), rows.sum(1)

    def prices(i: int) -> Array:
        common = rows @ rows[i]  # whole numbers, so exact
        united = 1 + floor * (sizes + sizes[i] - common)
        lost = visits * np.log2(united / (1 + floor * sizes))
        lost += visits[i] * np.log2(united / (1 + floor * sizes[i]))
        return np.where((common > 0) & (owner != i), (1 + lost) / np.maximum(common, 1), inf)

    if sizes.sum() <= most:
        return rows
    table = np.array([prices(i) for i in range(len(rows))])
    while sizes.sum() > most and table.flat[cheapest := int(table.argmin())] < inf:
        i, j = divmod(cheapest, len(rows))
        rows[i], rows[j], owner[owner == j] = np.maximum(rows[i], rows[j]), 0, i
        visits[i], sizes[i], sizes[j] = visits[i] + visits[j], rows[i].sum(), 0
        table[i] = table[:, i] = prices(i)
        table[j] = table[:, j] = inf
    return rows[owner]
