"""A file is replaced whole or not at all, and stays what it was: a link, a stream, someone's own."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from dnacode._runtime import saving, temporaries
from dnacode._runtime.saving import NewFiles, atomic_write


def refuse(number):
    def refusing(*args, **keywords):
        raise OSError(number, os.strerror(number))

    return refusing


def write(name, content):
    with atomic_write(name) as file:
        file.write(content)


@pytest.fixture
def read_only_folder(monkeypatch):
    """No new file can be made here. Permissions would not show that to root."""

    create = saving._create

    def create_elsewhere(path, mode):
        return refuse(errno.EACCES)() if os.path.dirname(path) == os.getcwd() else create(path, mode)

    monkeypatch.setattr(saving, "_create", create_elsewhere)


@pytest.mark.parametrize("content", [b"x", b"longer than it was"])
def test_a_writable_file_in_a_read_only_folder(read_only_folder, content):
    Path("a.txt").write_text("old text")
    write("a.txt", content)
    assert (Path("a.txt").read_bytes(), os.listdir()) == (content, ["a.txt"])


def test_such_a_file_stays_whole_if_the_disk_is_full(read_only_folder, monkeypatch):
    Path("a.txt").write_text("old")
    monkeypatch.setattr(os, "posix_fallocate", refuse(errno.ENOSPC), raising=False)
    with pytest.raises(OSError, match=r"No space left on device: 'a\.txt'"):
        write("a.txt", b"longer")
    assert Path("a.txt").read_text() == "old"


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize("may_give_away", [True, False])
def test_a_file_keeps_its_owner_and_group(monkeypatch, may_give_away):
    Path("a.txt").write_text("old")
    os.chown("a.txt", 1234, 5678)
    os.chmod("a.txt", 0o664)
    if not may_give_away:
        monkeypatch.setattr(os, "chown", refuse(errno.EPERM))
    write("a.txt", b"new")
    found = os.stat("a.txt")
    assert (found.st_uid, found.st_gid, found.st_mode & 0o777) == (1234, 5678, 0o664)
    assert (Path("a.txt").read_text(), os.listdir()) == ("new", ["a.txt"])


def test_a_file_that_cannot_be_renamed_over(monkeypatch):
    Path("a.txt").write_text("old")
    monkeypatch.setattr(os, "replace", refuse(errno.EBUSY))
    write("a.txt", b"new")
    assert (Path("a.txt").read_text(), os.listdir()) == ("new", ["a.txt"])


def test_a_link_to_standard_output_is_written_through():
    os.symlink("/dev/stdout", "out.csv")
    command = [sys.executable, "-m", "dnacode", "lexicode", "-n", "2", "-d", "2", "-w", "2", "-o", "out.csv"]
    expected = "name,sequence\nw1,CC\nw2,GG\n"
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == expected
    Path("log").write_text("before\n")
    with open("log", "a") as log:
        subprocess.run(command, stdout=log, check=True)
    assert Path("log").read_text() == "before\n" + expected


def write_all(*names):
    with NewFiles(names) as files:
        for at in range(len(names)):
            with files.appending(at) as file:
                file.write(b"newer")


def contents():
    return {name: Path(name).read_text() for name in os.listdir()}


@pytest.mark.parametrize("has_links", [True, False])
@pytest.mark.parametrize("failure", [OSError(errno.EIO, "broken"), KeyboardInterrupt()], ids=repr)
def test_if_one_file_cannot_be_put_in_place_the_others_are_put_back(monkeypatch, has_links, failure):
    before = {"a": "old a", "mounted": "old mounted", "y": "old y", "z": "old z"}
    for name, text in before.items():
        Path(name).write_text(text)
    replace = os.replace

    def replace_some(source, target):
        if target.endswith("y"):
            raise failure
        return refuse(errno.EBUSY)() if target.endswith("mounted") else replace(source, target)

    monkeypatch.setattr(os, "replace", replace_some)
    if not has_links:
        monkeypatch.setattr(os, "link", lambda source, _: refuse(errno.EPERM)())
        monkeypatch.setattr(
            os, "rename", lambda a, b: refuse(errno.EBUSY)() if a.endswith("mounted") else replace(a, b)
        )
    with pytest.raises(type(failure)):
        write_all("a", "b", "mounted", "y", "z")
    assert contents() == before
    write_all("a", "b", "mounted", "z")
    assert contents() == dict.fromkeys(["a", "b", "mounted", "z"], "newer") | {"y": "old y"}


def test_several_files_in_a_read_only_folder(read_only_folder):
    for name in "ab":
        Path(name).write_text("old")
    with pytest.raises(PermissionError, match="'c'"), NewFiles(["a", "b", "c"]):
        pytest.fail("the work must not start")
    write_all("a", "b")
    assert contents() == {"a": "newer", "b": "newer"}


def test_a_temporary_file_that_was_removed_is_not_begun_again():
    with pytest.raises(FileNotFoundError, match="'a'"), NewFiles(["a"]) as files:
        os.unlink(os.listdir()[0])
        with files.appending(0) as file:
            file.write(b"the rest")
    assert os.listdir() == []


def test_the_next_save_removes_only_what_a_dead_process_left(monkeypatch):
    program = "import os, dnacode._runtime.saving as s\nwith s.NewFiles(['a']): os.kill(os.getpid(), 9)"
    subprocess.run([sys.executable, "-c", program])
    assert len(os.listdir()) == 1
    of_other_machine = f".dnacode-00000000-999999999-{'0' * 16}.tmp"
    Path(of_other_machine).touch()
    with NewFiles(["b"]):
        write("c", b"")
    assert sorted(os.listdir()) == [of_other_machine, "b", "c"]
    monkeypatch.setattr(temporaries, "ABANDONED_SECONDS", -1)
    write("c", b"")
    assert sorted(os.listdir()) == ["b", "c"]
