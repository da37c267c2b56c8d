"""The record of how a net was built, which can be checked again."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import attrs

from rulekit.catalogue.registry import SHIPPED
from rulekit.errors import InputError
from rulekit.nets import Net
from rulekit.rules.invariants import GUARANTEE
from rulekit.rules.match import Match, plain
from rulekit.rules.rule import Rule

FORMAT = "synthminer-derivation"
VERSION = 1


class Step(NamedTuple):
    """One application: a rule's name and the match."""

    rule: str
    match: Match


@attrs.frozen
class Derivation:
    """A start net, where it came from, the steps applied to it, and the net that they give."""

    start: Net
    origin: str
    steps: tuple[Step, ...]
    net: Net

    def replay(self, rules: Iterable[Rule] = ()) -> Net:
        """Build the net again, checking every precondition and invariant.

        Rules that are not shipped have to be handed in: a derivation names rules, never code.
        """
        *_, net = self.nets(rules)
        if net != self.net:
            raise InputError("The steps do not give the net that the derivation records.")
        return net

    def nets(self, rules: Iterable[Rule] = ()) -> Iterator[Net]:
        """The start net and the net after each step, checked as in `replay`."""
        known = SHIPPED | {rule.name: rule for rule in rules}
        net = self.start
        _require_guarantee(net, "The start net")
        yield net
        for number, (name, match) in enumerate(self.steps, 1):
            if name not in known:
                raise InputError(
                    f"Step {number} uses the rule {name!r}, which is not shipped. A derivation "
                    "never loads code: name the rule's file with --rule or its spec with --spec."
                )
            net = _checked(known[name], net, match, f"Step {number} ({name})")
            yield net

    def to_json(self) -> str:
        """The versioned file format."""
        data = {
            "format": FORMAT,
            "version": VERSION,
            "origin": self.origin,
            "start": self.start.to_dict(),
            "steps": [{"rule": rule, "match": plain(match)} for rule, match in self.steps],
            "net": self.net.to_dict(),
        }
        return json.dumps(data | {"sha256": _digest(data)}, indent=1) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> Derivation:
        """Read the file format, refusing a file that was changed after it was written."""
        try:
            data = json.loads(text)
            if not isinstance(data, dict) or data.get("format") != FORMAT:
                raise InputError("This is no derivation. `discover -o FILE.json` writes one.")
            if data["version"] != VERSION:
                raise InputError(
                    f"The derivation has version {data['version']!r}, and this release reads "
                    f"version {VERSION}: upgrade synthminer."
                )
            if data.pop("sha256") != _digest(data):
                raise InputError("The derivation was changed after it was saved: save it again.")
            steps = tuple(Step(str(s["rule"]), Match(**s["match"])) for s in data["steps"])
            return cls(_net(data["start"]), str(data["origin"]), steps, _net(data["net"]))
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"The derivation is damaged ({error!r}): save it again.") from None


def _net(data: Mapping[str, Any]) -> Net:
    net = Net(**data)
    if not all(isinstance(name, str) for name in (*net.nodes, *net.activities)):
        raise TypeError("nodes and activities are strings")
    return net


def _digest(data: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _require_guarantee(net: Net, who: str) -> None:
    for invariant in GUARANTEE:
        if witness := invariant.broken(net, net):
            raise InputError(f"{who} fails the check {invariant.name!r}: {witness}.")


def _checked(rule: Rule, net: Net, match: Match, who: str) -> Net:
    try:
        if why := rule.objection(net, match):
            raise InputError(f"{who} does not apply: {why}.")
        after = rule.apply(net, match)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{who} has a match that its rule cannot read: {error!r}.") from None
    if violation := rule.violation(net, match, after, costly=not rule.proven):
        raise InputError(f"{who} cannot be accepted. {violation}")
    _require_guarantee(after, f"{who} gives a net that")
    return after
