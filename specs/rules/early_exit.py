"""A sound pattern that the paper lacks.

The paper's `skip` passes over one activity. Real cases are often closed early, and leave out all
that would follow. Add it to a spec with `add_rules = ["early_exit.py:early_exit"]`.
"""

from collections.abc import Iterator

from rulekit import LANGUAGE_GROWS, Match, Net, Role, Scope, dependent_transition, pattern


def _to_the_end(net: Net, scope: Scope) -> Iterator[Match]:
    if t := scope.subject(net):
        yield Match(inputs=net.preset(t), outputs=net.preset(net.end), label=None)


# Inside a parallel branch the exit would leave tokens behind. The precondition of
# `dependent_transition` refuses that, so the pattern needs no check of its own.
early_exit = pattern(
    "early-exit",
    dependent_transition.at(_to_the_end),
    role=Role.PATTERN,
    invariants=[LANGUAGE_GROWS],
    doc="Let a case end just before the activity.",
)
