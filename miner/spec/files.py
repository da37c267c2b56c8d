"""Specs from TOML files, and the options that override them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import attrs

from miner.formats.read import limits
from miner.spec.declarations import KINDS, SCORERS, locate, read_toml, shipped, strategy
from miner.spec.knowledge import knowledge
from miner.spec.plugins import load_rule, resolve
from miner.spec.spec import Spec
from rulekit import InputError, Role, Rule, rewrite
from rulekit.catalogue.registry import SHIPPED
from rulekit.errors import check_keys, located

VERSION = 1

_FIELDS = [
    field.name for field in attrs.fields(Spec) if field.name not in ("name", "removed", "stated")
]
_KEYS = [*_FIELDS, "add_rules", "remove_rules", "causal_threshold"]


def load_spec(spec: str | os.PathLike[str] | Spec = "default", **overrides: Any) -> Spec:
    """A shipped spec or a TOML file, with any of its keys overridden. None overrides nothing.

    Here `rules` stands for the rules and patterns that add an activity; the spec keeps its others.
    A file that names Python code runs that code.
    """
    if isinstance(spec, Spec):
        fields = attrs.asdict(spec, recurse=False)
    else:
        fields = _read(spec if isinstance(spec, str) else Path(spec), Path(), ())
    given = {key: value for key, value in overrides.items() if value is not None}
    if "rules" in given:
        others = [r for r in fields["rules"] if r.role not in (Role.INSERT, Role.PATTERN)]
        given["rules"] = [*_listed("rules", given["rules"]), *others]
    return override(Spec(**fields), given)


def load_spec_in(folder: Path, name: str) -> Spec:
    """A shipped spec, or a file that is looked for from the folder."""
    return Spec(**_read(name, folder, ()))


def override(spec: Spec, table: dict[str, Any], folder: Path = Path()) -> Spec:
    """The spec with the keys of a table, as in a file that extends it and lies in the folder."""
    check_keys("option", table, _KEYS)
    return Spec(**_merged(attrs.asdict(spec, recurse=False), table, folder))


def _read(name: str | Path, folder: Path, within: tuple[Path, ...]) -> dict[str, Any]:
    path = locate(name, "spec", "miners", folder)
    if path.resolve() in within:
        raise InputError(f"{path} extends itself.")
    limits.EXTENDS.check(len(within))
    table = read_toml(path, VERSION, [*_KEYS, "extends"])
    with located(path):
        base = table.pop("extends", "paper")
        if not isinstance(base, str):
            raise InputError(f"extends must name a spec, not {base!r}.")
        root = path == locate("paper", "spec", "miners")
        fields = {} if root else _read(base, path.parent, (*within, path.resolve()))
        fields = _merged(fields | {"name": path.stem, "description": ""}, table, path.parent)
        if path in shipped("miners").values():
            fields["stated"] = frozenset()
        Spec(**fields)
    return fields


def _merged(base: dict[str, Any], table: dict[str, Any], folder: Path) -> dict[str, Any]:
    fields = base | table

    def rules(key: str) -> list[Rule]:
        names = _listed(key, fields.pop(key, ()))
        tables = (_rewrite(r) if isinstance(r, Mapping) else r for r in names)
        return [load_rule(r, folder) if isinstance(r, str) else r for r in tables]

    chosen = rules("rules") + rules("add_rules")
    removed = _listed("remove_rules", fields.pop("remove_rules", ()))
    names = [getattr(rule, "name", "") for rule in chosen]
    # A later release may take a rule out of a shipped spec, so removing it again is no error.
    check_keys("rule to remove:", [str(r) for r in removed if str(r) not in SHIPPED], names)
    fields["rules"] = [r for r, name in zip(chosen, names, strict=True) if name not in removed]
    had = (rule.name for rule in base.get("rules", ()))
    gone = {*base.get("removed", ()), *had, *names} - (set(names) - set(removed))
    fields["removed"] = tuple(sorted(gone))
    if "know" in table:
        fields["know"] = (*base.get("know", ()), *knowledge(table["know"], folder))
    if "measures" in table:
        listed = _listed("measures", table["measures"])
        fields["measures"] = [strategy("measure", value, folder) for value in listed]
    for key, kind in (*zip(KINDS, KINDS, strict=True), ("fallback", "search")):
        if key in table:
            fields[key] = strategy(kind, table[key], folder)
    if "causal_threshold" in fields:
        threshold = fields.pop("causal_threshold")
        fields["pruning"] = strategy("pruning", {"use": "causal", "threshold": threshold})
    if not callable(fields["scorer"]):
        fields["scorer"] = resolve("scorer", str(fields["scorer"]), SCORERS, folder)
    stated = {key for key in _FIELDS if key in fields and fields[key] != base.get(key)}
    stated |= {
        f"+{n}" for r, n in zip(chosen, names, strict=True) if r not in base.get("rules", ())
    }
    stated |= {f"-{name}" for name in removed if name not in names}
    return fields | {"stated": frozenset({*base.get("stated", ()), *stated})}


def _rewrite(table: Mapping[str, Any]) -> Rule:
    needed = ("name", "left", "right")
    check_keys("key of a rewrite:", table, (*needed, "role", "when", "doc"))
    if missing := [key for key in needed if key not in table]:
        raise InputError(f"A rewrite lacks `{missing[0]}`: give it `name`, `left` and `right`.")
    return rewrite(**table)


def _listed(key: str, value: Any) -> list[Any]:
    if isinstance(value, str | dict) or not isinstance(value, Iterable):
        raise InputError(f"{key} must be a list, not {value!r}.")
    return list(value)
