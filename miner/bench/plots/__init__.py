"""The plots of an experiment: as SVG for its page, and as PDF for a paper."""

import io
import logging
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from miner.bench.columns import title
from miner.bench.comparisons import Comparisons
from miner.bench.job import Record
from miner.bench.plots import contests, courses
from miner.bench.plots.canvas import STYLE, looks_of
from miner.bench.standings import label

_BY_ITERATION = ("fitness", "precision", "pruning_ratio")
_BY_TRAIT = ("activities", "noise")
NAMES = (
    *("critical-difference", "differences", "ranks", "time"),
    *(f"by-{trait}" for trait in _BY_TRAIT),
    *(f"iterations-{column}" for column in _BY_ITERATION),
)
"""Of all plots that an experiment can have."""

logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on each font that it embeds


class Plot(NamedTuple):
    name: str
    title: str
    svg: bytes
    pdf: bytes


def plots(
    comparisons: Comparisons, steps: Sequence[Record], generated: Mapping[str, Record]
) -> list[Plot]:
    """Each plot that has something to show. `generated` has the traits of the generated logs."""
    with mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of glyphs that the font lacks, in a name
        return [_saved(*drawn) for drawn in _drawn(comparisons, steps, generated)]


def _drawn(
    comparisons: Comparisons, steps: Sequence[Record], generated: Mapping[str, Record]
) -> Iterator[tuple[str, str, Axes]]:
    standings = comparisons.standings
    looks, measure = looks_of(standings.miners), standings.rank_by
    words = title(measure)
    first = words[:1].upper() + words[1:]
    if test := comparisons.rank_test:
        yield "critical-difference", f"Mean rank by {words}", contests.critical_difference(test)
    if any(row.low is not None for row in comparisons.with_reference(measure).values()):
        heading = f"{first} beside {comparisons.reference}"
        yield "differences", heading, contests.differences(comparisons, looks)
    if standings.mean_ranks:
        yield "ranks", f"Rank by {words} on each log", contests.ranks(standings, looks)
    if timed := [r for r in standings.rows if r.get("seconds") and r.get(measure) is not None]:
        yield "time", f"{first} against time", courses.against_time(timed, measure, looks)
    for trait in _BY_TRAIT:
        levels = {log: generated[log][trait] for log in standings.ranked_logs if log in generated}
        if len(set(levels.values())) > 1:
            axes = courses.by_trait(standings, trait, levels, looks)
            yield f"by-{trait}", f"{first} by {trait}", axes
    stepwise = {label(step) for step in steps if step["iteration"] > 1}
    steps = [step for step in steps if label(step) in stepwise]  # one step is no course
    for column in _BY_ITERATION:
        if known := [step for step in steps if step.get(column) is not None]:
            heading = f"{title(column).capitalize()} by iteration"
            yield f"iterations-{column}", heading, courses.by_iteration(known, column, looks)


def _saved(name: str, heading: str, axes: Axes) -> Plot:
    figure = axes.figure
    assert isinstance(figure, Figure)
    box = figure.get_tightbbox().padded(0.08)

    def save(kind: str, metadata: dict[str, Any]) -> bytes:
        figure.savefig(data := io.BytesIO(), format=kind, bbox_inches=box, metadata=metadata)
        return data.getvalue()

    return Plot(name, heading, save("svg", {"Date": None}), save("pdf", {"CreationDate": None}))
