"""`synthminer bench`: run an experiment."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from miner.cli.flags import Jobs, Json, Scheduler
from miner.cli.log_options import load, reads_log
from miner.cli.terminal import printable, progress_line, show

if TYPE_CHECKING:
    from miner.formats.read import ReadOptions


@reads_log
def bench(
    read_options: ReadOptions,
    experiment: Annotated[str, typer.Argument(help="A name from `list`, or a TOML file.")],
    logs: Annotated[Path, typer.Option(metavar="DIR", help="The folder of the logs.")],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="Runs stored there are kept.")
    ],
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Take this log, or these as in 'bpic*'. May repeat."),
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Compare miners and strategies over many logs."""
    from miner.api.settings import Settings
    from miner.bench.experiment import load_experiment
    from miner.bench.logs import find_logs, load_source
    from miner.parallel.executors import cluster, cores

    processes = Settings(jobs=jobs).jobs or cores()
    declared = load_experiment(experiment)
    files = find_logs(logs, only or declared.logs)

    from miner.bench.output import Output
    from miner.bench.plan import Planner
    from miner.bench.schedule import complete
    from miner.bench.store import Store

    sources = [load_source(*file, lambda p: load(p, read_options)) for file in files.items()]
    planner = Planner(declared, logs)
    runs = planner.runs(sources)
    folder = Output(output, runs, [declared.path, *files.values(), *planner.inputs])
    with cluster(scheduler) as executor, progress_line() as progress:
        records, stored = complete(runs, Store(output / "runs"), executor or processes, progress)
    standings = folder.write(declared, sources, records)
    failed = sum(row["status"] != "ok" for row in standings.rows)
    if as_json:
        counts = {"runs": len(runs), "stored": stored, "failed": failed}
        typer.echo(json.dumps(counts | {"miners": standings.summary()}))
        return
    _print_table(standings.summary())
    done = f"{len(runs)}: {stored} from the store, {failed} failed or capped"
    show({"runs": done, "saved": f"{output / 'index.html'}, {output / 'results.csv'}"})


def _print_table(rows: list[dict[str, Any]]) -> None:
    from miner.bench.standings import spelled

    columns = ["miner", "counted", "rank", "f1", "fitness", "precision", "seconds"]
    lines = [columns, *([printable(spelled(c, row[c])) for c in columns] for row in rows)]
    first, *widths = (max(map(len, cells)) for cells in zip(*lines, strict=True))
    for name, *cells in lines:
        typer.echo("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]))
    typer.echo()
