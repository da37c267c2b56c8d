"""The edits that did not help, which are not tried again while their surroundings stay the same."""

from collections.abc import Callable

from rulekit import Match, Net, Rule
from rulekit.memo import memoised


class Failures:
    """Each is a rule and a match, with a digest of each node's neighbours in place of its name."""

    def __init__(self) -> None:
        self._known: set[tuple[str, object]] = set()

    def add(self, net: Net, rule: Rule, match: Match) -> None:
        self._known.add((rule.name, _seen(match, _surroundings(net))))

    def on(self, net: Net) -> Callable[[Rule, Match], bool]:
        """Whether a match on this net is one of them."""
        around = _surroundings(net)
        return lambda rule, match: (rule.name, _seen(match, around)) in self._known


@memoised
def _surroundings(net: Net) -> dict[str, int]:
    """Digests differ between processes, but which of them are equal does not."""
    found = dict.fromkeys(net.places, 0)
    for wiring in net.wiring.values():
        digest = hash(repr(wiring))  # a tuple's own is too regular to be added up
        for p in wiring[1] + wiring[2]:
            found[p] += digest
    places = {p: hash((p, digest)) for p, digest in found.items()}
    return places | {
        t: hash((a, i, *map(places.get, i + o))) for t, (a, i, o) in net.wiring.items()
    }


def _seen(value: object, around: dict[str, int]) -> object:
    if type(value) is str:
        return around.get(value, value)
    if type(value) is Match:
        value = tuple(vars(value).values())
    return tuple([_seen(part, around) for part in value]) if type(value) is tuple else value
