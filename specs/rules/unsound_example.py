"""A plausible rule that is wrong. `synthminer verify` shows why."""

from collections.abc import Iterator

from rulekit import Match, Net, Rule, Scope


class Shortcut(Rule):
    """Let the activity jump from any choice to any place.

    That is sound in a net with one token. It goes wrong where the jump enters or leaves one of
    several parallel branches.
    """

    name = "shortcut"

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        for origin in scope.places(net):
            for target in scope.places(net):
                yield Match(origin=origin, target=target, label=scope.activity)

    def precondition(self, net: Net, match: Match) -> str | None:
        if len(net.cluster(match.origin).places) > 1:
            return "the jump would take a token away from a synchronisation"
        return None

    def apply(self, net: Net, match: Match) -> Net:
        return net.add_transition([match.origin], [match.target], match.label)
