import attrs

from strategies.parameters import number
from strategies.search.outlining.sketcher import Sketcher
from strategies.search.protocols import Engine, Search
from strategies.search.rewriting.rewriting import Rewriting
from strategies.search.state import State


@attrs.frozen
class Outline:
    """`Rewriting`, with a say in how its outlines are sketched."""

    starts: int = number(2, 1, whole=True)
    """How many outlines are grown from nothing at first, each in an order of its own."""
    width: int = number(2, 1, whole=True)
    """How many searches go on from the best outline in each round of rebuilding."""
    moves: float = number(0.25)
    """The groups that each of them rebuilds, for each activity."""
    patience: int = number(1, 0, whole=True)
    """Rebuilding, and then rewriting, end after this many rounds in a row without a gain."""
    work: float = number(10.0)
    """The budget of each. That of an outline grows in step with the activities beyond 75."""
    otherwise: Search | None = None
    """Has no effect, as a note says. Specs of earlier releases name a second search here."""

    def search(self, engine: Engine, state: State) -> State:
        if self.otherwise is not None:
            engine.note("Not used: `otherwise`, since the rules rewrite the outline's own net.")
        sketcher = Sketcher(self.starts, self.width, self.moves, self.patience, self.work)
        return Rewriting(None, self.patience, self.work).after(sketcher, engine, state)
