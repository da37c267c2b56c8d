"""Soundness by the quickest method that applies."""

from contextlib import suppress

from rulekit.errors import LimitError
from rulekit.nets.net import Net
from rulekit.nets.rank import check_sound_by_rank
from rulekit.nets.states import check_sound_by_states
from rulekit.nets.structure import check_free_choice
from rulekit.nets.witness import Witness

_WITNESS_MARKINGS = 100_000


def check_sound(net: Net) -> Witness | None:
    """None if the net is a safe and sound workflow net, else a witness.

    The rank theorem decides a free-choice net of any size. Its verdict of unsound is backed with a
    firing sequence where a short exploration finds one. Other nets are decided by state space.
    """
    if check_free_choice(net):
        return check_sound_by_states(net)
    if fault := check_sound_by_rank(net):
        with suppress(LimitError):
            return check_sound_by_states(net, _WITNESS_MARKINGS) or fault
    return fault
