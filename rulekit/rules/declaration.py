"""Refusing a malformed rule at the moment when it is defined."""

import inspect
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any

from rulekit.errors import InputError
from rulekit.rules.invariants import Invariant

_HOOKS = {
    "matches": ("self", "net", "scope"),
    "precondition": ("self", "net", "match"),
    "apply": ("self", "net", "match"),
}
_ALIKE = 0.8
"""Names this similar differ by a slip: a letter or two in ten."""


def check_declaration(cls: Any, base: type, roles: Sequence[str]) -> None:
    """Raise an InputError that says how to mend the class, if it is not a usable rule."""
    who = f"Rule {cls.__name__}"
    missing = [
        hook for hook in (*_HOOKS, "invariants") if getattr(cls, hook) is getattr(base, hook)
    ]
    for name, value in vars(cls).items():
        fitting = [hook for hook in missing if _could_be(hook, value)]
        if name not in missing and (meant := get_close_matches(name, fitting, 1, cutoff=_ALIKE)):
            raise InputError(f"{who} defines {name!r}, which nothing calls: name it {meant[0]!r}.")
    check_name(who, getattr(cls, "name", None))
    for hook, parameters in _HOOKS.items():
        if hook in missing and hook != "precondition":
            raise InputError(f"{who} lacks a method: add `def {hook}({', '.join(parameters)})`.")
        bound = not inspect.isfunction(inspect.getattr_static(cls, hook))
        check_callable(f"{who}: {hook}", getattr(cls, hook), parameters[bound:])
    check_invariants(who, cls.invariants)
    if cls.role not in roles:
        raise InputError(f"{who} has the role {cls.role!r}: use one of {', '.join(roles)}.")


def _could_be(hook: str, value: object) -> bool:
    """Whether the value would serve as the hook. If not, a like name is the author's own."""
    if hook in _HOOKS:
        return callable(value) or isinstance(value, classmethod)
    parts = value if isinstance(value, tuple | list | set | frozenset) else [value]
    return any(isinstance(part, Invariant) for part in parts)


def check_name(who: str, name: object) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f'{who} needs a name: give it one such as `name = "my-rule"`.')


def check_invariants(who: str, invariants: object) -> None:
    if not isinstance(invariants, tuple | list) or not all(
        isinstance(invariant, Invariant) for invariant in invariants
    ):
        raise InputError(
            f"{who} has the invariants {invariants!r}: write a tuple such as "
            '`(*GUARANTEE, Invariant("my-promise", check))`.'
        )


def check_callable(who: str, function: Callable[..., Any], parameters: Sequence[str]) -> None:
    try:
        inspect.signature(function).bind(*parameters)
    except (TypeError, ValueError):
        raise InputError(f"{who} must be a function of ({', '.join(parameters)}).") from None
