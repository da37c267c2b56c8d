"""The memory that all kernels share, and how they are compiled.

The workspace is one record of fixed layout, so a kernel takes a single pointer and allocates
nothing. The system commits its pages only as they are touched.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from rulekit.conformance.kernels.compiling import jit

MAX_NODES = 1 << 16
MAX_ARCS = 1 << 18
MAX_STATES = 1 << 20
MAX_EDGES = 1 << 22
MAX_PAIRS = 1 << 25
MAX_DENSE = 2048
"""Up to this many automaton states, alignments carry a vector over all of them."""
CACHE_LINES = 1 << 16

SILENT = -1
STOP = 0
"""The label of the step out of the final marking. Each encoded trace ends with it."""

Record = Any
Array = Any
_F = TypeVar("_F", bound=Callable[..., Any])


class Full(Exception):
    """A part of the workspace has no room left, or the work allowed is spent."""


class Unsafe(Exception):
    """A place got a second token."""


class Endless(Exception):
    """No run reaches the final marking."""


def kernel(function: _F) -> _F:
    """Compile a function that only other kernels call.

    It is compiled once: numba would do so again for each constant and width of a whole number.
    """
    dispatcher = jit(function, error_model="numpy", no_cpython_wrapper=True)
    template = dispatcher.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        whole = [isinstance(a, numba.types.Integer) and a.signed for a in arguments]
        wide = (numba.int64 if w else a for a, w in zip(arguments, whole, strict=True))
        return template(tuple(wide), keywords)

    dispatcher.get_call_template = widened
    return cast(_F, dispatcher)


def layout(scalars: str, *groups: tuple[str, Any, int]) -> np.dtype[Any]:
    """A record of whole numbers, and of arrays given as (names, type, size)."""
    fields: list[Any] = [(name, np.int64) for name in scalars.split()]
    for names, kind, size in groups:
        for name in names.split():
            # Sizes that are powers of two would map every array to the same cache sets.
            fields.append((name, kind, (size + 96,)) if size else (name, kind))
    return np.dtype(fields, align=True)


TABLE = layout(
    "count mask",
    ("slots", np.int32, 2 * MAX_STATES),
    ("start", np.int32, MAX_STATES),
    ("words", np.uint64, MAX_EDGES),
)

INDEX = layout("count", ("heads next", np.int32, MAX_STATES), ("key", np.int64, MAX_STATES))

WORKSPACE = layout(
    "transitions places width labels initial final states edges moves lanes epoch stamp "
    "work allowance cost open exits variant steps passages",
    # The net: each transition's arcs, and each place's consumers and producers.
    ("label inputs outputs twin consumers_from producers_from alone held", np.int32, MAX_NODES),
    ("arcs consumers producers renamed", np.int32, MAX_ARCS),
    # Scratch space of the walks over the net.
    ("missing pending ready targets reached", np.int32, MAX_NODES),
    ("counted usable included place_seen label_seen", np.int64, MAX_NODES),
    # Markings, and the automaton whose states are some of them.
    ("markings subsets", TABLE, 0),
    ("lone state_of marking_of edges_from edges_to newest outer inner", np.int32, MAX_STATES),
    ("outer_seen inner_seen state_seen", np.int64, MAX_STATES),
    ("edge_label edge_target", np.int32, MAX_EDGES),
    # Sets of states, as prefixes reach them.
    ("offered stops path", np.int32, MAX_STATES),
    ("cached_key cached_subset", np.int64, CACHE_LINES),
    # Alignment by vectors.
    ("nearness vectors", np.int16, MAX_DENSE * MAX_DENSE),
    ("changed", np.int32, MAX_DENSE),
    ("label_from", np.int32, MAX_NODES),
    ("step_source step_target", np.int16, MAX_EDGES),
    # Alignment by shortest path.
    ("keys nodes", INDEX, 0),
    ("moves_from moves_to marking done back via now closed", np.int32, MAX_STATES),
    ("move_transition move_marking", np.int32, MAX_EDGES),
    # The ways through the net, and the tokens on them.
    ("plain exit_of entry giver birth death", np.int32, MAX_NODES),
    ("port breadth", np.int32, MAX_ARCS),
    ("run awaited born rivals event_at", np.int32, MAX_STATES),
    ("fired waited counts widths", np.float64, MAX_ARCS),
    ("taken", np.float64, MAX_PAIRS),
    ("played clean", np.float64, MAX_NODES),
    ("sums", np.float64, 5),
)


@kernel
def fresh_stamp(w: Record) -> int:
    """A number that no `seen` array holds yet, which spares clearing them."""
    w.stamp += 1
    return w.stamp  # type: ignore[no-any-return]


@kernel
def spend(w: Record, work: int) -> None:
    """Count work, in units of roughly a nanosecond."""
    w.work += work
    if w.work > w.allowance:
        raise Full
