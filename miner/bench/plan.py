"""From an experiment and its logs to its runs, each with the key that it is stored under."""

import json
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import attrs

from miner.bench.contenders import Contender, Given, Ours, Peer
from miner.bench.experiment import Entry, Experiment
from miner.bench.job import Job
from miner.bench.logs import Source, matches
from miner.formats.read import read_net
from miner.spec.files import load_spec_in, override
from miner.spec.provenance import checksum, note_file, own_code, recorded
from rulekit import InputError
from rulekit.errors import located


@attrs.frozen
class Planned:
    log: str
    miner: str
    parameters: str
    job: Job
    key: str
    """A checksum of all that the result depends on. Names are not part of it."""


@attrs.define
class Planner:
    experiment: Experiment
    folder: Path
    """Of the logs."""
    inputs: list[Path] = attrs.Factory(list)
    """The given nets that it has read."""

    def runs(self, sources: Sequence[Source]) -> list[Planned]:
        runs: list[Planned] = []
        for source in sources:
            for entry in self.experiment.miners:
                if matches(source.name, entry.logs):
                    with located(f"{self.experiment.path}: miner {entry.title}"):
                        runs += self._runs(source, entry)
        if not runs:
            raise InputError(f"{self.experiment.path}: no miner takes any of these logs.")
        return runs

    def _runs(self, source: Source, entry: Entry) -> Iterator[Planned]:
        experiment = self.experiment
        setting = experiment.test_share, experiment.time_cap, experiment.memory_cap
        for words, parameters in entry.points():
            with recorded() as used:
                contender = self._contender(entry, parameters, source.name)
            facts: list[object] = [own_code(), source.variants_checksum, setting, sorted(used)]
            facts += [parameters, entry.spec, entry.peer, entry.time_limit, version("pm4py")]
            for seed in experiment.seeds or [0]:
                key = checksum(json.dumps([facts, seed], default=str).encode())
                job = Job(contender, source.log, seed, *setting, own_code())
                yield Planned(source.name, entry.title, words, job, key)

    def _contender(self, entry: Entry, parameters: dict[str, Any], log: str) -> Contender:
        if entry.peer is not None:
            return Peer(entry.peer, parameters)
        if entry.spec is None:
            return self._given(entry, log)
        if entry.order_of:
            other = next(e for e in self.experiment.miners if e.title == entry.order_of and e.nets)
            parameters = parameters | {"ordering": self._given(other, log).order}
        base = self.experiment.path.parent
        return Ours(override(load_spec_in(base, entry.spec), parameters, base), entry.time_limit)

    def _given(self, entry: Entry, log: str) -> Given:
        path = self.folder / str(entry.nets).replace("{log}", log)
        files = [path]
        if path.is_dir():
            files = sorted(path.glob("*.pnml"), key=lambda file: (len(file.stem), file.stem))
            if not files:
                raise InputError(f"{path} holds no nets. Name them 1.pnml, 2.pnml and so on.")
        self.inputs += files
        nets = tuple(map(read_net, files))
        note_file(json.dumps([net.to_dict() for net in nets]).encode())
        return Given(nets)
