from collections.abc import Iterator

import attrs

from rulekit import LimitError
from strategies.parameters import number
from strategies.search.directly_follows import DirectlyFollows
from strategies.search.outlining.sketcher import Sketcher
from strategies.search.protocols import Engine, Search
from strategies.search.state import State


@attrs.frozen
class Rewriting:
    """Sketch a complete net, then let the spec's rules rewrite it under the spec's selection."""

    start: Search | None = None
    """What gives the complete net. Without one, that is the given net or else an outline."""
    patience: int = number(1, 0, whole=True)
    """How long it goes on without a gain: at 1, for one round, or for some if the log is rich in
    concurrency or the sketch was far off. With 0 there is no round."""
    work: float = number(20.0)
    """It begins no further round after this much. It grows with the activities beyond 35."""

    def search(self, engine: Engine, state: State) -> State:
        return self.after(Sketcher(), engine, state)

    def after(self, sketcher: Sketcher, engine: Engine, state: State) -> State:
        from strategies.search.rewriting.rounds import rewritten  # loads the kernels

        if not engine.log.activities:
            return state
        sketches = self._sketches(sketcher, engine, state)
        afresh = not (self.start or state.net.activities)
        return rewritten(engine, sketches, self.patience, self.work, afresh)

    def _sketches(self, sketcher: Sketcher, engine: Engine, state: State) -> Iterator[State]:
        if self.start or state.net.activities:
            yield engine.delegate(self.start, state) if self.start else state
            return
        try:
            yield from sketcher.sketches(engine)
        except LimitError as error:
            engine.note(f"The directly-follows graph serves as a sketch. {error}")
            yield engine.delegate(DirectlyFollows(), state)
