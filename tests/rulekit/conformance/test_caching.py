"""The kernels' cache survives damage and a full disk."""

import errno
import os

import numba
import pytest
from numba.core import event

from rulekit.conformance.kernels import caching


def adding(amount):
    return lambda number: number + amount


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Makes a small kernel with its cache in tmp_path, tries it, and says if it was compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(caching._Cache, "warned", False)

    def run(amount=1):
        with event.install_recorder("numba:compile") as recorder:
            assert caching.compiled(adding(amount), numba.int64)(40) == 40 + amount
        return bool(recorder.buffer)

    return run


def zeroed(data):
    start = data.find(b"\x7fELF") + 16
    return data[:start] + bytes(200) + data[start + 200 :]


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[: len(data) // 2], zeroed])
def test_a_damaged_cache_is_compiled_again_once(compiles, tmp_path, files, damage):
    assert compiles()
    [path] = tmp_path.rglob(files)
    path.write_bytes(damage(path.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_a_full_disk_costs_a_warning_and_leaves_no_older_code(
    compiles, tmp_path, monkeypatch, caplog
):
    def replace(old, new, real=os.replace):
        if new.endswith(".nbc"):
            raise OSError(errno.ENOSPC, "No space left on device")
        real(old, new)

    assert compiles(1)
    next(tmp_path.rglob("*.nbi")).unlink()
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace)
        assert compiles(2)
    assert "No space left" in caplog.text
    assert [compiles(2), compiles(2)] == [True, False]
