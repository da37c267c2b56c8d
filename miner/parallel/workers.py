"""Running a search's independent parts in other processes, with the same results as in this one."""

from __future__ import annotations

import pickle
import random
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from typing import Any, NamedTuple

from miner.engine.certify import named
from miner.engine.engine import Engine, Tasks
from miner.engine.run import Run, Stopped
from miner.parallel.executors import pack, pool, pool_flag, shared_flag
from miner.spec.spec import Spec
from rulekit import LimitError, Log
from rulekit.memo import memoised
from strategies import Search, State


class Task(NamedTuple):
    spec: Spec
    seed: int
    job: Callable[[Engine], Any]
    min_end_f1: float
    deadline: float | None
    """By `time.time`, the only clock that machines share."""


class Outcome(NamedTuple):
    value: Any
    work: float
    candidates: int
    notes: dict[str, None]
    stop_reason: str | None


def perform(log: Log, task: Task, run: Run) -> Outcome:
    """Do one job on an engine of its own."""
    run.min_end_f1 = task.min_end_f1
    if task.deadline is not None:
        run.deadline = time.monotonic() + task.deadline - time.time()
    value = task.job(Engine(log, task.spec, task.seed, run, Workers()))
    return Outcome(value, run.work, run.candidates, run.notes, run.stop_reason)


def _searched(search: Search, state: State, engine: Engine) -> State | None:
    """The end of a search, or its best so far. None if it was stopped without a complete net."""
    run = engine.running
    try:
        run.check()
        return engine.delegate(search, state)
    except Stopped:
        pass
    except LimitError as error:
        run.note(f"A search was given up. {error}")
    return run.best and engine.certifier.handed_over(run.best, state, named(search))


_pack_log = memoised(pack)
_unpack_log = lru_cache(maxsize=1)(pickle.loads)
"""A worker keeps the last log, and with it all that has been worked out about it."""


def _perform_packed(log: bytes, task: bytes) -> bytes:
    run = Run(None, flag) if (flag := pool_flag()) is not None else Run()
    return pickle.dumps(perform(_unpack_log(log), pickle.loads(task), run))


class Workers:
    """Hands tasks to an executor, to local processes, or to nobody but this process."""

    def __init__(self, jobs: int = 1, executor: Executor | None = None) -> None:
        self._jobs, self._executor = jobs, executor
        self._pool: Executor | None = None
        self.interrupt = shared_flag() if jobs > 1 else Run().interrupt

    def __call__(self, engine: Engine, tasks: Tasks) -> list[State]:
        """The states of the searches that have one."""
        states = []
        for state in self._values(engine, [partial(_searched, *task) for task in tasks]):
            if state is not None:
                engine.offer(state)
                states.append(state)
        if engine.running.stop_reason:
            raise Stopped
        if not states:
            raise LimitError("No search could score its net within the limit on states.")
        return states

    def compute(self, engine: Engine, jobs: Sequence[Callable[[Engine], Any]]) -> list[Any]:
        """What each job returns."""
        return list(self._values(engine, jobs))

    def _values(self, engine: Engine, jobs: Sequence[Callable[[Engine], Any]]) -> Iterator[Any]:
        run, left = engine.running, engine.running.seconds_left
        seeds = random.Random(f"{engine.seed} {run.work}")
        deadline = None if left is None else time.time() + left
        tasks = [
            Task(engine.spec, seeds.getrandbits(48), job, run.min_end_f1, deadline) for job in jobs
        ]
        outcomes: dict[int, Outcome] = {}
        for index, outcome in self._outcomes(engine.log, tasks, run):
            outcomes[index] = outcome
            run.progress(f"{len(outcomes)} of {len(jobs)} searches done")
        for _, outcome in sorted(outcomes.items()):
            run.work += outcome.work
            run.candidates += outcome.candidates
            run.notes |= outcome.notes
            run.stop_reason = run.stop_reason or outcome.stop_reason
            yield outcome.value

    def _outcomes(self, log: Log, jobs: Sequence[Task], run: Run) -> Iterator[tuple[int, Outcome]]:
        waiting = dict(enumerate(jobs))
        if self._executor or (self._jobs > 1 and len(jobs) > 1):
            executor = self._executor or self._local()
            futures = {}
            with suppress(RuntimeError):  # a pool takes no more once a worker has died
                for index, job in waiting.items():
                    futures[executor.submit(_perform_packed, _pack_log(log), pack(job))] = index
            for future in as_completed(futures):
                if future.cancelled() or future.exception() is not None:
                    break
                del waiting[futures[future]]
                yield futures[future], pickle.loads(future.result())
            if waiting:
                for future, index in futures.items():
                    if not future.cancel() and index in waiting and future.exception() is None:
                        del waiting[index]
                        yield index, pickle.loads(future.result())
                self.close()
        # A task whose worker died is done here. One that raised an error raises it again, with
        # the traceback into the user's code, and is the same one on any number of cores.
        for index, job in waiting.items():
            yield index, perform(log, job, Run(None, run.interrupt))

    def _local(self) -> Executor:
        if self._pool is None:
            self._pool = pool(self._jobs, self.interrupt)
        return self._pool

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """A first Ctrl-C asks all searches to stop; a second is an ordinary one."""

        def ask(*_: object) -> None:
            self.interrupt.value = True
            signal.signal(signal.SIGINT, signal.default_int_handler)

        ours = False
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            with suppress(ValueError):  # only the main thread handles signals
                signal.signal(signal.SIGINT, ask)
                ours = True
        try:
            yield
        finally:
            self.interrupt.value = True
            self.close()
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)
