"""Changes to one flow. Each gives a flow again, so none can make an outline unsound."""

from collections.abc import Iterable, Sequence

from rulekit.nets.routing import bits
from rulekit.outlines.compose import flow, fork
from rulekit.outlines.outline import EMPTY, END, Flow

Step = tuple[int, int]
"""Two slots, of which the second follows the first."""


def connects(rows: Sequence[int]) -> bool:
    """Whether every slot lies on a way through these rows."""
    every, reached, ending = (1 << len(rows)) - 1, rows[0], END
    new = reached
    while new := _followers(rows, new & ~END) & ~reached:
        reached |= new
    while new := sum([1 << i for i, row in enumerate(rows) if row & ending]) & ~ending:
        ending |= new
    return reached == every == ending


def _followers(rows: Sequence[int], slots: int) -> int:
    found = 0
    for slot in bits(slots):
        found |= rows[slot]
    return found


def rerouted(whole: Flow, allow: Iterable[Step] = (), forbid: Iterable[Step] = ()) -> Flow | None:
    """The flow with other steps, or None if that leaves a part on no way through it."""
    rows = list(whole.rows)
    for i, j in allow:
        rows[i] |= 1 << j
    for i, j in forbid:
        rows[i] &= ~(1 << j)
    return Flow(whole.parts, tuple(rows)) if connects(rows) else None


def woven(whole: Flow, activity: int, after: int, before: int, forbid: Iterable[Step]) -> Flow:
    """The flow with an activity between bit sets of slots, in place of steps that it bridges.

    The activity's own slot is the next free one.
    """
    own = 1 << len(whole.rows)
    rows = [row | own if after >> i & 1 else row for i, row in enumerate(whole.rows)]
    for i, j in forbid:
        rows[i] &= ~(1 << j)
    return flow([*whole.parts, activity], [*rows, before])


def lone(activity: int, optional: bool = False, repeats: bool = False) -> Flow:
    """The flow of one activity."""
    return Flow((activity,), (2 | END * optional, END | 2 * repeats))


def skippable(whole: Flow) -> Flow:
    """The flow that may also be passed in silence."""
    return Flow(whole.parts, (whole.rows[0] | END, *whole.rows[1:]))


def ordered(pieces: Sequence[Flow], before: Sequence[int], links: Iterable[Step]) -> Flow | None:
    """The pieces with more pairs in order, or None if that makes a cycle."""
    order = list(before)
    for i, j in links:
        earlier = order[i] | 1 << i
        if earlier >> j & 1:
            return None
        order = [own | earlier if k == j or own >> j & 1 else own for k, own in enumerate(order)]
    return fork(pieces, order)


def without(root: Flow, activities: int) -> Flow:
    """The outline in which a bit set of activities is passed in silence."""
    if not root.activities & activities:
        return root
    parts = [
        (EMPTY if activities >> part & 1 else part)
        if isinstance(part, int)
        else fork([without(branch, activities) for branch in part.branches], part.before)
        if part.activities & activities
        else part
        for part in root.parts
    ]
    return flow(parts, root.rows)
