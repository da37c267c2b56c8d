"""What the author of a rule or a strategy tests it with."""

from rulekit.testing.contracts import (
    assert_measure,
    assert_ordering,
    assert_pruning,
    assert_search,
    assert_selection,
)
from rulekit.testing.draws import broken_nets, logs, sound_nets
from rulekit.testing.enumeration import all_nets
from rulekit.testing.playout import play
from rulekit.testing.shapes import random_net
from rulekit.testing.stateful import rule_machine
from rulekit.testing.verification import assert_rule, assert_rule_on, assert_sound, verify

__all__ = [
    "all_nets",
    "assert_measure",
    "assert_ordering",
    "assert_pruning",
    "assert_rule",
    "assert_rule_on",
    "assert_search",
    "assert_selection",
    "assert_sound",
    "broken_nets",
    "logs",
    "play",
    "random_net",
    "rule_machine",
    "sound_nets",
    "verify",
]
