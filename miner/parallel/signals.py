"""The signals that ask a search for its best net so far."""

import multiprocessing
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from miner.engine.run import Flag


@contextmanager
def stopping_on_signals(stop: Flag) -> Iterator[None]:
    """A first Ctrl-C or any SIGTERM sets the flag. A handler of the user's own stays in place."""

    def ask(number: int, _: object) -> None:
        stop.value = True
        # SIGTERM often comes twice, to the process and to its group, and SIGKILL follows it.
        if number == signal.SIGINT:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    usual: dict[int, object] = {signal.SIGINT: signal.default_int_handler}
    if multiprocessing.parent_process() is None:  # A pool ends its workers by SIGTERM, and waits.
        usual[signal.SIGTERM] = signal.SIG_DFL
    with ExitStack() as stack:
        for number, handler in usual.items():
            if signal.getsignal(number) is handler:
                with suppress(ValueError):  # Only the main thread handles signals.
                    stack.callback(signal.signal, number, signal.signal(number, ask))
        yield
