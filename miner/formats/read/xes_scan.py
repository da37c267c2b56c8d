"""A quick scan of XES traces in the plain form that nearly every tool writes.

Plain means flat attributes, each `<type key="..." value="..."/>`, with no comment, prefix or
nesting, and no entity in a value that matters. Anything else is left to the XML parser.
"""

import re
from collections import Counter
from functools import lru_cache
from itertools import compress, count
from operator import itemgetter

from miner.formats.read.chronology import Chronology

_SPACE = r"[ \t\r\n]*+"
_OPEN = r'<(?:string|date|int|float|boolean|id) key="'
_IGNORED = r'[^"&]*+" value="[^"]*+'
_CLOSE = rf'" ?/>{_SPACE}'


def scan(
    text: str, keys: tuple[str, ...], stage: str, chronology: Chronology
) -> Counter[tuple[tuple[str, ...], ...]] | None:
    """The traces in the text, an event being its values for the keys and the stage.

    None unless the text is nothing but whole, plain traces whose events have all the keys and
    need no sorting.
    """
    wanted = tuple(dict.fromkeys((*keys, stage)))
    every = (*wanted, chronology.key)
    if chronology.key in wanted or any(re.search(r'["<&\x00-\x1f]', key) for key in every):
        return None
    values = itemgetter(*(wanted.index(key) + 1 for key in (*keys, stage)))
    tokens = _tokens(every).findall(text.lstrip(" \t\r\n"))
    if not tokens or not tokens[-1][-1]:
        return None
    stops = list(compress(count(1), map(itemgetter(-1), tokens)))
    timeless = tuple(map(itemgetter(slice(-2)), tokens))
    runs = Counter(map(timeless.__getitem__, map(slice, [0, *stops], stops)))
    traces: Counter[tuple[tuple[str, ...], ...]] = Counter()
    for run, cases in runs.items():
        events = tuple(map(values, run))
        opened = list(map(itemgetter(0), run))
        if not opened[0] or any(opened[1:]) or not all(all(e[:-1]) for e in set(events)):
            return None
        traces[events] += cases
    return traces if chronology.passes(list(map(itemgetter(-2), tokens)), stops) else None


@lru_cache(maxsize=8)
def _tokens(keys: tuple[str, ...]) -> re.Pattern[str]:
    """Matches one event. Its groups: a trace's start, the values, a trace's end.

    Where no event follows, it takes all the rest of the text, with every group empty.
    """
    captured = "".join(rf'{re.escape(key)}" value="([^"<&\x00-\x1f]*+)|' for key in keys)
    others = "|".join(f'{re.escape(key)}"' for key in keys)
    start = rf"(?:(<)trace>{_SPACE}(?:{_OPEN}{_IGNORED}{_CLOSE})*)?"
    event = rf"<event>{_SPACE}(?:{_OPEN}(?:{captured}(?!{others}){_IGNORED}){_CLOSE})*</event>"
    return re.compile(rf"{start}{event}{_SPACE}(?:(<)/trace>{_SPACE})?|.+", re.DOTALL)
