"""Running the Graphviz that pygraphviz's wheels carry."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Lock

_ONE_AT_A_TIME = Lock()  # Graphviz keeps global state


def run_graphviz(source: str, program: str, output: str) -> bytes:
    """Lay out DOT text with a program such as "dot", and render it in a format such as "svg"."""
    import pygraphviz

    with _ONE_AT_A_TIME, _hushed():
        graph = pygraphviz.AGraph(string=source)
        try:
            # Naming the program in `args` spares large graphs a warning.
            graph.has_layout = True
            return bytes(graph.draw(format=output, args=f"-K{program}"))
        finally:
            graph.close()


@contextmanager
def _hushed() -> Iterator[None]:
    """Discard what C code prints: the bundled fontconfig grumbles at a newer system's settings."""
    with ExitStack() as undo:
        with suppress(OSError):  # standard error may be closed
            kept = os.dup(2)
            undo.callback(os.close, kept)
            undo.callback(os.dup2, kept, 2)
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), 2)
        yield
