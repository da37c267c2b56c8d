"""Building outlines in a normal form, and taking them apart.

In that form no flow lies straight within another, a fork holds only what is concurrent with
something in it, and parts stand in the order of their activities.
"""

from collections.abc import Sequence
from itertools import combinations

from rulekit.memo import memoised
from rulekit.nets.routing import bits
from rulekit.outlines.outline import EMPTY, END, Flow, Fork, Part, Path, activities

Pieces = tuple[list[Flow], list[int]]
"""Flows, and for each a bit set of those that come before it."""


def flow(parts: Sequence[Part | Flow], rows: Sequence[int]) -> Flow:
    """The flow of these parts. A flow among them is dissolved into it."""
    slots: list[Part | Flow] = [EMPTY, *parts]
    table = list(rows)
    for slot, inner in enumerate(parts, 1):
        if isinstance(inner, Flow):
            own, shift = 1 << slot, len(slots) - 1
            first = (inner.rows[0] & ~END) << shift
            after = table[slot] & ~own | (first if table[slot] & own else 0)
            into = first | (after if inner.rows[0] & END else 0)
            table = [row & ~own | into if row & own else row for row in table]
            table += [(row & ~END) << shift | (after if row & END else 0) for row in inner.rows[1:]]
            slots += inner.parts
    kept = [(slot, part) for slot, part in enumerate(slots) if not isinstance(part, Flow)]
    kept.sort(key=lambda item: activities(item[1]))
    return _renumbered(kept, [table[0], *(table[slot] for slot, _ in kept)])


def _renumbered(kept: list[tuple[int, Part]], rows: list[int]) -> Flow:
    """The flow of parts that had other slots, from rows that still speak of those."""
    bit = {0: END} | {slot: 2 << i for i, (slot, _) in enumerate(kept)}
    moved = {row: sum([bit[j] for j in bits(row)]) for row in set(rows)}
    return Flow(tuple([part for _, part in kept]), tuple([moved[row] for row in rows]))


def chain(parts: Sequence[Part | Flow]) -> Flow:
    """The parts in sequence."""
    return flow(parts, [*(2 << i for i in range(len(parts))), END])


def fork(pieces: Sequence[Flow], before: Sequence[int]) -> Flow:
    """Flows side by side, each after those in its bit set of a transitive order."""
    flat, order = _spread(pieces, before, deep=False)
    return _nested(flat, order, list(range(len(flat)))) if flat else EMPTY


def pieces_of(whole: Flow) -> Pieces:
    """The smallest flows that a flow runs once each, and their order. The inverse of `fork`."""
    return _spread([whole], [0], deep=True)


def replace(root: Flow, path: Path, new: Flow) -> Flow:
    """The outline with another flow at a path."""
    if not path:
        return new
    (slot, i), parts = path[0], list[Part | Flow](root.parts)
    old = root.parts[slot - 1]
    assert isinstance(old, Fork)
    branches = list(old.branches)
    branches[i] = replace(branches[i], path[1:], new)
    parts[slot - 1] = fork(branches, old.before)
    return flow(parts, root.rows)


def gather(whole: Flow, group: int) -> tuple[Flow, list[int]]:
    """A bit set of slots as a flow of its own, and the whole's rows with that in the first slot.

    All ways into the group now begin alike and all ways out end alike, so this may allow more.
    """
    first = group & -group
    rows, entered, left = list(whole.rows), 0, 0
    for slot, row in enumerate(whole.rows):
        if group >> slot & 1:
            left |= row & ~group
        elif row & group:
            entered |= row & group
            rows[slot] = row & ~group | first
    inner = [whole.rows[s] & group | (END if whole.rows[s] & ~group else 0) for s in bits(group)]
    for slot in bits(group):
        rows[slot] = 0
    rows[first.bit_length() - 1] = left
    return _renumbered([(s, whole.parts[s - 1]) for s in bits(group)], [entered, *inner]), rows


def put_back(whole: Flow, group: int, inner: Flow, rows: Sequence[int]) -> Flow:
    """A flow with something else in place of a group, under the rows that `gather` gave."""
    parts: list[Part | Flow] = list(whole.parts)
    for slot in bits(group):
        parts[slot - 1] = EMPTY
    parts[bits(group)[0] - 1] = inner
    return flow(parts, rows)


