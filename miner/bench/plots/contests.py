"""Plots of which miner beats which."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from miner.bench.columns import title
from miner.bench.comparisons import Comparisons, RankTest
from miner.bench.plots.canvas import INK, ROW, Looks, new_axes, shown
from miner.bench.standings import Standings

_BAR = 0.45
"""Rows between the bars of a critical-difference diagram."""


def critical_difference(test: RankTest) -> Axes:
    """Mean ranks on one axis, with a bar across miners that the tests do not tell apart."""
    miners, groups = len(test.ranks), test.groups()
    left, first_row = (miners + 1) // 2, 1 + _BAR * len(groups)
    depth = first_row + left - 0.5
    axes = new_axes(ROW * (depth + 2) / 0.77)  # the axes take that share of the figure
    margin = 0.04 * (miners - 1)
    line: dict[str, Any] = {"color": INK, "clip_on": False}
    for position, (name, rank) in enumerate(test.ranks.items()):
        on_left = position < left
        y = first_row + (position if on_left else miners - 1 - position)
        x = 1 - margin if on_left else miners + margin
        axes.plot([rank, rank, x], [0, y, y], linewidth=0.8, **line)
        text = f"{shown(name)} ({rank:.2f}) " if on_left else f" ({rank:.2f}) {shown(name)}"
        axes.text(x, y, text, ha="right" if on_left else "left", va="center")
    for row, (low, high) in enumerate(groups):
        ends, y = [low - margin / 4, high + margin / 4], 0.6 + _BAR * row
        axes.plot(ends, [y, y], linewidth=3.2, solid_capstyle="round", **line)
    span = test.critical_difference
    axes.plot([1, 1 + span], [-1.4, -1.4], marker="|", linewidth=1.2, **line)
    axes.text(1, -1.7, f"critical difference {span:.2f}", va="bottom")
    axes.set(xlim=(1, miners), ylim=(depth, -2), yticks=[])
    axes.set_xticks(sorted({*range(1, miners + 1, 1 + miners // 16)}))
    axes.xaxis.tick_top()
    axes.spines["top"].set(visible=True, position=("data", 0))
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.grid(False)
    return axes


def differences(comparisons: Comparisons, looks: Looks) -> Axes:
    """Each miner's mean difference from the reference, with its interval."""
    measure, spans = comparisons.standings.rank_by, []
    for name, row in comparisons.with_reference(measure).items():
        if row.difference is not None and row.low is not None and row.high is not None:
            sign = 1 if row.miner == name else -1
            spans.append((sign * row.difference, sign * row.low, sign * row.high, name, row))
    spans.sort(key=lambda span: comparisons.standings.sign(measure) * span[0])
    axes = _with_rows([f"{shown(name)} ({row.logs} logs)" for *_, name, row in spans])
    axes.axvline(0, color=INK, linewidth=0.8)
    for y, (middle, low, high, name, row) in enumerate(spans):
        axes.plot([low, high], [y, y], color=looks[name]["color"], linewidth=1.4)
        axes.plot(middle, y, markerfacecolor=None if row.differs else "white", **looks[name])
    tested = any(row.p is not None for *_, row in spans)
    axes.set_xlabel(
        f"{shown(title(measure))} less that of {shown(str(comparisons.reference))}\n"
        + ("mean and 95% interval; filled if p < 0.05" if tested else "too few logs for a test")
    )
    return axes


def ranks(standings: Standings, looks: Looks) -> Axes:
    names, on_logs = list(standings.mean_ranks)[::-1], standings.ranks()
    axes = _with_rows(list(map(shown, names)))
    for y, name in enumerate(names):
        axes.plot(on_logs[name], [y] * len(on_logs[name]), ls="", alpha=0.35, **looks[name])
        axes.plot(standings.mean_ranks[name], y, "k|", markersize=13, markeredgewidth=2)
    axes.set(xlabel="rank on each log (1 is best); the bar is the mean")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return axes


def _with_rows(names: list[str]) -> Axes:
    axes = new_axes(ROW * (len(names) + 3))
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(-0.6, len(names) - 0.4)
    return axes
