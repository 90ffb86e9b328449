"""Reads several pipes at once, so that one program can write to them all in any order."""

import contextlib
import io
import os
import selectors
import stat
import tempfile
from collections import deque
from typing import IO, Any

#: So many bytes of a pipe wait in memory while another is read.
MOST_WAITING_BYTES = 16 << 20
#: If the wanted pipe gives nothing for so long, its writer may be stuck on one that has its share waiting.
#: That one is then read further, into a temporary file.
_STALL_SECONDS = 0.2
_CHUNK_BYTES = 1 << 20


def is_pipe(file: str | int) -> bool:
    """Of a path or a descriptor."""
    mode = os.stat(file).st_mode
    return stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)


def open_without_waiting(path: str) -> io.BufferedReader:
    """A named pipe is opened even if its writer has yet to open it, and may be waiting for another."""
    descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return open(descriptor, "rb")


class _Pipe(io.RawIOBase):
    def __init__(self, file: Any, pipes: "Pipes") -> None:
        self.file, self._pipes = file, pipes
        self.has_ended = False
        self.waiting_bytes = 0
        #: What has come and has not been read: first these, and then the overflow from its place on.
        self._chunks = deque[bytes]()
        self._overflow: IO[bytes] | None = None
        self._place_in_overflow = 0

    def readable(self) -> bool:
        return True

    def take_in(self) -> None:
        """Read what has come, which must be something or the end."""
        chunk = self.file.read1(_CHUNK_BYTES)
        self.has_ended = not chunk
        if self._overflow is None and self.waiting_bytes >= MOST_WAITING_BYTES:
            self._overflow, self._place_in_overflow = tempfile.TemporaryFile(), 0  # noqa: SIM115
        if self._overflow is not None:
            self._overflow.seek(0, os.SEEK_END)
            self._overflow.write(chunk)
        elif chunk:
            self._chunks.append(chunk)
        self.waiting_bytes += len(chunk)

    def _next_chunk(self) -> bytes:
        if self._chunks or self._overflow is None:
            return self._chunks.popleft()
        self._overflow.seek(self._place_in_overflow)
        chunk = self._overflow.read(_CHUNK_BYTES)
        self._place_in_overflow += len(chunk)
        if len(chunk) == self.waiting_bytes:
            self._overflow.close()
            self._overflow = None
        return chunk

    def readinto(self, target: Any) -> int:
        self._pipes.wait_for(self)
        if not self.waiting_bytes:
            return 0
        chunk = self._next_chunk()
        count = min(len(chunk), len(target))
        target[:count] = chunk[:count]
        if count < len(chunk):
            self._chunks.appendleft(chunk[count:])
        self.waiting_bytes -= count
        return count

    def close(self) -> None:
        if self._overflow is not None:
            with contextlib.suppress(OSError):
                self._overflow.close()
        super().close()


class Pipes:
    """While one of its pipes is waited for, what comes through the others is kept."""

    def __init__(self) -> None:
        self._pipes: list[_Pipe] = []

    def add(self, file: Any) -> io.BufferedReader:
        """The stream to read in place of a pipe's own. All must be added before any is read."""
        self._pipes.append(_Pipe(file, self))
        return io.BufferedReader(self._pipes[-1])

    def wait_for(self, wanted: _Pipe) -> None:
        is_stalled = False
        while not wanted.waiting_bytes and not wanted.has_ended:
            with selectors.PollSelector() as selector:
                for pipe in self._pipes:
                    if not pipe.has_ended and (is_stalled or pipe.waiting_bytes < MOST_WAITING_BYTES):
                        selector.register(pipe.file, selectors.EVENT_READ, pipe)
                ready = selector.select(_STALL_SECONDS)
            is_stalled = is_stalled or not ready
            for key, _ in ready:
                key.data.take_in()
