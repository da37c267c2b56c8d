"""A rule for a rare activity whose transition mostly serves as a silent step."""

from collections.abc import Iterator

from rulekit.catalogue.dependence import dependent_transition
from rulekit.nets import Net
from rulekit.rules.combinators import pattern
from rulekit.rules.invariants import LANGUAGE_GROWS
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Role


def _beside_stand_ins(net: Net, scope: Scope) -> Iterator[Match]:
    """Without a log, beside each activity. Asked about constraints, it has nothing to offer."""
    if scope.know:
        return
    found = [t for t in scope.transitions(net) if net.label(t)]
    if evidence := scope.evidence(net):
        events, moves = evidence.log.frequency, evidence.deviations.most_common()
        found = [
            t for m, count in moves if (t := m.transition) and count > events[m.activity or ""]
        ]
    yield from (Match(inputs=net.preset(t), outputs=net.postset(t), label=None) for t in found)


relieve = pattern(
    "relieve",
    dependent_transition.at(_beside_stand_ins),
    role=Role.EDIT,
    invariants=[LANGUAGE_GROWS],
    doc="Add a silent step beside an activity that is skipped more often than it happens.",
)
relieve.mends = True
