"""Reading a selection: what its `rank` takes, and whether bounds hold for it."""

import inspect
from collections.abc import Callable
from typing import Any

from rulekit.conformance.scores import Score
from rulekit.nets import Net


def ranker(selection: Any) -> Callable[[Score, Net], float]:
    """The selection's `rank` as a function of the score and the net, whether it takes that."""
    rank, parameter = selection.rank, _net_parameter(selection)
    if parameter is None:
        return lambda score, _: rank(score)
    if parameter.kind is parameter.POSITIONAL_ONLY:
        return lambda score, net: rank(score, net)
    return lambda score, net: rank(score, **{parameter.name: net})


def takes_net(selection: Any) -> bool:
    """Whether `rank` has a parameter for the net: one called `net`, or a second that it needs."""
    return _net_parameter(selection) is not None


def is_monotone(selection: Any) -> bool:
    """Whether it says `monotone = True` itself. A subclass may rank otherwise, so none inherits."""
    own = {**vars(type(selection)), **getattr(selection, "__dict__", {})}
    return "monotone" in own and selection.monotone is True


def _net_parameter(selection: Any) -> inspect.Parameter | None:
    try:
        _, *others = inspect.signature(selection.rank).parameters.values()
    except ValueError:  # it has no signature, or no parameter for the score
        return None
    for p in others:
        needed = p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        if needed or p.name == "net":
            return p
    return None
