"""Workflow nets, and checks that return a witness when they fail."""

from rulekit.nets.net import Cluster, Net
from rulekit.nets.rank import check_sound_by_rank
from rulekit.nets.soundness import check_sound
from rulekit.nets.states import check_sound_by_states
from rulekit.nets.structure import check_free_choice, check_workflow
from rulekit.nets.witness import Witness

__all__ = [
    "Cluster",
    "Net",
    "Witness",
    "check_free_choice",
    "check_sound",
    "check_sound_by_rank",
    "check_sound_by_states",
    "check_workflow",
]
