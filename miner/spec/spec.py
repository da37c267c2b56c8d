"""A whole miner as a value: its rules, its strategies and their parameters."""

from collections.abc import Callable, Iterable
from typing import Any

import attrs

from miner.spec.plugins import as_rule, load_rule
from rulekit import InputError, Log, Net, Rule
from rulekit.catalogue.registry import by_name
from rulekit.conformance import Scorer
from strategies import BreadthFirst, Ordering, Pruning, Search, Selection
from strategies.parameters import number, switch


def _rules(given: Iterable[Any]) -> tuple[Rule, ...]:
    rules = (load_rule(r) if isinstance(r, str) else as_rule(r, repr(r)) for r in given)
    return tuple(by_name(rules).values())


@attrs.frozen(kw_only=True)
class Spec:
    """See docs/specs.md for each field. `load_spec` makes one."""

    name: str
    description: str = ""
    rules: tuple[Rule, ...] = attrs.field(converter=_rules)
    ordering: Ordering | None = None
    pruning: Pruning
    selection: Selection
    search: Search
    fallback: Search
    scorer: Callable[[Log], Scorer]
    min_fitness: float = number(0.95, 0, 1)
    min_support: float = number(0.0, 0, 1)
    support_penalty: float = number(0.0)
    size_penalty: float = number(0.0)
    duplicates: bool = switch(False)
    max_matches: int = number(2000, 1, whole=True)
    max_scoring_work: float = number(0.1, 1e-6, 1e6)
    sample: int | None = number(None, 1, whole=True)

    def order(self, log: Log, wish: Ordering | None = None) -> list[str]:
        """The log's activities in the spec's ordering; without one, in the search's own."""
        ordering = self.ordering or wish or BreadthFirst()
        order = list(ordering.order(log))
        if len(order) != len(log.activities) or set(order) != set(log.activities):
            raise InputError(
                f"The ordering {type(ordering).__name__} must give each activity of the log once, "
                f"but gave {order} for {list(log.activities)}."
            )
        return order

    def region(self, net: Net, log: Log, activity: str) -> tuple[str, ...] | None:
        """The pruning's region in the net's own order of nodes; None if that is all of them."""
        found = self.pruning.region(net, log, activity)
        if found is None:
            return None
        chosen = set(found)
        if strangers := chosen.difference(net.nodes):
            raise InputError(
                f"The pruning {type(self.pruning).__name__} must give nodes of the net, "
                f"but gave {min(strangers, key=repr)!r}."
            )
        region = tuple(n for n in net.nodes if n in chosen and n not in (net.source, net.sink))
        return None if len(region) == len(net.nodes) - 2 else region
