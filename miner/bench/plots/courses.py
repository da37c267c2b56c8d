"""Plots of how a measure runs with time, with the kind of log, or with the search's steps."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from miner.bench.columns import title
from miner.bench.job import Record
from miner.bench.plots.canvas import Looks, new_axes, shown
from miner.bench.standings import Standings, grouped, label, mean

_TRAITS = {"activities": "activities in the source net", "noise": "share of cases with a fault"}


def against_time(rows: Sequence[Record], measure: str, looks: Looks) -> Axes:
    axes, groups = new_axes(), grouped(rows, label)
    for name, own in groups.items():
        axes.plot([r["seconds"] for r in own], [r[measure] for r in own], ls="", **looks[name])
    axes.set(xscale="log", xlabel="seconds to mine", ylabel=shown(title(measure)))
    if max(times := [row["seconds"] for row in rows]) < 100 * min(times):
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    return _with_legend(axes, list(groups))


def by_trait(standings: Standings, trait: str, levels: Mapping[str, float], looks: Looks) -> Axes:
    """`levels` has the trait's value for each log."""
    axes, names = new_axes(), []
    for name in standings.miners:
        values = standings.values(name, standings.rank_by)
        # A mean over only the logs that a miner managed would flatter it.
        missed = {level for log, level in levels.items() if log not in values}
        points = [
            {"x": level, "y": values[log]} for log, level in levels.items() if level not in missed
        ]
        if points:
            _line(axes, points, "x", "y", looks[name])
            names.append(name)
    measure = shown(title(standings.rank_by))
    axes.set(xlabel=_TRAITS[trait], ylabel=f"{measure}, where a miner counts on every log")
    axes.set_xticks(sorted(set(levels.values())))
    return _with_legend(axes, names)


def by_iteration(steps: Sequence[Record], column: str, looks: Looks) -> Axes:
    axes, groups = new_axes(), grouped(steps, label)
    for name, own in groups.items():
        _line(axes, own, "iteration", column, looks[name])
    axes.set(xlabel="iteration", ylabel=f"{title(column)}, mean of the runs")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return _with_legend(axes, list(groups))


def _line(axes: Axes, rows: Sequence[Record], x: str, y: str, look: Record) -> None:
    means = {at: mean(own, y) for at, own in grouped(rows, lambda row: row[x]).items()}
    axes.plot(*zip(*sorted(means.items()), strict=True), linewidth=1.2, **look)


def _with_legend(axes: Axes, names: list[str]) -> Axes:
    labels = list(map(shown, names))
    axes.legend(axes.lines, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return axes
