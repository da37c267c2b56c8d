"""The folder that an experiment writes."""

import csv
import io
import json
import platform
import re
from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from miner.bench.experiment import Experiment
from miner.bench.job import Record
from miner.bench.logs import Source
from miner.bench.page import render_page
from miner.bench.plan import Planned
from miner.bench.standings import Standings
from miner.bench.store import make_folder
from miner.formats.atomic import check_target, write_atomically
from miner.spec.provenance import own_code
from rulekit import InputError

VERSION = 1

_RUN = ("log", "miner", "parameters", "seed")
_SCORE = ("fitness", "precision", "f1", "end_precision", "end_f1", "fitting")
RESULTS = (
    *(*_RUN, "status", *_SCORE, "train_fitness", "train_f1", "min_support", "activities_missing"),
    *("places", "transitions", "silent", "arcs", "sound", "free_choice", "candidates"),
    *("pruning_ratio", "seconds", "memory_mb", "stop_reason", "net", "message"),
)
_ITERATIONS = (
    *(*_RUN, "iteration", "activity", "winner", *_SCORE, "candidates", "pruning_ratio"),
    *("widened", "fell_through", "seconds"),
)
_FILES = ("results.csv", "iterations.csv", "experiment.json", "index.html")
_LIBRARIES = ("synthminer", "pm4py", "numba", "numpy")


class Output:
    """Making one checks that it can be written without harm to an input."""

    def __init__(self, folder: Path, runs: Sequence[Planned], inputs: Sequence[Path]) -> None:
        self._folder, self._runs, self._nets = folder, runs, _net_names(runs)
        ours = {folder.resolve(), (folder / "nets").resolve(), (folder / "runs").resolve()}
        for path in inputs:
            if path.suffix != ".toml" and path.parent.resolve() in ours:
                raise InputError(f"The input {path} lies where results go: give -o another folder.")
        make_folder(folder / "nets")
        for name in _FILES:
            check_target(folder / name, inputs)

    def write(
        self, experiment: Experiment, sources: Sequence[Source], records: Mapping[str, Record]
    ) -> Standings:
        rows, steps = [], []
        for run, net in zip(self._runs, self._nets, strict=True):
            names = dict(zip(_RUN, (run.log, run.miner, run.parameters, run.job.seed), strict=True))
            record = records[run.key]
            if "pnml" in record:
                write_atomically(self._folder / net, record["pnml"].encode())
            rows.append(record | names | {"net": net if "pnml" in record else None})
            for number, step in enumerate(record.get("iterations", ()), 1):
                winner = "+".join(step.get("winner", ()))
                steps.append(step | names | {"iteration": number, "winner": winner})
        manifest, standings = (
            _manifest(experiment, sources),
            Standings(rows, experiment.rank_fitness),
        )
        contents = (
            _csv(RESULTS, rows),
            _csv(_ITERATIONS, steps),
            json.dumps(manifest, indent=2).encode() + b"\n",
            render_page(manifest, standings, steps),
        )
        for name, data in zip(_FILES, contents, strict=True):
            write_atomically(self._folder / name, data)
        return standings


def _net_names(runs: Sequence[Planned]) -> list[str]:
    """A name for each run's net that any file system takes, and that no other run has."""
    names: dict[str, str] = {}
    for run in runs:
        parts = filter(None, (run.log, run.miner, run.parameters))
        words = ".".join(re.sub(r"[^\w.=+-]+", "_", part, flags=re.ASCII) for part in parts)
        name = f"{words[:150]}.seed{run.job.seed}"
        while name.lower() in names:
            name += f".{len(names)}"
        names[name.lower()] = f"nets/{name}.pnml"
    return list(names.values())


def _csv(columns: Sequence[str], rows: Iterable[Record]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, [*columns, "version"], extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(row | {"version": VERSION} for row in rows)
    return text.getvalue().encode(errors="replace")


def _manifest(experiment: Experiment, sources: Sequence[Source]) -> dict[str, Any]:
    return {
        "version": VERSION,
        "experiment": experiment.path.stem,
        "description": experiment.description,
        "test_share": experiment.test_share,
        "versions": {name: version(name) for name in _LIBRARIES}
        | {"python": platform.python_version(), "source_sha256": own_code()},
        "logs": [
            {
                "log": source.name,
                "file": source.path.name,
                "cases": source.log.cases,
                "variants": len(source.log.variants),
                "activities": len(source.log.activities),
                "sha256": source.file_checksum,
                "variants_sha256": source.variants_checksum,
            }
            for source in sources
        ],
    }
