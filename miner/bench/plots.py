"""The plots of an experiment's page, as SVG."""

import io
import warnings
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from miner.bench.job import Record
from miner.bench.standings import Standings, grouped, label, mean

_MARKERS = "os^Dv<>PX"
_STYLE: Any = {
    "svg.hashsalt": "synthminer",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e8ec",
}
_BY_ITERATION = {"fitness": "Fitness", "precision": "Precision", "pruning_ratio": "Pruning ratio"}


def plots(standings: Standings, steps: Sequence[Record]) -> Iterator[tuple[str, bytes]]:
    """Each plot that has something to show, with its title."""
    names = dict.fromkeys(map(label, standings.rows))
    looks = {
        name: {"color": f"C{i % 10}", "marker": _MARKERS[i % len(_MARKERS)], "markersize": 5}
        for i, name in enumerate(names)
    }
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of glyphs that the font lacks, in a name
        if timed := [row for row in standings.rows if row.get("seconds") and "f1" in row]:
            yield "F1 against time", _saved(_against_time(timed, looks))
        yield "Rank by F1 across logs", _saved(_ranks(standings.ranks(), looks))
        for column, title in _BY_ITERATION.items():
            if known := [step for step in steps if step.get(column) is not None]:
                yield f"{title} by iteration", _saved(_by_iteration(known, column, looks))


def _against_time(rows: Sequence[Record], looks: dict[str, Any]) -> Axes:
    axes, groups = _axes(), grouped(rows, label)
    for name, own in groups.items():
        axes.plot([r["seconds"] for r in own], [r["f1"] for r in own], ls="", **looks[name])
    axes.set(xscale="log", xlabel="seconds to mine", ylabel="F1")
    if max(times := [row["seconds"] for row in rows]) < 100 * min(times):
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    return _with_legend(axes, list(groups))


def _by_iteration(steps: Sequence[Record], column: str, looks: dict[str, Any]) -> Axes:
    axes, groups = _axes(), grouped(steps, label)
    for name, own in groups.items():
        means = {i: mean(at, column) for i, at in grouped(own, lambda s: s["iteration"]).items()}
        x, y = zip(*sorted(means.items()), strict=True)
        axes.plot(x, y, linewidth=1.2, **looks[name])
    axes.set(xlabel="iteration", ylabel=f"{_BY_ITERATION[column].lower()}, mean of the runs")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return _with_legend(axes, list(groups))


def _ranks(ranks: dict[str, list[float]], looks: dict[str, Any]) -> Axes:
    names = sorted(ranks, key=lambda name: -fmean(ranks[name]))
    axes = _axes(max(3.6, 0.24 * len(names)))
    for y, name in enumerate(names):
        axes.plot(ranks[name], [y] * len(ranks[name]), ls="", alpha=0.35, **looks[name])
        axes.plot(fmean(ranks[name]), y, "k|", markersize=13, markeredgewidth=2)
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel="rank on each log (1 is best); the bar is the mean")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return axes


def _axes(height: float = 3.6) -> Axes:
    return Figure(figsize=(5.4, height)).add_subplot()


def _with_legend(axes: Axes, names: list[str]) -> Axes:
    axes.legend(axes.lines, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return axes


def _saved(axes: Axes) -> bytes:
    figure, data = axes.figure, io.BytesIO()
    assert isinstance(figure, Figure)
    figure.savefig(data, format="svg", bbox_inches="tight", metadata={"Date": None})
    return data.getvalue()
