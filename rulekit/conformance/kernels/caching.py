"""Machine code kept on disk. A cache that is damaged or cannot be written only costs a compile."""

import gc
import hashlib
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import event
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from rulekit.conformance.kernels.compiling import jit


def compiled(function: Callable[..., Any], *arguments: Any) -> Any:
    """The function's machine code for these types of argument, from the cache if it is there."""
    dispatcher = jit(function)
    with suppress(RuntimeError):  # no folder can be written
        dispatcher._cache = _Cache(function)
    collecting = gc.isenabled()
    gc.disable()  # numba keeps nearly all that it makes, so collecting only takes time
    try:
        with event.install_listener("numba:compile", _ANNOUNCE):
            return dispatcher.compile(arguments)
    finally:
        if collecting:
            gc.enable()


def digest(folder: Path) -> str:
    """A digest of the kernels in a folder and in this one, for each entry to close over.

    Numba's cache watches a function's own file and what it closes over, but not the files of the
    kernels that it calls.
    """
    paths = sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


class _Announce(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, _: Any) -> None:
        if not self.said:
            self.said = True
            logging.getLogger("synthminer").warning(
                "Compiling the scoring kernels. This takes some seconds, once."
            )

    def on_end(self, _: Any) -> None:
        pass


_ANNOUNCE = _Announce()


class _Cache(FunctionCache):  # type: ignore[misc]
    warned = False

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Without first importing all that numba needs in order to compile, scipy among it."""
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, code: Any) -> None:
        try:
            super().save_overload(signature, code)
        except OSError as error:
            if not _Cache.warned:
                _Cache.warned = True
                logging.getLogger("synthminer").warning(
                    f"The kernels cannot be kept in {self.cache_path} ({error.strerror}), so the "
                    "next run compiles them again. NUMBA_CACHE_DIR names another folder."
                )


class _SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Numba's files, with a digest: LLVM aborts the process on machine code that is damaged."""

    def save(self, key: Any, data: Any) -> None:
        content = dumps((key, self._source_stamp, data))
        super().save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # A damaged pickle can raise anything.
            digest, content = super().load(key)
            if hashlib.sha256(content).digest() == digest:
                # The index is saved first, so after a failed save it points at older code.
                *made_for, data = pickle.loads(content)
                return data if made_for == [key, self._source_stamp] else None
        return None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return super()._load_index()
        return {}
