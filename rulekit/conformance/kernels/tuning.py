"""Which ways of a routing table pay, if its tokens were to choose as they have.

Say b follows a 500 times and c follows a twice, and a's way to c takes a silent transition. Without
that way, two cases deviate at ten bits each. In return the net saves a branching, and the other 500
tokens save a choice. So it goes. The other way round, a rare activity's row is widened to that of a
common one, if sharing a place saves more than the idle options cost.

Rows with a common exit form a *knot*, and each knot is tuned on its own. Within it, a set of
entries or exits is a bit set, and each change allows or forbids all ways between two such sets.
No case is aligned here, so the outcome is a proposal.
"""

from numpy import float64

from rulekit.conformance.kernels.choices import choice, misplaced
from rulekit.conformance.kernels.compiling import kernel
from rulekit.conformance.kernels.intrinsics import view
from rulekit.conformance.kernels.workspace import (
    BRANCHING,
    KNOT,
    PLAIN,
    WORKSPACE,
    Address,
    Array,
    Record,
)

_MOST_ADDED = 6
"""Allowing more ways than this, which no token takes, costs more than it can save."""
_MOST_SAVED = 4
"""One change hardly ever saves more silent transitions, so a dearer one is not looked into."""


@kernel
def tune(space: Address, prices_at: Address) -> int:
    """Change `allowed` while that pays."""
    w, prices = view(space, WORKSPACE), view(prices_at, float64)
    for i in range(w.entries + w.exits):
        w.missing[i] = 1
    for first in range(w.entries):
        if w.missing[first] and _gather(w, first):
            w.standing = _routing_bits(w, prices)
            for line in range(w.height + w.span):
                w.line_bits[line] = _line_bits(w, line, prices)
            while _narrow(w, prices) + _widen(w, prices):
                pass
    return 0


@kernel
def _gather(w: Record, first: int) -> bool:
    """List an entry's knot in `ready` and `targets`, and fill `rows`. False if it is too large."""
    w.ready[0], w.missing[first], w.height, w.span, done = first, 0, 1, 0, 0
    while done < w.height:
        for x in range(w.exits):
            if w.allowed[w.ready[done] * w.exits + x] and w.missing[w.entries + x]:
                w.targets[w.span], w.missing[w.entries + x] = x, 0
                w.span += 1
                for i in range(w.entries):
                    if w.allowed[i * w.exits + x] and w.missing[i]:
                        w.ready[w.height], w.missing[i] = i, 0
                        w.height += 1
        done += 1
    w.work += w.height * w.exits + w.span * w.entries
    if w.height > KNOT or w.span > KNOT:
        return False
    for i in range(w.height):
        w.rows[i] = 0
        for x in range(w.span):
            w.rows[i] |= w.allowed[w.ready[i] * w.exits + w.targets[x]] << x
    return True


@kernel
def _narrow(w: Record, prices: Array) -> int:
    """Try to forbid each way: alone, for all entries like its own, and for all such exits."""
    changes = 0
    for i in range(w.height):
        for x in range(w.span):
            if w.rows[i] >> x & w.free[w.ready[i]]:
                entries, exits = _entries_like(w, i), _exits_like(w, x)
                changes += (
                    _change(w, 1 << i, 1 << x, prices)
                    or (entries != 1 << i and _change(w, entries, 1 << x, prices))
                    or (exits != 1 << x and _change(w, 1 << i, exits, prices))
                )
    return changes


@kernel
def _widen(w: Record, prices: Array) -> int:
    """Try to give like entries all that an overlapping row has, and like exits likewise."""
    changes = 0
    for i in range(w.height):
        for j in range(w.height if _entries_like(w, i) >> i == 1 else 0):
            if w.rows[i] & w.rows[j] and _entries_like(w, j) >> j == 1:
                changes += _added(w, _entries_like(w, i), w.rows[j] & ~w.rows[i], prices)
    for x in range(w.span):
        for y in range(w.span if _exits_like(w, x) >> x == 1 else 0):
            if _column(w, x) & _column(w, y) and _exits_like(w, y) >> y == 1:
                changes += _added(w, _column(w, y) & ~_column(w, x), _exits_like(w, x), prices)
    w.work += w.height * (w.height + w.span) ** 2 // 4
    return changes


@kernel
def _added(w: Record, entries: int, exits: int, prices: Array) -> bool:
    first = _size((entries & -entries) - 1)
    return (
        0 < _size(entries) * _size(exits) <= _MOST_ADDED
        and w.free[w.ready[first]] > 0
        and _change(w, entries, exits, prices)
    )


@kernel
def _change(w: Record, entries: int, exits: int, prices: Array) -> bool:
    """Flip the ways from these entries to these exits, if that pays and cuts off no node."""
    bits = 0.0
    _flip(w, entries, exits)
    for line in range(w.height + w.span):
        touched = entries >> line if line < w.height else exits >> line - w.height
        w.fired[line] = _line_bits(w, line, prices) if touched & 1 else w.line_bits[line]
        bits += w.fired[line] - w.line_bits[line]
    if bits < _MOST_SAVED * (prices[BRANCHING] + prices[PLAIN]):
        standing = _routing_bits(w, prices)
        if bits + standing < w.standing - 1e-6 and _connected(w):
            w.standing = standing
            for line in range(w.height + w.span):
                w.line_bits[line] = w.fired[line]
            return True
    _flip(w, entries, exits)
    return False


