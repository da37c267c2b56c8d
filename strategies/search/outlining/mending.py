"""The repairs that an outline's alignments point to."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from rulekit.conformance.kernels.workspace import Array
from rulekit.nets.routing import bits
from rulekit.outlines.coder import Traced
from rulekit.outlines.compose import flow as compose
from rulekit.outlines.compose import fork, gather, pieces_of, put_back, replace
from rulekit.outlines.edits import Step, ordered, rerouted
from rulekit.outlines.kernels.count import UNEXPLAINED
from rulekit.outlines.outline import END, Flow, Part, activities, direct_links

_SOME = 2.0
"""Fewer cases than this pay for no step."""
_SINGLY = 12
"""The dearest repairs, which are also tried one by one."""
_STRAY = 0.15
"""Up to this share of the evidence for an order may contradict it."""
_GRAIN = 1024
"""Weights are added up as whole numbers of these parts, which is exact on any number of cores."""


def with_steps(traced: Traced) -> Iterator[Flow]:
    """The steps that deviating cases lack: all that could pay at once, then the dearest alone."""
    root, cases = traced.outline, traced.cases
    repairs = _repairs(traced)
    wanted: Counter[tuple[int, Step]] = Counter()
    for (g, steps), weight in repairs.items():
        wanted.update(dict.fromkeys([(g, step) for step in steps], weight))

    def need(g: int, step: Step) -> float:
        """The cases that lack the step, counted up for a rare activity."""
        parts = [root.flows[g][1].parts[slot - 1] for slot in step if slot]
        rarest = min([cases.frequency[p] for p in parts if isinstance(p, int)], default=np.inf)
        return float(wanted[g, step] * (1 + 3 * _SOME / rarest))

    worthy = {key: min(need(key[0], step) for step in key[1]) for key in repairs}
    for least in (_SOME, 4 * _SOME):
        allow = defaultdict[int, list[Step]](list)
        for (g, steps), weight in worthy.items():
            allow[g] += steps if weight >= least else ()
        yield _rerouted(root, allow)
    dearest = sorted(
        (key for key in repairs if worthy[key] >= _SOME), key=lambda key: -repairs[key]
    )
    for g, steps in dearest[:_SINGLY]:
        yield _rerouted(root, {g: list(steps)})


def with_enough_steps(traced: Traced, deviations: float) -> Flow:
    """The steps that mend most for their number, until they promise to save so many deviations."""
    repairs, allow = _repairs(traced), defaultdict[int, list[Step]](list)
    for g, steps in sorted(repairs, key=lambda key: -repairs[key] / len(key[1])):
        allow[g] += steps
        if (deviations := deviations - repairs[g, steps]) <= 0:
            break
    return _rerouted(traced.outline, allow)


def _rerouted(root: Flow, allow: dict[int, list[Step]]) -> Flow:
    """More steps in several flows. Inner ones go first, since a change may move what it is in."""

    def changed(flow: Flow, number: int) -> Flow:
        if not any(allow.get(g) for g in range(number, number + flow.size)):
            return flow
        rows = list(flow.rows)
        for i, j in allow.get(number, ()):
            rows[i] |= 1 << j
        parts, number = list[Part | Flow](flow.parts), number + 1
        for slot, part in flow.forks:
            branches = []
            for branch in part.branches:
                branches.append(changed(branch, number))
                number += branch.size
            parts[slot - 1] = fork(branches, part.before)
        return compose(parts, rows)

    return changed(root, 0)


def _repairs(traced: Traced) -> dict[tuple[int, tuple[Step, ...]], float]:
    """For each flow's number and set of steps, the weight of the passages that it would mend."""
    cases, flows = traced.cases, traced.outline.flows
    extra = np.flatnonzero((traced.births == UNEXPLAINED) & _present(traced)[cases.events])
    passages, labels = traced.passages, cases.events[extra].tolist()
    first, last = np.searchsorted(extra, passages[:, 3] + 1), np.searchsorted(extra, passages[:, 4])
    faulty = (last > first) | (passages[:, 5] > 0)
    rows = np.column_stack([passages[faulty, :3], first[faulty], last[faulty]]).tolist()
    tally: Counter[tuple[int, ...]] = Counter()
    for (g, i, j, a, b), weight in zip(
        rows, cases.event_weights[passages[faulty, 4]].tolist(), strict=True
    ):
        tally[g, i, j, *labels[a:b]] += weight
    slots = [
        {a: s for s, p in enumerate(f.parts, 1) for a in bits(activities(p))} for _, f in flows
    ]
    found: dict[tuple[int, tuple[Step, ...]], float] = defaultdict(float)
    for (g, i, j, *between), weight in tally.items():
        flow = flows[g][1]
        way = [i, *(slots[g][a] for a in between if a in slots[g]), j]
        steps = {
            (a, b)
            for a, b in pairwise(way)
            if not flow.rows[a] >> b & 1
            and (
                a != b
                or not a
                or len(way) == 2
                or a in (i, j)
                or isinstance(flow.parts[a - 1], int)
            )
        }
        if steps:
            found[g, tuple(sorted(steps))] += weight
    return found


