"""index.html: an experiment's tables and plots in one file that works offline."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from miner.bench.job import Record
from miner.bench.plots import plots
from miner.bench.standings import Standings, spelled
from miner.report.pages import fill_page

_RUN_COLUMNS = [
    *("log", "miner", "parameters", "seed", "status", "f1", "fitness", "precision", "sound"),
    *("free_choice", "transitions", "candidates", "pruning_ratio", "seconds", "memory_mb", "net"),
    "message",
]


def render_page(manifest: dict[str, Any], standings: Standings, steps: Sequence[Record]) -> bytes:
    summary = standings.summary()
    miners = list(dict.fromkeys(row["miner"] for row in standings.rows))
    best = [[line["log"], *map(line["f1"].get, miners)] for line in standings.best()]
    share = manifest["test_share"]
    page = fill_page(
        "miner.bench",
        ["sort.js"],
        name=escape(manifest["experiment"]),
        description=escape(manifest["description"]),
        split=f"Scores are on the {share:.0%} of the cases that were held out." if share else "",
        rank_fitness=f"{standings.rank_fitness:g}",
        summary=_table(list(summary[0]), summary),
        best=_grid(["log", *miners], best, ["log", *["f1"] * len(miners)]),
        plots="".join(_figure(*plot) for plot in plots(standings, steps)),
        runs=_table(_RUN_COLUMNS, standings.rows),
        logs=_table(list(manifest["logs"][0]), manifest["logs"]),
        versions=escape(", ".join(f"{k} {v}" for k, v in manifest["versions"].items())),
    )
    return page.encode(errors="replace")


def _table(columns: list[str], rows: Iterable[Record]) -> str:
    titles = [column.replace("_", " ") for column in columns]
    return _grid(titles, ([row.get(column) for column in columns] for row in rows), columns)


def _grid(titles: list[str], rows: Iterable[list[Any]], columns: list[str]) -> str:
    head = "".join(f"<th><button>{escape(title)}</button></th>" for title in titles)
    body = "".join(f"<tr>{''.join(map(_cell, columns, row))}</tr>\n" for row in rows)
    return f'<div class="table"><table><thead><tr>{head}</thead><tbody>\n{body}</table></div>'


def _cell(column: str, value: Any) -> str:
    text = escape(spelled(column, value))
    if column == "net" and value:
        return f'<td><a href="{text}">PNML</a></td>'
    return (
        f'<td data-number="{value}">{text}</td>'
        if type(value) in (int, float)
        else f"<td>{text}</td>"
    )


def _figure(title: str, picture: bytes) -> str:
    source = f"data:image/svg+xml;base64,{b64encode(picture).decode()}"
    return f'<figure><h3>{title}</h3><img alt="{title}" src="{source}"></figure>'
