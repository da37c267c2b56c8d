"""A rewrite that may become a rule, as plain data."""

from typing import NamedTuple

from miner.spec.provenance import checksum
from rulekit import Role
from rulekit.rules.rewriting import Rewrite


class Proposal(NamedTuple):
    kind: str
    """A word or two for what it does."""
    left: str
    right: str
    role: str
    doc: str
    suggested_by: str | None = None
    """The log whose search showed it. None if it was enumerated."""

    @property
    def name(self) -> str:
        """The same for the same rule in every run, since derivations refer to rules by name."""
        return f"{self.kind}-{checksum(repr(self[1:4]).encode())[:5]}"

    def rule(self) -> Rewrite:
        return Rewrite(self.name, self.left, self.right, Role(self.role))
