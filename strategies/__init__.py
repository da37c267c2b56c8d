"""The choices of a search: one small protocol for each kind, and the shipped strategies."""

from strategies.ordering import BreadthFirst, DepthFirst, Explicit, Frequency, Ordering
from strategies.pruning import CausalPaths, NoPruning, Pruning
from strategies.search import (
    Beam,
    DirectlyFollows,
    Engine,
    Greedy,
    Iteration,
    Portfolio,
    Refine,
    Search,
    State,
)
from strategies.selection import F1, EndF1, FBeta, FittingCases, Selection

__all__ = [
    "F1",
    "Beam",
    "BreadthFirst",
    "CausalPaths",
    "DepthFirst",
    "DirectlyFollows",
    "EndF1",
    "Engine",
    "Explicit",
    "FBeta",
    "FittingCases",
    "Frequency",
    "Greedy",
    "Iteration",
    "NoPruning",
    "Ordering",
    "Portfolio",
    "Pruning",
    "Refine",
    "Search",
    "Selection",
    "State",
]
