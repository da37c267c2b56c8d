import attrs

from strategies.parameters import number
from strategies.search.protocols import Engine, Search
from strategies.search.state import State


@attrs.frozen
class Rewriting:
    """Sketch a complete net, then let the spec's rules rewrite it under the spec's selection."""

    start: Search | None = None
    """What gives the complete net. Without one, that is the given net or else a sketch."""
    patience: int = number(1, 0, whole=True)
    """How long it goes on without a gain: at 1, for one round, or for some if the log is rich in
    concurrency or the sketch was far off. With 0 there is no round."""
    work: float = number(14.0)
    """It begins no further round once the rounds have taken this much for every 20 activities."""
    facts: float = number(0.05)
    """With duplicates, the rank that it would give up to keep all of the log's facts."""
    stand_in: float = number(0.012)
    """The rank that it gives up, so that an activity is skipped no more often than it happens."""

    def search(self, engine: Engine, state: State) -> State:
        from strategies.search.rewriting.claims import Claims  # these load numpy
        from strategies.search.rewriting.rounds import rewritten
        from strategies.search.rewriting.sketches import leg_work

        if not engine.log.activities:
            return state
        given = engine.delegate(self.start, state) if self.start else state
        found = rewritten(engine, given if given.net.activities else None, self.patience, self.work)
        if self.facts != Rewriting().facts and not engine.duplicates:
            engine.note("Not used: `facts`, since they are only priced with duplicates.")
        claims = Claims(self.facts * engine.duplicates, self.stand_in, leg_work(engine.log))
        return claims.search(engine, found) if engine.offer(found) else found
