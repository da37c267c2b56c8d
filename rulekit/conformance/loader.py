"""A net loaded into this thread's workspace, with the kernels' failures put into words."""

import mmap
import threading
from types import TracebackType

import numpy as np

from rulekit.conformance.encoding import Encoding
from rulekit.conformance.kernels import entry
from rulekit.conformance.kernels.workspace import (
    MAX_STATES,
    WORKSPACE,
    Array,
    Endless,
    Full,
    Unsafe,
)
from rulekit.errors import InputError, LimitError
from rulekit.nets import Net

UNLIMITED = 1 << 62


class Loader(threading.local):
    """`with LOADER as space:` gives the workspace. One net is loaded at a time."""

    def __init__(self) -> None:
        # Most nets touch a few bytes of each table. numpy would ask for huge pages, and clearing
        # those can take longer than a whole search.
        memory = mmap.mmap(-1, WORKSPACE.itemsize, access=mmap.ACCESS_COPY)
        self.space = np.frombuffer(memory, WORKSPACE)
        self._work, self._variant = self.space["work"], self.space["variant"]
        self._played, self._clean = self.space["played"][0], self.space["clean"][0]

    def load(
        self, encoding: Encoding, net: Net, allowance: int | None = None, variant: int = 0
    ) -> None:
        self._variant[0] = variant
        code = encoding.net(net)
        entry.start(self.space, code, len(encoding.labels), allowance or UNLIMITED)

    @property
    def work(self) -> int:
        """The work since the last load."""
        return int(self._work[0])

    @property
    def variant(self) -> int:
        """The variant that is being aligned."""
        return int(self._variant[0])

    def events(self, labels: int) -> tuple[list[float], list[float]]:
        """By label, the weight of the synchronous events, and of those beside no deviation."""
        return self._played[:labels].tolist(), self._clean[:labels].tolist()

    @property
    def passages(self) -> int:
        """How many have been written."""
        return int(self.space["passages"][0])

    def __enter__(self) -> Array:
        return self.space

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        if kind is Full:
            raise LimitError(
                f"Scoring the net takes more than {MAX_STATES:,} states, or more work than allowed."
            ) from None
        if kind is Unsafe:
            raise InputError("The net has no score: a place can get two tokens.") from None
        if kind is Endless:
            raise InputError("The net has no score: no run reaches the final marking.") from None


LOADER = Loader()
