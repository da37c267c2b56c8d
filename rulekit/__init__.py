"""The vocabulary of synthesis: nets, logs, rules and scores."""

from rulekit.catalogue.abstraction import abstraction, dual_abstraction
from rulekit.catalogue.dependence import dependent_place, dependent_transition
from rulekit.catalogue.patterns import (
    extended_place,
    fall_through,
    optional_loop,
    skip,
    strict_loop,
)
from rulekit.catalogue.registry import STANDARD
from rulekit.catalogue.removal import delete, hide
from rulekit.derivation import Derivation
from rulekit.errors import ConflictError, InputError, LimitError, RuleError, SynthminerError
from rulekit.knowledge.constraint import Constraint
from rulekit.knowledge.templates import Declare
from rulekit.logs import Log
from rulekit.nets import Net, Witness, check_free_choice, check_sound, check_workflow
from rulekit.rules.combinators import optional, pattern, when
from rulekit.rules.invariants import (
    ACTIVITY_LIVE,
    FREE_CHOICE,
    GUARANTEE,
    LANGUAGE_GROWS,
    LANGUAGE_KEPT,
    SOUND,
    WORKFLOW,
    Invariant,
)
from rulekit.rules.match import Match, Scope
from rulekit.rules.rewriting import rewrite
from rulekit.rules.rule import Role, Rule
from rulekit.work import Effort

__all__ = [
    "ACTIVITY_LIVE",
    "FREE_CHOICE",
    "GUARANTEE",
    "LANGUAGE_GROWS",
    "LANGUAGE_KEPT",
    "SOUND",
    "STANDARD",
    "WORKFLOW",
    "ConflictError",
    "Constraint",
    "Declare",
    "Derivation",
    "Effort",
    "InputError",
    "Invariant",
    "LimitError",
    "Log",
    "Match",
    "Net",
    "Role",
    "Rule",
    "RuleError",
    "Scope",
    "SynthminerError",
    "Witness",
    "abstraction",
    "check_free_choice",
    "check_sound",
    "check_workflow",
    "delete",
    "dependent_place",
    "dependent_transition",
    "dual_abstraction",
    "extended_place",
    "fall_through",
    "hide",
    "optional",
    "optional_loop",
    "pattern",
    "rewrite",
    "skip",
    "strict_loop",
    "when",
]
