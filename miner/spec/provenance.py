"""Checksums of the files and the code that a spec was made from."""

import ast
import hashlib
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType

_PACKAGES = ("miner", "strategies", "rulekit")
_used: ContextVar[set[str] | None] = ContextVar("used", default=None)


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


@contextmanager
def recorded() -> Iterator[set[str]]:
    """Collects the checksums of all that is passed to `note_file` and `note_module`."""
    token = _used.set(used := set[str]())
    try:
        yield used
    finally:
        _used.reset(token)


def note_file(data: bytes) -> None:
    if (used := _used.get()) is not None:
        used.add(checksum(data))


def note_module(module: ModuleType) -> None:
    """Note a module's source, and that of the modules which it imports, and so on.

    Of another installed package, only the version counts.
    """
    waiting, seen = [module], {module}
    while waiting and _used.get() is not None:
        current = waiting.pop()
        if (path := _source(current)) is None:
            continue
        note_file(path.read_bytes())
        for other in _imports(current, path) - seen:
            seen.add(other)
            if _package(other) in (*sys.stdlib_module_names, *_PACKAGES):
                continue
            if _package(other) == _package(module) or not _is_installed(other):
                waiting.append(other)
            else:
                version = getattr(sys.modules.get(_package(other)), "__version__", "")
                note_file(f"{_package(other)} {version}".encode())


@cache
def own_code() -> str:
    """The checksum of synthminer's own source, which changes more often than its version."""
    root = Path(__file__).resolve().parents[2]
    files = (path for package in _PACKAGES for path in (root / package).rglob("*.py"))
    texts = (path.read_text("utf-8") for path in files if "shipped" not in path.parent.parts[-2:])
    return checksum("".join(sorted(texts)).encode())


def _imports(module: ModuleType, path: Path) -> set[ModuleType]:
    """The loaded modules that the import statements of a source file name."""
    names = set[str]()
    for node in ast.walk(ast.parse(path.read_bytes() if path.suffix == ".py" else "")):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (module.__package__ or not node.level):
            base = resolve_name("." * node.level + (node.module or ""), module.__package__)
            names.update([base], (f"{base}.{alias.name}" for alias in node.names))
    return {sys.modules[name] for name in names if sys.modules.get(name)}


def _package(module: ModuleType) -> str:
    return module.__name__.partition(".")[0]


def _source(module: ModuleType) -> Path | None:
    name = getattr(module, "__file__", None)
    return Path(name) if name and Path(name).is_file() else None


def _is_installed(module: ModuleType) -> bool:
    path = _source(module)
    folders = (sysconfig.get_path(kind) for kind in ("purelib", "platlib"))
    return path is not None and any(path.is_relative_to(folder) for folder in folders)
