"""What the author of a rule or a strategy tests it with."""

from rulekit.testing.draws import broken_nets, logs, sound_nets
from rulekit.testing.playout import play
from rulekit.testing.shapes import random_net

__all__ = ["broken_nets", "logs", "play", "random_net", "sound_nets"]
