"""Where work runs: in local processes or on a Dask cluster, each behind an `Executor`."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

import cloudpickle

from miner.engine.run import Flag
from miner.spec.plugins import user_modules
from rulekit import InputError

FORKS = sys.platform == "linux"
"""Elsewhere a new process imports the main script again, which a user's script may not expect."""

_CONNECTING = 10
_inherited: list[Flag] = []


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def pack(value: object) -> bytes:
    """A pickle that carries the code of the user's own files with it."""
    for module in user_modules():
        cloudpickle.register_pickle_by_value(module)
    packed: bytes = cloudpickle.dumps(value)
    return packed


def shared_flag() -> Flag:
    """A flag that the workers of a `pool` can read."""
    flag: Flag = multiprocessing.RawValue("b", 0)
    return flag


def pool(jobs: int, stop: Flag, *, fork: bool = FORKS) -> Executor:
    """Local processes that leave Ctrl-C to this one, and never outlive it."""
    context = multiprocessing.get_context("fork" if fork else "spawn")
    return ProcessPoolExecutor(jobs, context, _prepare_worker, (stop,))


def pool_flag() -> Flag | None:
    """In a worker of a `pool`, the flag that asks it to stop."""
    return _inherited[0] if _inherited else None


def _prepare_worker(stop: Flag) -> None:
    _inherited[:] = [stop]
    gc.freeze()  # or each collection walks, and so copies, all that a fork inherited
    follow_parent()


def follow_parent() -> None:
    """Make this child process ignore Ctrl-C, and end when its parent does."""
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """The workers of a Dask scheduler; None without an address."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: install synthminer with the extra "cluster".'
        ) from None
    try:
        client = Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}: {error}. "
            "Give the address that `dask scheduler` printed."
        ) from None
    with client:
        if not client.nthreads():
            logging.getLogger("synthminer").warning("Waiting for a worker to join %s.", address)
        yield client.get_executor(pure=False)
