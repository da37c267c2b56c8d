"""Hypothesis strategies for nets and logs."""

from collections.abc import Sequence
from typing import TypeVar

from hypothesis import reject
from hypothesis import strategies as st

from rulekit.logs import Log
from rulekit.nets import Net, check_free_choice, check_sound_by_states, check_workflow
from rulekit.testing.playout import play
from rulekit.testing.shapes import Pick, damage, grow

_T = TypeVar("_T")
_ATTEMPTS = 30


def _picking(draw: st.DrawFn) -> Pick:
    def pick(options: Sequence[_T]) -> _T:
        return options[draw(st.integers(0, len(options) - 1))]

    return pick


@st.composite
def sound_nets(draw: st.DrawFn, min_activities: int = 1, max_activities: int = 8) -> Net:
    """Sound free-choice workflow nets, with one transition for each activity."""
    return grow(_picking(draw), draw(st.integers(min_activities, max_activities)))


@st.composite
def broken_nets(draw: st.DrawFn, max_activities: int = 8, free_choice: bool = True) -> Net:
    """Workflow nets that are one edit away from a sound free-choice net.

    They are free-choice and unsound. With `free_choice=False` they are not free-choice, and may or
    may not be sound.
    """
    sound = draw(sound_nets(min(3, max_activities), max_activities))
    for _ in range(_ATTEMPTS):
        net = damage(sound, _picking(draw))
        if check_workflow(net) or (check_free_choice(net) is None) != free_choice:
            continue
        if not free_choice or check_sound_by_states(net):
            break
    else:
        reject()
    return net


@st.composite
def logs(
    draw: st.DrawFn,
    nets: Net | st.SearchStrategy[Net] | None = None,
    max_cases: int = 30,
    noise: float = 0.2,
) -> Log:
    """Logs with at least one event, played from the net, or from one of `sound_nets()`."""
    net = nets if isinstance(nets, Net) else draw(sound_nets() if nets is None else nets)
    log = play(net, draw(st.integers(1, max_cases)), draw(st.integers(0, 2**16)), noise)
    if net.activities and not log.events:
        reject()
    return log
