import attrs

from strategies.ordering import Ordering
from strategies.parameters import listed, number, switch
from strategies.search.beam import Beam
from strategies.search.protocols import Builder
from strategies.search.state import State


@attrs.frozen
class Greedy:
    """Add each activity in the best way there is, as in the paper: a beam of width 1."""

    ordering: Ordering | None = None
    slide: bool = switch(False)
    work: float | None = number(None)
    without: tuple[str, ...] = listed(str)
    prune: bool = switch(True)

    def search(self, engine: Builder, state: State) -> State:
        return Beam(1, **attrs.asdict(self, recurse=False)).search(engine, state)
