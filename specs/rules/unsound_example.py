"""A plausible rule that is wrong. `synthminer verify` shows why."""

from collections.abc import Iterator

from rulekit import Match, Net, Rule, Scope, abstraction


class SideBranch(Rule):
    """Run the activity in parallel, from one transition until the next.

    That is sound in a plain sequence. It goes wrong where a case can reach the second transition
    without having just passed the first, and then waits for the branch for ever.
    """

    name = "side-branch"

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        for t in (net.start, *scope.transitions(net)):
            for place in net.postset(t):
                yield Match(fork=t, joins=net.postset(place), label=scope.activity)

    def precondition(self, net: Net, match: Match) -> str | None:
        return "the branch would wait for itself" if match.fork in match.joins else None

    def apply(self, net: Net, match: Match) -> Net:
        place = net.new_place()
        net = net.add_place([match.fork], match.joins)
        branch = Match(transitions=[match.fork], places=[place], label=match.label)
        return abstraction.apply(net, branch)
