import errno
import os

import pytest

from engine import InputError
from engine.files.disk import check_writable, read_bytes, write_bytes


@pytest.mark.parametrize(
    ("step", "error", "message"),
    [
        ("os.fsync", OSError(errno.ENOSPC, "No space"), "the disk is full"),
        (
            "pathlib.Path.replace",
            PermissionError(errno.EACCES, "Denied"),
            "open in another program",
        ),
    ],
)
def test_a_failed_write_says_why_and_leaves_the_old_file_whole(
    step, error, message, tmp_path, monkeypatch
):
    def fail(*_):
        raise error

    path = tmp_path / "plan.json"
    path.write_bytes(b"old")
    monkeypatch.setattr(step, fail)
    with pytest.raises(InputError, match=f"plan.json: cannot be written: .*{message}"):
        write_bytes(path, b"new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("missing/plan.json", "its folder does not exist"),
        (".", "it is a folder"),
        ("a\0b", "not a valid file name"),
    ],
)
def test_a_place_that_cannot_be_used_is_named(name, message, tmp_path):
    for use in (
        check_writable,
        lambda path: write_bytes(path, b""),
        lambda path: read_bytes(path, 9),
    ):
        with pytest.raises(InputError, match=message):
            use(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_checking_a_good_place_leaves_nothing_there(tmp_path):
    check_writable(tmp_path / "new.csv")
    assert not list(tmp_path.iterdir())


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    path = tmp_path / "huge.json"
    path.touch()
    os.truncate(path, 3 * 10**6)
    with pytest.raises(InputError, match="larger than the limit of 2 MB"):
        read_bytes(path, 2 * 10**6)


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege there")
def test_writing_through_a_link_keeps_the_link(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "real")
    write_bytes(tmp_path / "link", b"new")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "real").read_bytes() == b"new"
