"""What a rule can promise about the net that it returns."""

from collections.abc import Callable

import attrs

from rulekit.nets import Net, Witness, check_free_choice, check_sound, check_workflow
from rulekit.nets.language import trace_only_in
from rulekit.nets.structure import fed_transitions

Check = Callable[[Net, Net], Witness | str | bool | None]


@attrs.frozen
class Invariant:
    """A promise. `check(before, after)` returns None if it holds, else a witness or a sentence.

    A `costly` one explores behaviour. Verification and replay of an unproven rule always check it;
    the engine spares the rules that are marked as proven.
    """

    name: str
    check: Check = attrs.field(repr=False, validator=attrs.validators.is_callable())
    costly: bool = attrs.field(default=False, kw_only=True, repr=False)

    def broken(self, before: Net, after: Net) -> Witness | None:
        """The witness against the promise, if there is one."""
        verdict = self.check(before, after)
        if verdict is None or verdict is True:
            return None
        if isinstance(verdict, Witness):
            return verdict
        return Witness(self.name, verdict or "the check returned False")


def _lost(before: Net, after: Net) -> str | None:
    trace = trace_only_in(before, after)
    return None if trace is None else f"the trace {list(trace)} is no longer possible"


def _changed(before: Net, after: Net) -> str | None:
    if (trace := trace_only_in(after, before)) is not None:
        return f"the trace {list(trace)} has become possible"
    return _lost(before, after)


def _not_live(before: Net, after: Net) -> Witness | str | None:
    new = [t for t, (a, _, _) in after.wiring.items() if a is not None]
    new = [t for t in new if not before.is_transition(t) or before.label(t) != after.label(t)]
    if not new:
        return "no transition has gained an activity"
    if dead := sorted(set(new) - fed_transitions(after)):
        return f"{after.describe(dead[0])} can never fire"
    return check_sound(after)


WORKFLOW = Invariant("workflow-net", lambda _, after: check_workflow(after))
"""Every node lies on a path from the source to the sink, with one start and one end."""
FREE_CHOICE = Invariant("free-choice", lambda _, after: check_free_choice(after))
"""Transitions that share an input place share them all."""
SOUND = Invariant("sound", lambda _, after: check_sound(after))
"""Every run can end, none leaves a token behind, and every transition can fire."""
LANGUAGE_KEPT = Invariant("language-kept", _changed, costly=True)
"""The net has the same traces as before."""
LANGUAGE_GROWS = Invariant("language-grows", _lost, costly=True)
"""The net has lost no trace."""
ACTIVITY_LIVE = Invariant("activity-live", _not_live)
"""A transition has gained an activity, and can fire."""

GUARANTEE = (WORKFLOW, FREE_CHOICE, SOUND)
"""What every net of a search satisfies, and what a rule promises unless it says otherwise."""
