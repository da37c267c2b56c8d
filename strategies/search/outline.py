import attrs

from strategies.parameters import number
from strategies.search.protocols import Engine, Search
from strategies.search.rewriting.rewriting import Rewriting
from strategies.search.state import State


@attrs.frozen
class Outline:
    """`Rewriting` under its earlier name. Only `patience` and `work` have an effect."""

    starts: int = number(2, 1, whole=True)
    width: int = number(2, 1, whole=True)
    moves: float = number(0.25)
    patience: int = number(1, 0, whole=True)
    work: float = number(10.0)
    otherwise: Search | None = None

    def search(self, engine: Engine, state: State) -> State:
        for name in "starts", "width", "moves", "otherwise":
            if getattr(self, name) != getattr(Outline(), name):
                engine.note(f"Not used: `{name}`, since the search outline is now rewriting.")
        return Rewriting(None, self.patience, self.work).search(engine, state)
