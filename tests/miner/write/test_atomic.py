import os

import pytest

from miner.formats.atomic import check_target, write_atomically
from rulekit import InputError


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.pnml"
    path.write_bytes(b"old")
    return path


def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(old):
    old.chmod(0o640)
    link = old.with_name("link.pnml")
    link.symlink_to(old)
    write_atomically(link, b"new")
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (b"new", 0o640)
    assert link.is_symlink() and set(old.parent.iterdir()) == {old, link}


def test_a_new_file_gets_the_usual_mode(old):
    new = old.with_name("new.pnml")
    write_atomically(str(new), b"new")
    assert new.stat().st_mode == old.stat().st_mode


def test_a_full_disk_leaves_the_old_file_and_no_other(old, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"old\.pnml: No space left"):
        write_atomically(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe.dot"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        check_target(pipe)
        write_atomically(pipe, b"new")
        assert reader.read() == b"new"
    assert pipe.is_fifo()


def test_checking_changes_nothing(old):
    check_target(old, [old.with_name("absent.xes")])
    check_target(old.with_name("new.pnml"), [old])
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_an_input_is_refused_under_any_name(old, link):
    alias = old.with_name("alias.pnml")
    getattr(alias, link)(old)
    for target, source in (old, old), (alias, old), (old, alias):
        with pytest.raises(InputError, match="would overwrite the input"):
            check_target(target, [source])


@pytest.mark.parametrize(
    ("name", "why"),
    [
        (".", "is a folder"),
        ("new.pnml/", "is a folder"),
        ("absent/new.pnml", "there is no folder"),
        ("old.pnml/new.pnml", "there is no folder"),
        ("x" * 300, "too long"),
        ("loop", "symbolic links"),
    ],
)
def test_what_cannot_be_written_is_refused(old, name, why):
    old.with_name("loop").symlink_to("loop")
    with pytest.raises(InputError, match=why):
        check_target(f"{old.parent}/{name}")


def test_a_read_only_file_is_refused(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # modes do not bind root
    with pytest.raises(InputError, match="read-only"):
        check_target(old)
