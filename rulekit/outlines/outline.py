"""The two kinds of part that an outline is made of.

A *flow* is a graph along which one token walks from part to part: it holds sequences, choices and
loops of any shape. A *fork* runs flows side by side, in any partial order. Every outline is a sound
free-choice net, and neither kind need be block-structured.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Union

from rulekit.nets.routing import bits

END = 1
"""In a row of a flow, the bit for leaving it."""

Part = Union[int, "Fork"]
"""The number of an activity, or a fork."""
Path = tuple[tuple[int, int], ...]
"""The way down to a flow: at each level, the slot of a fork and the number of its branch."""


class Fork:
    """Branches that all run once. `before[i]` has a bit for each that ends before the i-th begins.

    Those come earlier in `branches`, and the relation is transitive.
    """

    def __init__(self, branches: tuple[Flow, ...], before: tuple[int, ...]) -> None:
        self.branches, self.before = branches, before
        self.activities = 0
        for branch in branches:
            self.activities |= branch.activities

    @cached_property
    def links(self) -> list[tuple[int, int]]:
        """The pairs of branches of which the second waits for the first and for none between."""
        return direct_links(self.before)


class Flow:
    """Parts in slots 1 and up. `rows[i]` has a bit for each slot that may follow slot i.

    Slot 0 stands for the outside: its row says how the flow may begin, and its bit that it may end.
    `rulekit.outlines.compose` builds flows in a normal form, in which equal ones have equal `code`.
    """

    def __init__(self, parts: tuple[Part, ...], rows: tuple[int, ...]) -> None:
        self.parts, self.rows = parts, rows
        self.activities = 0
        """A bit for each activity in the flow, at any depth."""
        for part in parts:
            self.activities |= activities(part)

    @cached_property
    def forks(self) -> list[tuple[int, Fork]]:
        """The forks among the parts, each after its slot."""
        return [(slot, p) for slot, p in enumerate(self.parts, 1) if isinstance(p, Fork)]

    @cached_property
    def flows(self) -> list[tuple[Path, Flow]]:
        """This flow and all within it, each before its own branches."""
        found: list[tuple[Path, Flow]] = [((), self)]
        for slot, fork in self.forks:
            for i, branch in enumerate(fork.branches):
                found += [(((slot, i), *path), flow) for path, flow in branch.flows]
        return found

    @cached_property
    def code(self) -> bytes:
        """The outline as words of 64 bits, for the kernels.

        For each flow: its parts and flows, counted; twice each activity, or twice a fork's branches
        plus one and each branch's predecessors, counted and listed; and the rows.
        """
        below = b"".join([branch.code for _, fork in self.forks for branch in fork.branches])
        head = [len(self.parts), self.size]
        for part in self.parts:
            if isinstance(part, Fork):
                head.append(2 * len(part.branches) + 1)
                for earlier in part.before:
                    head += [earlier.bit_count(), *bits(earlier)]
            else:
                head.append(2 * part)
        width = 8 * (len(self.parts) // 64 + 1)
        own = [word.to_bytes(8, "little") for word in head]
        return b"".join([*own, *[row.to_bytes(width, "little") for row in self.rows], below])

    @cached_property
    def size(self) -> int:
        """The number of `flows`."""
        return 1 + sum([branch.size for _, fork in self.forks for branch in fork.branches])

    def steps(self) -> Iterator[tuple[int, int]]:
        """Each pair of slots of which the second may follow the first."""
        return ((i, j) for i, row in enumerate(self.rows) for j in bits(row))

    def __eq__(self, other: object) -> bool:
        return self.code == other.code if isinstance(other, Flow) else NotImplemented

    def __reduce__(self) -> tuple[type[Flow], tuple[object, ...]]:
        return Flow, (self.parts, self.rows)

    def __hash__(self) -> int:
        return hash(self.code)

    def __repr__(self) -> str:
        def show(part: Part) -> str:
            if not isinstance(part, Fork):
                return str(part)
            order = "".join(f"; {i}<{j}" for i, j in part.links)
            return f"({' | '.join(map(repr, part.branches))}{order})"

        rows = " ".join(f"{i}>{','.join(map(str, bits(row)))}" for i, row in enumerate(self.rows))
        plain = self.rows == (*(2 << i for i in range(len(self.parts))), END)
        return f"[{' '.join(map(show, self.parts))}{'' if plain else ': ' + rows}]"


EMPTY = Flow((), (END,))


def activities(part: Part | Flow) -> int:
    """A bit for each activity in a part."""
    return 1 << part if isinstance(part, int) else part.activities


def direct_links(before: tuple[int, ...] | list[int]) -> list[tuple[int, int]]:
    """The pairs of a partial order that no others imply."""
    found = []
    for j, earlier in enumerate(before):
        implied = 0
        for i in bits(earlier):
            implied |= before[i]
        found += [(i, j) for i in bits(earlier & ~implied)]
    return found
