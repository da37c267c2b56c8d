"""The colours of pictures that show flow. Blue and orange stay apart for colour-blind readers."""

from typing import NamedTuple

PAPER = "#ffffff"


class Tone(NamedTuple):
    """How a part of a net looks: its lines, its inside, its name and its count."""

    line: str
    fill: str
    ink: str
    soft: str
    rim: float = 1
    font: int = 12


LIT = Tone("#1f63c6", "#dfecfd", "#0d2a55", "#1b4f9c", rim=1.8, font=13)
MISSED = LIT._replace(line="#dd7a32", fill=PAPER, ink="#6f7a87", soft="#77828e")
"""An activity that the lit case skips."""
BUSY = Tone("#6e7b8b", "#eef1f5", "#1d2630", "#4d5967", rim=1.2)
USUAL = Tone("#a3adb9", "#f8f9fb", "#37424e", "#5b6673", font=11)
RARE = Tone("#ccd3db", PAPER, "#6f7a87", "#77828e", font=10)
DEVIATION = Tone("#dd7a32", "#ffe9d6", "#b03c08", "#b03c08")
RARE_DEVIATION = Tone("#f0c9a8", "#fffaf5", "#b9713f", "#b9713f")
SLOW = Tone("#7b3fb0", "#ecdcfa", "#3c1563", "#5d2391", rim=2.6)
"""The longest wait."""
CHANGED = "#0a8a5f"
"""The ring round a transition that differs from the user's net."""

BUSY_SHARE, RARE_SHARE = 0.1, 0.01
"""Passes per case from which a way is busy, and below which it is rare."""


def by_share(share: float) -> Tone:
    return BUSY if share >= BUSY_SHARE else USUAL if share >= RARE_SHARE else RARE


def deviation(share: float) -> Tone:
    return DEVIATION if share >= RARE_SHARE else RARE_DEVIATION
