"""Writes a file so that a failure leaves the old one whole. Every file that dnacode saves goes this way."""

import contextlib
import errno
import os
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from typing import BinaryIO

from dnacode.errors import ParameterError, ParameterTypeError

from . import signals

Path = str | os.PathLike[str]

#: As many symbolic links as Linux follows in one path.
_MAX_LINKS = 40
#: The errors which mean that a folder's entries may not be changed, though a file in it may be.
_FOLDER_REFUSALS = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)


def path_text(path: object) -> str:
    """A path as a string."""
    if not isinstance(path, str | os.PathLike):
        raise ParameterTypeError(f"the path must be a string or a Path, got {path!r:.60}")
    text = os.fsdecode(path)
    if not text or "\0" in text:
        raise ParameterError(f"the path must name a file, got {text!r:.60}")
    return text


def _descriptor_of(name: str) -> int | None:
    """The open file of this process that a path leads to, as /dev/stdout does; None for any other."""
    folders = {os.path.realpath("/dev/fd"), os.path.realpath("/proc/self/fd")}
    for _ in range(_MAX_LINKS):
        folder, last = os.path.split(name)
        if last.isdecimal() and os.path.realpath(folder) in folders:
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def is_stream(path: Path) -> bool:
    """Whether a path is a pipe, a device or standard output. Those are written to, and never replaced."""
    name = path_text(path)
    if _descriptor_of(name) is not None:
        return True
    return os.path.exists(name) and not os.path.isfile(name) and not os.path.isdir(name)


def temporary_name(folder: str) -> str:
    """A hidden name that no file of the folder has."""
    return os.path.join(folder, f".dnacode-{secrets.token_hex(8)}.tmp")


def _remove(name: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(name)


def _error(number: int, name: str) -> OSError:
    return OSError(number, os.strerror(number), name)


def check_writable(path: Path) -> None:
    """Raise the OSError that writing this file would meet, where it can be foreseen."""
    name = path_text(path)
    if _descriptor_of(name) is not None:
        return
    folder = os.path.dirname(os.path.realpath(name))
    if not os.path.isdir(folder):
        raise OSError(errno.ENOENT, "its folder does not exist", name)
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        _check_new_file(folder, name)
        return
    if stat.S_ISDIR(mode):
        raise _error(errno.EISDIR, name)
    if not os.access(name, os.W_OK):
        raise _error(errno.EACCES, name)


def _check_new_file(folder: str, name: str) -> None:
    """Permissions do not tell all, so a file is made and removed."""
    probe = temporary_name(folder)
    try:
        os.close(os.open(probe, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    finally:
        _remove(probe)


def check_room(path: Path, size: int) -> None:
    """Refuse to start on a file of ``size`` bytes that its disk cannot hold."""
    if is_stream(path):
        return
    free = shutil.disk_usage(os.path.dirname(os.path.realpath(path))).free
    is_free_space_known = free > 0
    if is_free_space_known and size > free:
        cause = f"{os.strerror(errno.ENOSPC)}: the code takes {size:,} bytes, and {free:,} are free"
        raise OSError(errno.ENOSPC, cause, path_text(path))


def open_stream(name: str) -> BinaryIO:
    descriptor = _descriptor_of(name)
    if descriptor is None:
        return open(name, "wb")
    # A copy of the descriptor keeps its place in the file, and goes on appending if it was.
    if sys.stdout is not None:
        sys.stdout.flush()
    return open(os.dup(descriptor), "wb")


def _copy_access(target: str, temporary: str) -> bool:
    """Give a new file the permissions, owner and group of an old one. Say whether that was allowed."""
    old, new = os.stat(target), os.stat(temporary)
    try:
        if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
            os.chown(temporary, old.st_uid, old.st_gid)
        shutil.copystat(target, temporary)
        os.utime(temporary)
    except OSError:
        return False
    return True


def _overwrite(target: str, complete: BinaryIO) -> None:
    """Copy a complete file into one that cannot be replaced. Room is reserved before a byte is changed."""
    size = complete.seek(0, os.SEEK_END)
    complete.seek(0)
    with signals.held_back(), open(os.open(target, os.O_WRONLY), "wb") as file:
        old_size = os.fstat(file.fileno()).st_size
        if size > old_size and hasattr(os, "posix_fallocate"):
            try:
                os.posix_fallocate(file.fileno(), old_size, size - old_size)
            except OSError:
                file.truncate(old_size)
                raise
        shutil.copyfileobj(complete, file)
        file.truncate(size)
        os.fsync(file.fileno())


def _open_beside(target: str, temporary: str) -> BinaryIO | None:
    """The temporary file; or None if the folder takes no new file, but the target is there to write to."""
    try:
        return open(temporary, "x+b")
    except OSError as error:
        if error.errno in _FOLDER_REFUSALS and os.path.exists(target):
            return None
        raise


def _renamed(temporary: str, target: str) -> bool:
    """Whether the temporary file could take the target's name. A file that is mounted cannot lose it."""
    try:
        os.replace(temporary, target)
    except OSError as error:
        if error.errno in _FOLDER_REFUSALS:
            return False
        raise
    return True


@contextlib.contextmanager
def _replacing(target: str, temporary: str) -> Iterator[BinaryIO]:
    beside = _open_beside(target, temporary)
    with beside or tempfile.TemporaryFile() as file:
        may_rename = beside is not None
        if may_rename and os.path.exists(target):
            may_rename = _copy_access(target, temporary)
        yield file
        file.flush()
        os.fsync(file.fileno())
        if not (may_rename and _renamed(temporary, target)):
            _overwrite(target, file)


@contextlib.contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Yield a binary file whose bytes take the place of those at ``path`` only if the block ends well.

    A symbolic link is followed. An old file keeps its permissions, owner and group: where a new file could
    not have them, or the folder is read-only, the finished bytes are copied into the old file.
    A pipe, a device or standard output is written directly.
    """
    check_writable(path)
    name = path_text(path)
    target = os.path.realpath(name)
    temporary = temporary_name(os.path.dirname(target))
    try:
        with open_stream(name) if is_stream(name) else _replacing(target, temporary) as file:
            yield file
    except OSError as error:
        if error.errno and error.filename in (None, temporary, target):
            raise OSError(error.errno, error.strerror, name) from None
        raise
    finally:
        _remove(temporary)
