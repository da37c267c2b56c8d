"""A log taken apart: a small log for each group of activities that cases enter and leave as one.

In ⟨a, b, c, d, e⟩ and ⟨a, c, b, d, e⟩, let b, c and d be a group. Its log has ⟨b, c, d⟩ and
⟨c, b, d⟩. In the log around it, b stands in for the whole group, which leaves ⟨a, b, e⟩.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rulekit.logs.groups import Array, Events, Group, divide
from rulekit.logs.log import Log, Trace


class Part(NamedTuple):
    stand_in: str
    """The activity that stands for it in the part around it."""
    log: Log


def parts(log: Log, most: int, in_time: Callable[[], bool] = lambda: True) -> list[Part]:
    """Parts of at most so many activities, inner ones first. The last has all that is left.

    An activity without a sure cause or effect is in none: it finds its place once the others have.
    There are no parts once `in_time` says no.
    """
    events, names, found = Events.of(log), list(log.activities), []
    groups = divide(events, most, in_time)
    for group in groups if groups and groups[-1].members else ():
        if not in_time():
            return []
        names.append(names[group.members[0]])
        found.append(Part(names[-1], _visited(events, groups, group, names)))
    return found


def _visited(events: Events, groups: Sequence[Group], group: Group, names: list[str]) -> Log:
    """A trace for each visit of a group. A visit of a group within it is one event."""
    shown = np.full(len(events.labels), -1)
    for member in group.members:
        inner = member - events.end
        shown[events.labels == member if inner < 0 else _stand_ins(groups[inner])] = member
    rows, visits = group.visits
    weights = events.counts
    if group is not groups[-1]:
        weights = events.weights[rows[np.flatnonzero(np.diff(visits, prepend=-1))]]
    kept = shown[rows] >= 0
    own = [names[member] for member in shown[rows[kept]].tolist()]
    ends = np.bincount(visits[kept], None, len(weights)).cumsum().tolist()
    traces = Counter[Trace]()
    for (start, end), weight in zip(pairwise([0, *ends]), weights.tolist(), strict=True):
        traces[tuple(own[start:end])] += weight
    return Log(traces)


def _stand_ins(group: Group) -> Array:
    """An event for each visit: in turn the first, the last and any, to show what runs beside."""
    rows, visits = group.visits
    starts = np.flatnonzero(np.diff(visits, prepend=-1))
    lengths, turn = np.diff(starts, append=len(visits)), np.arange(len(starts))
    return rows[starts + np.choose(turn % 3, [0, lengths - 1, turn // 3 % lengths])]
