import attrs

from rulekit import InputError
from strategies.search.beam import distinct
from strategies.search.protocols import Engine, Search
from strategies.search.state import State


@attrs.frozen
class Portfolio:
    """Run several searches on all cores, then go on with the best of their nets, in rounds."""

    members: tuple[Search, ...] = attrs.field(converter=tuple)
    then: Search | None = None
    keep: tuple[int, ...] = attrs.field(default=(), converter=tuple)
    """For each round of `then`, how many nets take part. They end at a round without a gain."""

    def __attrs_post_init__(self) -> None:
        if not self.members:
            raise InputError("A portfolio needs at least one member.")
        if not all(type(count) is int and count > 0 for count in self.keep):
            raise InputError(f"keep must list whole numbers above 0, not {list(self.keep)}.")

    def search(self, engine: Engine, state: State) -> State:
        def ranked(states: list[State]) -> list[State]:
            return distinct(sorted(states, key=engine.rank, reverse=True))

        states = ranked(engine.run([(member, state) for member in self.members]))
        if self.then is not None:
            for count in self.keep or (1,):
                chosen = [states[i % len(states)] for i in range(count)]
                results = engine.run([(self.then, state) for state in chosen])
                if {state.net for state in results} <= {state.net for state in chosen}:
                    break
                states = ranked(results + states[:1])
        return states[0]