def _present(traced: Traced) -> Array:
    mask = np.zeros(traced.cases.labels + 1, bool)
    mask[list(bits(traced.outline.activities))] = True
    return mask


def without_steps(traced: Traced, most: float) -> Iterator[tuple[int, Flow]]:
    """Each step that few cases take, or that a fork might take over, with its activities."""
    root, cases = traced.outline, traced.cases
    flow, origin, target, _, death, _ = traced.passages.T
    keys, index = np.unique(
        flow.astype(np.int64) << 32 | origin << 16 | target, return_inverse=True
    )
    taken = dict(
        zip(keys.tolist(), np.bincount(index, cases.event_weights[death]).tolist(), strict=True)
    )
    for g, (path, f) in enumerate(root.flows):
        for i, j in f.steps():
            rim = (path and f.rows[i] & END and f.rows[0] >> j & 1) or (path and not i and not j)
            forked = any(slot in (i, j) for slot, _ in f.forks)
            if (rim or forked or taken.get(g << 32 | i << 16 | j, 0) <= most) and (
                new := rerouted(f, forbid=[(i, j)])
            ):
                ends = [activities(f.parts[s - 1]) for s in (i, j) if s] or [f.activities]
                yield (
                    min(ends, key=lambda e: cases.frequency[list(bits(e))].sum()),
                    replace(root, path, new),
                )


def reordered(traced: Traced) -> Iterator[Flow]:
    """Concurrent pieces that hardly ever swap put in order, and ordered ones that do set free."""
    root, cases = traced.outline, traced.cases
    if not root.parts:
        return
    kept = np.flatnonzero(_present(traced)[cases.events] | (cases.events == cases.labels))
    labels, births, n = cases.events[kept], traced.births[kept], cases.labels + 1
    pairs, weights = labels[:-1] * n + labels[1:], cases.event_weights[kept[1:]]
    astray = (births[:-1] == UNEXPLAINED) | (births[1:] == UNEXPLAINED)
    free = np.bincount(pairs, weights * (~astray & (births[1:] < kept[:-1])), n * n).reshape(n, n)
    against = np.bincount(pairs, weights * astray, n * n).reshape(n, n)

    def between(matrix: Array, sets: list[int]) -> Array:
        member = np.zeros((len(sets), n))
        for i, own in enumerate(sets):
            member[i, list(bits(own))] = 1
        return member @ np.round(matrix * _GRAIN) @ member.T / _GRAIN

    found: list[tuple[float, Flow]] = []
    for path, flow in root.flows:
        groups = [1 << slot for slot, _ in flow.forks]
        swaps = between(against, [0, *map(activities, flow.parts)])
        for j, i in np.argwhere(swaps >= 2 * _SOME).tolist():
            if (
                i != j
                and flow.rows[i] >> j & 1
                and (flow.rows[i] == 1 << j or not flow.rows[j] >> i & 1)
            ):
                groups.append(1 << i | 1 << j)
        for group in groups:
            inner, rows = gather(flow, group)
            pieces, before = pieces_of(inner)
            sets = [piece.activities for piece in pieces]
            first, swaps = between(free, sets), between(against, sets)
            changes = [
                (first[i, j] - 8 * first[j, i], ordered(pieces, before, [(i, j)]))
                for i, j in np.argwhere((first >= 4 * _SOME) & (_STRAY * first >= first.T)).tolist()
                if group.bit_count() == 1
            ]
            for i, j in direct_links(before):
                if swaps[j, i] >= 2 * _SOME:
                    looser = [*before[:j], before[j] & ~(1 << i), *before[j + 1 :]]
                    changes.append((4 * swaps[j, i], fork(pieces, looser)))
            found += [
                (gain, replace(root, path, put_back(flow, group, new, rows)))
                for gain, new in changes
                if new
            ]
    yield from (new for _, new in sorted(found, key=lambda item: -item[0]))
