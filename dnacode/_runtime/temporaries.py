"""Names the temporary files of a save, so that those of a killed process can be told from those in use."""

import contextlib
import functools
import os
import re
import secrets
import time
import zlib

#: A temporary file of another machine, whose process cannot be asked after, is removed when it is so old.
ABANDONED_SECONDS = 7 * 24 * 3600

_NAME = re.compile(r"\.dnacode-(?:([0-9a-f]{8})-([0-9]{1,9})-)?[0-9a-f]{16}\.tmp")


@functools.cache
def _machine() -> str:
    """A mark for the processes that can see this one: those of its container, since the machine booted."""
    parts = [os.uname().nodename]
    with contextlib.suppress(OSError), open("/proc/sys/kernel/random/boot_id") as file:
        parts += [file.read(), os.readlink("/proc/self/ns/pid")]
    return f"{zlib.crc32(os.fsencode(' '.join(parts))):08x}"


def temporary_name(folder: str) -> str:
    """A hidden name that no file of the folder has."""
    return os.path.join(folder, f".dnacode-{_machine()}-{os.getpid()}-{secrets.token_hex(8)}.tmp")


def remove(name: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(name)


def _is_running(process: int) -> bool:
    try:
        os.kill(process, 0)  # this sends no signal
    except ProcessLookupError:
        return False
    except PermissionError:
        pass
    return True


def remove_abandoned(folder: str) -> None:
    """Remove the temporary files that a process left when it was killed."""
    with contextlib.suppress(OSError):
        for name in os.listdir(folder):
            found, path = _NAME.fullmatch(name), os.path.join(folder, name)
            if found is None:
                continue
            if found[1] == _machine():
                is_abandoned = not _is_running(int(found[2]))
            else:
                is_abandoned = time.time() - os.lstat(path).st_ctime > ABANDONED_SECONDS
            if is_abandoned:
                remove(path)
