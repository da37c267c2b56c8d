"""The evidence that a failed check returns."""

import attrs


@attrs.frozen
class Witness:
    """Why a net fails a check.

    `kind` is a short tag such as "deadlock". `nodes` are the nodes at fault. Where the fault is in
    the behaviour, `sequence` holds the transitions to fire from the source to see it.
    """

    kind: str
    message: str
    nodes: tuple[str, ...] = ()
    sequence: tuple[str, ...] | None = None

    def to_dict(self) -> dict[str, object]:
        return attrs.asdict(self)

    def __str__(self) -> str:
        return self.message
