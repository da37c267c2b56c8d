"""The shipped rules, by name: each public rule in a module of this package."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from pkgutil import iter_modules

from rulekit import catalogue
from rulekit.errors import InputError
from rulekit.rules.rule import Rule


def by_name(rules: Iterable[Rule]) -> dict[str, Rule]:
    """The rules by name. Derivations refer to rules by name, so two may not share one."""
    named: dict[str, Rule] = {}
    for rule in rules:
        if named.setdefault(rule.name, rule) is not rule:
            raise InputError(f"Two rules are named {rule.name!r}: give one another name.")
    return named


def _found() -> Iterator[Rule]:
    for module in iter_modules(catalogue.__path__, f"{catalogue.__name__}."):
        for name, value in [*vars(import_module(module.name)).items()]:
            if isinstance(value, Rule) and not name.startswith("_"):
                yield value


SHIPPED = dict(sorted(by_name(_found()).items()))

_PAPER = "abstraction dual-abstraction dependent-transition extended-place skip strict-loop"
STANDARD = tuple([SHIPPED[name] for name in (*_PAPER.split(), "optional-loop")])
"""The rules and patterns with which the paper adds an activity."""