@memoised
def reaches(whole: Flow) -> list[int]:
    """For each slot, those that can come later."""
    later = list(whole.rows)
    for k in range(1, len(later)):
        through = later[k]
        later = [row | through if row >> k & 1 else row for row in later]
    return later


@memoised
def _stages(whole: Flow) -> list[Flow]:
    """The flow cut wherever every way through it passes one point, once."""
    later, rows = reaches(whole), whole.rows
    order = sorted(range(1, len(rows)), key=lambda slot: -(later[slot] | 1 << slot).bit_count())
    done, stages, stage, begin = 0, [], 0, rows[0]
    for n, slot in enumerate(order, 1):
        done, stage = done | 1 << slot, stage | 1 << slot
        onward = {row & ~done for row in (begin, *(rows[s] for s in bits(stage)))} - {0}
        if len(onward) == 1 and not any(rows[s] & done for s in order[n:]):
            own = [begin, *(rows[s] for s in bits(stage))]
            parts = [(s, whole.parts[s - 1]) for s in bits(stage)]
            stages.append(_renumbered(parts, [r & stage | (END if r & ~done else 0) for r in own]))
            stage, begin = 0, onward.pop()
    return stages


def _spread(pieces: Sequence[Flow], before: Sequence[int], deep: bool) -> Pieces:
    """Put its branches in place of each piece that is one fork and, if deep, its stages too."""
    flat: list[Flow] = []
    order: list[int] = []
    became = []
    for piece in pieces:
        inner: Pieces = [piece] if piece.parts else [], [0] * bool(piece.parts)
        if piece.rows == (2, END) and piece.forks:
            inner = _spread(piece.forks[0][1].branches, piece.forks[0][1].before, deep)
        elif deep and len(stages := _stages(piece)) > 1:
            inner = _spread(stages, [(1 << i) - 1 for i in range(len(stages))], deep)
        became.append(((1 << len(inner[0])) - 1) << len(flat))
        order += [earlier << len(flat) for earlier in inner[1]]
        flat += inner[0]
    for own, earlier in zip(became, before, strict=True):
        inherited = sum([became[i] for i in bits(earlier)])
        for i in bits(own):
            order[i] |= inherited
    return flat, order


def _nested(pieces: list[Flow], before: list[int], members: list[int]) -> Flow:
    """Some of the pieces, with each group that the others treat alike as one branch."""
    if len(members) == 1:
        return pieces[members[0]]
    among = sum([1 << i for i in members])
    members = sorted(members, key=lambda i: (before[i] & among).bit_count())
    stages, done, begun = [], 0, 0
    for n, i in enumerate(members, 1):
        done |= 1 << i
        if all(before[j] & done == done for j in members[n:]):
            stages.append(members[begun:n])
            begun = n
    if len(stages) > 1:
        return chain([_nested(pieces, before, stage) for stage in stages])
    related = {i: before[i] & among for i in members}
    for j in members:
        for i in bits(before[j] & among):
            related[i] |= 1 << j
    groups = _apart(members, related)
    if len(groups) == 1:
        groups = _alike(members, before, related)
    branches = [_nested(pieces, before, list(bits(group))) for group in groups]
    earlier = [before[bits(group)[0]] & among & ~group for group in groups]
    rank = sorted(
        range(len(groups)), key=lambda g: (earlier[g].bit_count(), branches[g].activities)
    )
    order = [sum([1 << k for k, h in enumerate(rank) if earlier[g] & groups[h]]) for g in rank]
    return Flow((Fork(tuple([branches[g] for g in rank]), tuple(order)),), (2, END))


def _apart(members: list[int], related: dict[int, int]) -> list[int]:
    """The groups between which nothing is ordered."""
    groups: list[int] = []
    for i in members:
        near = related[i] | 1 << i
        groups = [g for g in groups if not g & near] + [near | sum([g for g in groups if g & near])]
    return groups


def _alike(members: list[int], before: list[int], related: dict[int, int]) -> list[int]:
    """Merge groups to which all the others stand in the same order, while there are any."""
    groups = {i: 1 << i for i in members}
    while True:
        for i, j in combinations(groups, 2):
            differences = (before[i] ^ before[j]) & related[i] | related[i] ^ related[j]
            if not differences & ~(groups[i] | groups[j]):
                groups[i] |= groups.pop(j)
                break
        else:
            return list(groups.values())
