"""What the runs of an experiment add up to."""

from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import Any, TypeVar

import attrs

from miner.bench.job import Record

_K = TypeVar("_K")
_TIE = 6
"""Scores that agree in this many digits share a rank."""


def label(row: Record) -> str:
    return f"{row['miner']} {row['parameters']}".strip()


def grouped(rows: Iterable[Record], key: Callable[[Record], _K]) -> dict[_K, list[Record]]:
    groups: dict[_K, list[Record]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def mean(rows: Iterable[Record], column: str) -> float | None:
    values = [row[column] for row in rows if row.get(column) is not None]
    return fmean(values) if values else None


@attrs.frozen
class Standings:
    rows: Sequence[Record]
    rank_fitness: float

    def counts(self, row: Record) -> bool:
        """Whether the net is sound, was scored, and fits the cases that it was mined on."""
        fitness = row.get("train_fitness", row.get("fitness"))
        return fitness is not None and fitness >= self.rank_fitness

    def ranks(self) -> dict[str, list[float]]:
        """Each miner's rank by F1 for each log and seed. Runs that do not count share the last."""
        ranks: dict[str, list[float]] = {label(row): [] for row in self.rows}
        for rivals in grouped(self.rows, lambda row: (row["log"], row["seed"])).values():
            scores = [round(row["f1"], _TIE) if self.counts(row) else -1 for row in rivals]
            for row, own in zip(rivals, scores, strict=True):
                ranks[label(row)].append(sum(s > own for s in scores) + (scores.count(own) + 1) / 2)
        return ranks

    def summary(self) -> list[Record]:
        """A row for each miner and point of its grid, with means over the runs that count."""
        ranks, summary = self.ranks(), []
        for name, rows in grouped(self.rows, label).items():
            good = list(filter(self.counts, rows))
            columns = ("f1", "fitness", "precision", "transitions", "pruning_ratio", "seconds")
            summary.append(
                {"miner": name, "runs": len(rows), "counted": len(good), "rank": fmean(ranks[name])}
                | {column: mean(good, column) for column in columns}
            )
        return summary

    def best(self) -> list[Record]:
        """A row for each log: every miner's F1 at the best point of its grid, over the seeds."""
        table = []
        for log, rows in grouped(self.rows, lambda row: row["log"]).items():
            line: dict[str, Any] = {}
            for miner, own in grouped(rows, lambda row: row["miner"]).items():
                points = grouped(filter(self.counts, own), label).values()
                line[miner] = max((mean(point, "f1") or 0.0 for point in points), default=None)
            table.append({"log": log, "f1": line})
        return table


def spelled(column: str, value: Any) -> str:
    """A value as a table shows it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        digits = {"rank": 1, "transitions": 1, "seconds": 2, "pruning_ratio": 2}.get(column, 4)
        return f"{value:.{digits}f}"
    return "" if value is None else str(value)
