"""What the steps of a flow cost, and the search for cheaper ones under the same counts."""

import numpy as np

from rulekit.conformance.kernels.choices import choice
from rulekit.conformance.kernels.workspace import Array, Record, kernel
from rulekit.outlines.kernels.space import ONE, has, lowest

BRANCH, OPTION, STEP, FLOOR, IDLE, DEVIATION, NEGLECT, HIDING, ENOUGH = range(9)
"""The positions in `prices`: five of `Prices`, the bits of a deviation, and three of `coder`."""
_DETOUR = 2.5
"""The deviations of a case whose step is gone, where a single one cannot make up for it."""
_MOST_ADDED = 6
"""Allowing more steps than this, which no case takes, costs more than it can save."""
_LARGEST = 128
"""In a flow with more slots, a step is taken to cost one branching, which spares the count."""


@kernel
def choice_bits(w: Record, g: int, rows: Array, at: int) -> float:
    """The bits of all choices in a flow, their weights included, over the steps in these rows."""
    bits = 0.0
    for i in range(w.count[g]):
        w.sums[i] = _row_bits(w, g, i, rows, at + i * w.words[g])
        bits += w.sums[i]
    return bits


@kernel
def neglect(w: Record, share: float) -> float:
    """The bits for an activity of which only this share of the events lie beside no deviation."""
    hidden = max(1 - max(share, 0.0) / w.prices[ENOUGH], 0.0) + (share < 1e-9)
    return w.prices[NEGLECT] * (1 - share) + w.prices[HIDING] * hidden  # type: ignore[no-any-return]


@kernel
def _row_bits(w: Record, g: int, i: int, rows: Array, at: int) -> float:
    total, options, first = 0.0, 0, w.pairs_at[g] + i * w.count[g]
    for k in range(w.words[g]):
        word = rows[at + k]
        while word:
            w.widths[options] = w.width[w.base[g] + 64 * k + lowest(word)]
            w.counts[options], word = w.taken[first + 64 * k + lowest(word)], word & (word - ONE)
            total, options = total + w.counts[options], options + 1
    w.work += 10 + 25 * options
    if options < 2:
        return 0.0
    return choice(
        w.counts,
        w.widths,
        options,
        total,
        w.waited[w.base[g] + i],
        w.prices[FLOOR],
        w.prices[OPTION],
        w.prices[IDLE],
    )


@kernel
def routing_bits(w: Record, g: int, rows: Array, at: int) -> float:
    """The price of the places and silent steps that `Routing.build` gives these rows."""
    n, words, places = w.count[g], w.words[g], 0
    for k in range(n * words):
        w.common[k] = ~np.uint64(0)
    for i in range(n):
        before = places
        places = max(places, _place(w, rows, at + i * words, words, places) + 1)
        for k in range(words if places > before else 0):
            word = rows[at + i * words + k]
            while word:
                j, word = 64 * k + lowest(word), word & (word - ONE)
                for m in range(words):
                    w.common[j * words + m] &= rows[at + i * words + m]
    for j in range(n):
        place = _place(w, w.common, j * words, words, places)
        places = max(places, place + 1)
        w.owned[place * words + (j >> 6)] |= ONE << np.uint64(j & 63)
    for place in range(places):
        i = place
        while i and w.sizes[w.ranked[i - 1]] < w.sizes[place]:
            w.ranked[i], i = w.ranked[i - 1], i - 1
        w.ranked[i] = place
    steps = 0
    for i in range(places):
        whole, lacking = w.ranked[i] * words, np.uint64(0)
        for k in range(words):
            lacking |= w.distinct[whole + k] & ~w.owned[whole + k]
        for j in range(i + 1, places if lacking else 0):
            part, beyond, new = w.ranked[j] * words, np.uint64(0), np.uint64(0)
            for k in range(words):
                beyond |= w.distinct[part + k] & ~w.distinct[whole + k]
                new |= w.distinct[part + k] & ~w.owned[whole + k]
            if new and not beyond:
                steps += 1
                for k in range(words):
                    w.owned[whole + k] |= w.distinct[part + k]
    w.work += 50 + 3 * words * places * places
    return w.prices[BRANCH] * (n + steps - places) + w.prices[STEP] * steps  # type: ignore[no-any-return]


