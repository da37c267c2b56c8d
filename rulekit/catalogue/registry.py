"""The shipped rules, by name."""

from collections.abc import Iterable

from rulekit.catalogue import jumping, ordering, patterns, placing, reductions, rerouting, sharing
from rulekit.catalogue.abstraction import abstraction, dual_abstraction
from rulekit.catalogue.dependence import dependent_place, dependent_transition
from rulekit.catalogue.enclosing import enclose
from rulekit.catalogue.removal import delete, hide
from rulekit.catalogue.substitution import substitute
from rulekit.catalogue.weaving import weave
from rulekit.errors import InputError
from rulekit.rules.rule import Rule


def by_name(rules: Iterable[Rule]) -> dict[str, Rule]:
    """The rules by name. Derivations refer to rules by name, so two may not share one."""
    named: dict[str, Rule] = {}
    for rule in rules:
        if named.setdefault(rule.name, rule) is not rule:
            raise InputError(f"Two rules are named {rule.name!r}: give one another name.")
    return named


STANDARD: tuple[Rule, ...] = (
    abstraction,
    dual_abstraction,
    dependent_transition,
    patterns.extended_place,
    patterns.skip,
    patterns.strict_loop,
    patterns.optional_loop,
)
"""The rules and patterns with which the paper adds an activity."""

SHIPPED = by_name(
    [
        *STANDARD,
        dependent_place,
        patterns.fall_through,
        patterns.silent_split,
        patterns.silent_join,
        reductions.fuse_backward,
        reductions.fuse_forward,
        reductions.drop_shortcut,
        reductions.merge_silent_cycle,
        reductions.drop_implicit_place,
        hide,
        delete,
        weave,
        enclose,
        substitute,
        rerouting.link,
        rerouting.unlink,
        rerouting.relink,
        rerouting.imitate,
        rerouting.redirect,
        rerouting.simplify_routing,
        patterns.shortcut,
        patterns.cut_shortcut,
        jumping.jump,
        jumping.branch_off,
        jumping.re_aim,
        jumping.cut,
        jumping.narrow,
        ordering.tighten,
        ordering.release,
        ordering.loosen,
        placing.thread,
        placing.wedge,
        placing.flank,
        sharing.absorb,
        sharing.fold,
    ]
)
