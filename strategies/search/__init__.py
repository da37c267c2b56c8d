"""Searches: how the engine's steps are put together."""

from collections.abc import Callable

from strategies.search.annealing.refine import Refine
from strategies.search.beam import Beam
from strategies.search.directly_follows import DirectlyFollows
from strategies.search.greedy import Greedy
from strategies.search.outline import Outline
from strategies.search.portfolio import Portfolio
from strategies.search.protocols import Builder, Editor, Engine, Meter, Objective, Runner, Search
from strategies.search.rewriting.rewriting import Rewriting
from strategies.search.state import Application, Candidate, Choice, Iteration, State

__all__ = [
    "Application",
    "Beam",
    "Builder",
    "Candidate",
    "Choice",
    "DirectlyFollows",
    "Editor",
    "Engine",
    "Greedy",
    "Iteration",
    "Meter",
    "Objective",
    "Outline",
    "Portfolio",
    "Refine",
    "Rewriting",
    "Runner",
    "Search",
    "State",
]

NAMED: dict[str, Callable[..., Search]] = {
    "rewriting": Rewriting,
    "outline": Outline,
    "greedy": Greedy,
    "beam": Beam,
    "refine": Refine,
    "portfolio": Portfolio,
    "directly-follows": DirectlyFollows,
}
