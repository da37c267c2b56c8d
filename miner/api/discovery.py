"""From a log to a result."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs

from miner.api.result import Result
from miner.api.settings import Settings, split
from miner.engine.engine import Engine
from miner.engine.run import Run, Stopped
from miner.engine.scoring import Scoring
from miner.formats.read import Reading, ReadOptions, interpret_log, read_net
from miner.parallel.executors import FORKS, cores
from miner.parallel.workers import Workers
from miner.spec.files import load_spec
from miner.spec.spec import Spec
from rulekit import LimitError, Net, Role, RuleError
from strategies import State

SpecLike = str | os.PathLike[str] | Spec


def discover(log: Any, *, spec: SpecLike = "default", **options: Any) -> Result:
    """Mine a sound free-choice net from a file, a frame, a pm4py log, {trace: count} or traces.

    `options` are any of:

    - the keys of a spec, like `ordering`, `rules`, `min_fitness` and `causal_threshold`;
    - `time_limit` in seconds, `jobs`, `seed`, `executor`, and `progress`, which takes a string;
    - how to read the log: `case`, `activity`, `timestamp`, `lifecycle`, `coverage` and so on.
    """
    return _mine(None, log, spec, options)


def improve(net: Any, log: Any, *, spec: SpecLike = "default", **options: Any) -> Result:
    """Add to a sound free-choice net what it lacks, and refine it. See `discover`."""
    return _mine(net, log, spec, options)


def _mine(net: Any, log: Any, spec: SpecLike, options: dict[str, Any]) -> Result:
    settings, read_options = split(options, Settings), split(options, ReadOptions)
    loaded = load_spec(spec, **options)
    begun = time.perf_counter()
    start = None if net is None else read_net(net)
    reading = interpret_log(log, read_options)
    read = time.perf_counter() - begun
    inputs = tuple(Path(p).absolute() for p in (net, log) if isinstance(p, str | os.PathLike))
    result = mine(reading, loaded, settings, start)
    return attrs.evolve(result, seconds={**result.seconds, "read": read}, inputs=inputs)


def mine(reading: Reading, spec: Spec, settings: Settings, start: Net | None = None) -> Result:
    """Run the spec's search on a log that has been read."""
    begun = time.perf_counter()
    workers = Workers(settings.jobs or (cores() if FORKS else 1), settings.executor)
    run = Run(None, workers.interrupt)
    run.progress = settings.progress or run.progress
    if settings.time_limit is not None:
        run.deadline = time.monotonic() + settings.time_limit
    engine = Engine(reading.log, spec, settings.seed, run, workers)
    first = engine.begin(start or Net.initial(), "given net" if start else "initial net")
    with workers.interruptible():
        state = _searched(engine, first)
    run.over = True
    return finish(engine, state, reading, time.perf_counter() - begun)


def _searched(engine: Engine, first: State) -> State:
    spec, run = engine.spec, engine.running
    if engine.offer(first):
        run.min_end_f1 = first.score.end_f1
    with suppress(Stopped):
        try:
            state = spec.search.search(engine, first)
            if not isinstance(state, State) or engine.missing(state):
                raise RuleError(
                    f"The search {type(spec.search).__name__} must return a state "
                    "with every activity of the log."
                )
            if engine.offer(state):
                return state
        except LimitError as error:
            run.notes[f"The search was given up. {error}"] = None
    if run.best is None:
        calm = Engine(engine.log, spec, engine.seed, Run(), Workers())
        run.best = spec.fallback.search(calm, calm.begin(Net.initial(), "initial net"))
        run.notes["The search had no net that met every demand: this one is the fallback."] = None
    return run.best


def finish(engine: Engine, state: State, reading: Reading, seconds: float) -> Result:
    """The result for a state, with its net fully reduced."""
    state = engine.record(engine.advance(state, engine.settle(state.net, Role.REDUCE), state.score))
    held = set(state.derivation.start.activities)
    added = [step.activity for step in state.iterations if step.activity is not None]
    order = [a for a in engine.spec.order(engine.log) if a in held] + added
    log = engine.log.project(state.net.activities)
    return Result(
        derivation=state.derivation,
        score=state.score,
        support=Scoring(log, engine.spec, engine.running).support(state.net),
        log=log,
        spec=engine.spec.name,
        order=tuple(dict.fromkeys(order)),
        iterations=state.iterations,
        candidates=engine.running.candidates,
        stop_reason=engine.running.stop_reason or "complete",
        seconds={"read": 0.0, "search": seconds},
        notes=(*reading.notes, *engine.running.notes),
        left_out=tuple(reading.left_out),
    )