@kernel
def _flip(w: Record, entries: int, exits: int) -> None:
    for i in range(w.height):
        if entries >> i & 1:
            w.rows[i] ^= exits
            for x in range(w.span):
                w.allowed[w.ready[i] * w.exits + w.targets[x]] ^= exits >> x & 1


@kernel
def _size(members: int) -> int:
    count = 0
    while members:
        members, count = members & members - 1, count + 1
    return count


@kernel
def _column(w: Record, x: int) -> int:
    entries = 0
    for i in range(w.height):
        entries |= (w.rows[i] >> x & 1) << i
    return entries


@kernel
def _entries_like(w: Record, entry: int) -> int:
    entries = 0
    for i in range(w.height):
        entries |= (w.rows[i] == w.rows[entry]) << i
    return entries


@kernel
def _exits_like(w: Record, x: int) -> int:
    exits: int = (1 << w.span) - 1
    for i in range(w.height):
        exits &= w.rows[i] if w.rows[i] >> x & 1 else ~w.rows[i]
    return exits


@kernel
def _line_bits(w: Record, line: int, prices: Array) -> float:
    """For an entry, the bits of its choices and deviations. For it and for an exit, numbered after
    the entries, the charge on its activity for the tokens that lack their way."""
    options, lost, astray, is_entry = 0, 0.0, 0.0, line < w.height
    for other in range(w.span if is_entry else w.height):
        i, x = (line, other) if is_entry else (other, line - w.height)
        pair = w.ready[i] * w.exits + w.targets[x]
        if w.rows[i] >> x & 1:
            w.counts[options], w.widths[options] = w.taken[pair], w.breadth[w.targets[x]]
            options += 1
        else:
            lost, astray = lost + w.loss[pair], astray + w.taken[pair]
    w.work += 4 * w.span
    port = w.ready[line] if is_entry else w.entries + w.targets[line - w.height]
    bits = misplaced(w, w.settled[port] - astray / w.seen[port], prices)
    return bits + lost + choice(w, options, w.waited[port], prices) if is_entry else bits


@kernel
def _routing_bits(w: Record, prices: Array) -> float:
    """What the places and silent transitions cost that `Routing.build` would give the knot."""
    places = 0
    for i in range(w.height):
        places = _place(w, w.rows[i], 0, places)
    for x in range(w.span):
        common = 1 << x if w.joined[w.targets[x]] else -1
        for i in range(w.height):
            if w.rows[i] >> x & 1:
                common &= w.rows[i]
        if common < 0:
            return 1e9  # nothing leads to the exit
        places = _place(w, common, 1 << x, places)
    steps = 0
    for p in range(places):
        lacking = w.distinct[p] & ~w.owned[p]
        for q in range(p + 1, places if lacking else 0):
            if w.distinct[q] & lacking and not w.distinct[q] & ~w.distinct[p]:
                lacking, steps = lacking & ~w.distinct[q], steps + 1
    w.work += 3 * (w.height + w.span) * places + w.height * w.span
    return prices[BRANCHING] * (steps - places) + prices[PLAIN] * steps  # type: ignore[no-any-return]


@kernel
def _place(w: Record, row: int, own: int, places: int) -> int:
    """Give a row its place, the largest first, with exits of its own. Returns their number."""
    for p in range(places):
        if w.distinct[p] == row:
            w.owned[p] |= own
            return places
    p, size = places, _size(row)
    while p and w.pending[p - 1] < size:
        w.distinct[p], w.owned[p], w.pending[p] = (
            w.distinct[p - 1],
            w.owned[p - 1],
            w.pending[p - 1],
        )
        p -= 1
    w.distinct[p], w.owned[p], w.pending[p] = row, own, size
    return places + 1


@kernel
def _connected(w: Record) -> bool:
    """Whether all entries and exits lie on a way from the start to the end.

    Nodes are the entries, the exits, and the outside. `onward` leads from each exit, and from the
    outside, to the entries of the transitions behind it, and from the last exits to the outside.
    """
    nodes = w.entries + w.exits + 1
    for backwards in range(2):
        for k in range(nodes):
            w.exit_of[k] = 0
        w.reached[0], w.exit_of[nodes - 1], count, done = nodes - 1, 1, 1, 0
        while done < count:
            for k in range(nodes):
                tail, head = (k, w.reached[done]) if backwards else (w.reached[done], k)
                if not w.exit_of[k] and _leads(w, tail, head):
                    w.exit_of[k], w.reached[count], count = 1, k, count + 1
            done += 1
        w.work += nodes * count
        if count < nodes:
            return False
    return True


@kernel
def _leads(w: Record, tail: int, head: int) -> bool:
    x = head - w.entries
    if tail < w.entries:
        return 0 <= x < w.exits and bool(w.allowed[tail * w.exits + x])
    return bool(w.onward[tail * (w.entries + w.exits + 1) + head])


ENTRIES = (tune,)
