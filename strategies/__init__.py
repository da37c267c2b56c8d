"""The choices of a search: one small protocol for each kind, and the shipped strategies."""

from strategies.measures import Arcs, Measure
from strategies.ordering import BreadthFirst, DepthFirst, Explicit, Frequency, Ordering
from strategies.pruning import CausalPaths, NoPruning, Pruning
from strategies.search import (
    Application,
    Beam,
    Builder,
    Candidate,
    Choice,
    DirectlyFollows,
    Editor,
    Engine,
    Greedy,
    Iteration,
    Objective,
    Portfolio,
    Refine,
    Runner,
    Search,
    State,
)
from strategies.selection import F1, EndF1, FBeta, FittingCases, Selection

__all__ = [
    "F1",
    "Application",
    "Arcs",
    "Beam",
    "BreadthFirst",
    "Builder",
    "Candidate",
    "CausalPaths",
    "Choice",
    "DepthFirst",
    "DirectlyFollows",
    "Editor",
    "EndF1",
    "Engine",
    "Explicit",
    "FBeta",
    "FittingCases",
    "Frequency",
    "Greedy",
    "Iteration",
    "Measure",
    "NoPruning",
    "Objective",
    "Ordering",
    "Portfolio",
    "Pruning",
    "Refine",
    "Runner",
    "Search",
    "Selection",
    "State",
]
