"""The cases of each group of a division, and the outline of the whole from those of its groups."""

from collections.abc import Sequence

import numpy as np

from rulekit.conformance.kernels.workspace import Array
from rulekit.outlines.cases import Cases
from rulekit.outlines.compose import flow, fork
from rulekit.outlines.edits import lone
from rulekit.outlines.groups import Group
from rulekit.outlines.outline import Flow


def part_cases(cases: Cases, groups: Sequence[Group], group: Group) -> Cases:
    """A trace for each visit of a group, over its members. A visit within is one event."""
    labels = np.full(len(cases.events), -1, np.int32)
    for number, member in enumerate(group.members):
        if member < cases.labels:
            labels[cases.events == member] = number
        else:
            labels[_stand_ins(groups[member - cases.labels])] = number
    events, visits = group.visits
    weights = cases.weights
    if group is not groups[-1]:
        weights = cases.event_weights[events[np.flatnonzero(np.diff(visits, prepend=-1))]]
    kept = labels[events] >= 0
    own, ends = (
        labels[events[kept]].tolist(),
        np.bincount(visits[kept], None, len(weights)).cumsum(),
    )
    traces: dict[tuple[int, ...], float] = {}
    for start, end, weight in zip(
        [0, *ends.tolist()], ends.tolist(), weights.tolist(), strict=False
    ):
        trace = tuple(own[start:end])
        traces[trace] = traces.get(trace, 0) + weight
    return Cases.numbered(traces, len(group.members))


def _stand_ins(group: Group) -> Array:
    """An event for each visit: in turn the first, the last and any, to show what runs beside."""
    events, visits = group.visits
    starts = np.flatnonzero(np.diff(visits, prepend=-1))
    lengths, turn = np.diff(starts, append=len(visits)), np.arange(len(starts))
    return events[starts + np.choose(turn % 3, [0, lengths - 1, turn // 3 % lengths])]


def assembled(groups: Sequence[Group], outlines: Sequence[Flow], labels: int) -> Flow:
    """The outline of the last group, with that of each other in the place of its number."""
    done = [lone(activity) for activity in range(labels)]
    for group, outline in zip(groups, outlines, strict=True):
        done.append(_filled(outline, [done[member] for member in group.members]))
    return done[-1]


def _filled(outline: Flow, members: list[Flow]) -> Flow:
    parts = [
        members[part]
        if isinstance(part, int)
        else fork([_filled(branch, members) for branch in part.branches], part.before)
        for part in outline.parts
    ]
    return flow(parts, outline.rows)
