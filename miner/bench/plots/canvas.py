"""What all plots share."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

Looks = dict[str, dict[str, Any]]
"""For each miner, its colour and its marker, which tells it apart in grey print too."""

INK = "#26303b"
STYLE: Any = {
    "svg.hashsalt": "synthminer",
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e8ec",
}
ROW = 0.24
"""Inches for a miner that has a row of its own."""

_MARKERS = "os^Dv<>PX"
_LONGEST_NAME = 60


def looks_of(miners: Iterable[str]) -> Looks:
    return {
        name: {"color": f"C{i % 10}", "marker": _MARKERS[i % len(_MARKERS)], "markersize": 5}
        for i, name in enumerate(miners)
    }


def new_axes(height: float = 3.2) -> Axes:
    return Figure(figsize=(5.4, height)).add_subplot()


def shown(name: str) -> str:
    """A name on one short line, without the control characters that would break an SVG."""
    line = "".join(character if character.isprintable() else " " for character in name)
    half = _LONGEST_NAME // 2
    return line if len(line) <= _LONGEST_NAME else f"{line[:half]}…{line[-half:]}"
