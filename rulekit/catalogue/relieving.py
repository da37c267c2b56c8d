"""A rule for a rare activity whose transition mostly serves as a silent step."""

from collections.abc import Iterator

from rulekit.catalogue.dependence import dependent_transition
from rulekit.nets import Net
from rulekit.rules.combinators import pattern
from rulekit.rules.invariants import LANGUAGE_GROWS
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Role


def _beside_stand_ins(net: Net, scope: Scope) -> Iterator[Match]:
    if scope.know or not (evidence := scope.evidence(net)):  # Asked about those, it has no help.
        return
    for move, count in evidence.deviations.most_common():
        if (t := move.transition) and count > evidence.log.frequency[move.activity or ""]:
            yield Match(inputs=net.preset(t), outputs=net.postset(t), label=None)


relieve = pattern(
    "relieve",
    dependent_transition.at(_beside_stand_ins),
    role=Role.EDIT,
    invariants=[LANGUAGE_GROWS],
    doc="Add a silent step beside an activity that is skipped more often than it happens.",
)
relieve.mends = True
