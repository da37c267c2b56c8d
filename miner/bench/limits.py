"""The sizes past which an experiment is refused, before it has taken memory or time."""

from miner.formats.read.limits import Limit

MINERS = Limit(2_000, "miners, with each point of a grid as one", "Try fewer values in the grids.")
RUNS = Limit(
    100_000, "runs", "Take fewer logs, seeds or points of a grid, or split the experiment."
)
GENERATED_LOGS = Limit(1_000, "generated logs", "Take fewer sizes, levels of noise or seeds.")
GENERATED_SIZE = Limit(
    20_000_000, "activities times cases in all generated logs", "Take fewer or smaller logs."
)
ACTIVITIES = 500
"""In a generated net."""
TANGLED_ACTIVITIES = Limit(100, "activities in a tangled net", "Take a smaller size.")