@kernel
def _place(w: Record, rows: Array, at: int, words: int, places: int) -> int:
    """The number of the place for a row. It is `places` if the row is new."""
    for place in range(places):
        k = 0
        while k < words and w.distinct[place * words + k] == rows[at + k]:
            k += 1
        if k == words:
            return place
    w.sizes[places] = 0
    for k in range(words):
        w.distinct[places * words + k], w.owned[places * words + k] = rows[at + k], 0
        word = rows[at + k]
        while word:
            w.sizes[places], word = w.sizes[places] + 1, word & (word - ONE)
    return places


@kernel
def tune(w: Record, g: int) -> float:
    """Drop the steps that do not pay and add those that simplify. Returns the bits that it saves.

    It goes by the counts of the last alignments, so only new ones can tell whether it was right.
    """
    n, words, at = w.count[g], w.words[g], w.rows_at[g]
    least = first = choice_bits(w, g, w.rows, at) + routing_bits(w, g, w.rows, at)
    for k in range(n * words):
        w.best[k] = w.rows[at + k]
    # Steps that no case takes can prop each other up, so try once without them all.
    for bare in range(2):
        changed = not bare
        for k in range(n * words):
            w.trial[k] = w.rows[at + k]
        for pair in range(n * n if bare else 0):
            if has(w.trial, pair // n * words, pair % n) and not w.taken[w.pairs_at[g] + pair]:
                _flip(w, words, pair // n, pair % n)
                changed = True
        if changed and _connected(w, n, words):
            lost = _descend(w, g)
            bits = lost + choice_bits(w, g, w.trial, 0) + routing_bits(w, g, w.trial, 0)
            if bits < least:
                least = bits
                for k in range(n * words):
                    w.best[k] = w.trial[k]
    for k in range(n * words):
        w.rows[at + k] = w.best[k]
    return first - least


@kernel
def _flip(w: Record, words: int, i: int, j: int) -> None:
    w.trial[i * words + (j >> 6)] ^= ONE << np.uint64(j & 63)


@kernel
def _descend(w: Record, g: int) -> float:
    """Change the trial rows while that pays. Returns the bits of the deviations that it causes."""
    n, words, lost, changed = w.count[g], w.words[g], 0.0, True
    choice_bits(w, g, w.trial, 0)
    w.standing = routing_bits(w, g, w.trial, 0)
    while changed:
        changed = False
        for pair in range(n * n):
            i, j = pair // n, pair % n
            # One step alone, then with the slots that are like its origin, then like its target.
            for kind in range(3 if n <= _LARGEST else 1):
                if has(w.trial, i * words, j):
                    changes = _like(w, n, words, i, j, kind)
                    if changes > 1 or not kind:
                        change = _change(w, g, changes)
                        lost, changed = lost + max(change, 0.0), changed or change >= 0
        for pair in range(n * n if n <= _LARGEST else 0):
            for by_rows in range(2):
                changes = _widen(w, n, words, pair // n, pair % n, by_rows)
                if 0 < changes <= _MOST_ADDED and _change(w, g, changes) >= 0:
                    changed = True
    return lost


@kernel
def _step(w: Record, words: int, i: int, j: int, by_rows: int) -> bool:
    return has(w.trial, i * words, j) if by_rows else has(w.trial, j * words, i)


@kernel
def _same(w: Record, n: int, words: int, i: int, other: int, by_rows: int) -> bool:
    """Whether two slots have the same followers, or else the same predecessors."""
    for j in range(n):
        if _step(w, words, i, j, by_rows) != _step(w, words, other, j, by_rows):
            return False
    return True


@kernel
def _like(w: Record, n: int, words: int, i: int, j: int, kind: int) -> int:
    """List the steps to drop. Returns their number."""
    w.origins[0], w.targets[0], changes = i, j, 1
    for other in range(n if kind else 0):
        origin, target = (other, j) if kind == 1 else (i, other)
        if (origin != i or target != j) and has(w.trial, origin * words, target):
            w.work += n
            if _same(w, n, words, i if kind == 1 else j, other, 2 - kind):
                w.origins[changes], w.targets[changes] = origin, target
                changes += 1
    return changes


@kernel
def _widen(w: Record, n: int, words: int, i: int, model: int, by_rows: int) -> int:
    """List the steps that give a slot, and those like it, what another has, and count them."""
    shared = lacking = 0
    for k in range(words if by_rows else 0):
        shared |= w.trial[i * words + k] & w.trial[model * words + k] != 0
    for j in range(n if shared or not by_rows else 0):
        if _step(w, words, model, j, by_rows):
            if _step(w, words, i, j, by_rows):
                shared += 1
            else:
                lacking += 1
    w.work += n
    if not shared or not 0 < lacking <= _MOST_ADDED:
        return 0
    changes = 0
    for other in range(n):
        if changes <= _MOST_ADDED and _same(w, n, words, i, other, by_rows):
            for j in range(n):
                if _step(w, words, model, j, by_rows) and not _step(w, words, i, j, by_rows):
                    w.origins[changes], w.targets[changes] = (other, j) if by_rows else (j, other)
                    changes += 1
    w.work += 4 * n
    return changes


@kernel
def _change(w: Record, g: int, changes: int) -> float:
    """Flip the listed steps if that pays. Returns the bits of the deviations, or else -1."""
    n, words, base, lost, bits = w.count[g], w.words[g], w.base[g], 0.0, 0.0
    drops = has(w.trial, w.origins[0] * words, w.targets[0])
    for k in range(changes):
        i, j = w.origins[k], w.targets[k]
        count = w.taken[w.pairs_at[g] + i * n + j]
        if count and not drops:
            return -1
        if count:
            lost += count * w.prices[DEVIATION] * (1 if _bridged(w, n, words, i, j) else _DETOUR)
            for slot in (base + i, base + j):
                if w.label[slot] >= 0:
                    clean, total = w.clean[w.label[slot]], w.total[w.label[slot]]
                    lost += neglect(w, (clean - count) / total) - neglect(w, clean / total)
    for k in range(changes):
        _flip(w, words, w.origins[k], w.targets[k])
    for k in range(changes):
        i = w.origins[k]
        if not k or i != w.origins[k - 1]:
            bits += _row_bits(w, g, i, w.trial, i * words) - w.sums[i]
    w.work += 60 * changes
    if bits + lost < 2 * (w.prices[BRANCH] + w.prices[STEP]) and _whole(w, n, words, changes):
        standing = w.standing - w.prices[BRANCH] - w.prices[STEP]
        if n <= _LARGEST:
            standing = routing_bits(w, g, w.trial, 0)
        if bits + lost + standing < w.standing - 1e-6 and (not drops or _connected(w, n, words)):
            w.standing = standing
            choice_bits(w, g, w.trial, 0)
            return lost
    for k in range(changes):
        _flip(w, words, w.origins[k], w.targets[k])
    return -1


@kernel
def _whole(w: Record, n: int, words: int, changes: int) -> bool:
    """Whether each slot that the listed steps lead to can still be reached from some other."""
    for k in range(changes):
        i = 0
        while i < n and not has(w.trial, i * words, w.targets[k]):
            i += 1
        if i == n:
            return False
    return True


@kernel
def _bridged(w: Record, n: int, words: int, i: int, j: int) -> bool:
    """Whether one deviation makes up for a step: leaving out its target, or passing another."""
    for k in range(n):
        other = k != j and has(w.trial, i * words, k)
        if other and ((j and has(w.trial, j * words, k)) or (k and has(w.trial, k * words, j))):
            return True
    return False


@kernel
def _connected(w: Record, n: int, words: int) -> bool:
    """Whether every slot lies on a way through the trial rows."""
    for forward in range(2):
        for i in range(n):
            w.waiting[i] = 0
        w.pending[0], found, head = 0, 1, 0
        w.waiting[0] = 1
        while head < found:
            for j in range(n):
                if not w.waiting[j] and _step(w, words, w.pending[head], j, forward):
                    w.waiting[j], w.pending[found] = 1, j
                    found += 1
            head += 1
        w.work += n * found
        if found < n:
            return False
    return n > 1 or has(w.trial, 0, 0)
