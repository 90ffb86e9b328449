"""Writes many files with few open at once, and gives them their names only when all are complete.

Text waits in memory, and is appended to a temporary file in pieces. A compressed file is a chain of such
pieces, each compressed by itself, which every reader of these formats takes as one. Where the pieces end
depends only on the text, so the bytes are the same with any number of workers.
"""

import contextlib
import errno
import io
import os
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

from dnacode._runtime import signals
from dnacode._runtime.files import check_writable, is_stream, open_stream, temporary_name
from dnacode.errors import MissingExtraError, ParameterError

from .workers import Job, Workers

#: A piece has about so many bytes: this, or an equal share of the second number if that is less.
_PIECE_BYTES, _WAITING_BYTES = 1 << 20, 64 << 20
_COMPRESSIONS = ("gz", "bz2", "xz", "zst")
#: It is several times as quick as the usual 6, and the files are a fifth larger. cutadapt has the same.
_COMPRESSION_LEVEL = 1


def compression_of(path: str) -> str | None:
    extension = path.lower().rpartition(".")[2]
    return extension if extension in _COMPRESSIONS else None


def _compressed(text: bytes | bytearray, compression: Any) -> bytes | bytearray:
    if compression is None:
        return text
    from xopen import xopen

    packed = io.BytesIO()
    try:
        with xopen(packed, "wb", compresslevel=_COMPRESSION_LEVEL, threads=0, format=compression) as file:
            file.write(text)
    except ImportError:
        raise MissingExtraError("a .zst file needs another package: pip install 'xopen[zstd]'") from None
    return packed.getvalue()


class Outputs:
    """Some files, by their places in a list. Use it in a ``with`` block; if that fails, none is left."""

    def __init__(self, paths: Sequence[str], inputs: Sequence[str], workers: Workers) -> None:
        self._paths, self._inputs, self._workers = paths, inputs, workers
        self._piece_bytes = min(_PIECE_BYTES, _WAITING_BYTES // max(len(paths), 1))
        self._waiting = [bytearray() for _ in paths]
        self._is_started = [False] * len(paths)
        self._pieces: deque[tuple[int, Job[bytes | bytearray]]] = deque()
        self._temporaries: dict[int, str] = {}
        self._streams: dict[int, BinaryIO] = {}
        self._new_folders: list[str] = []

    def __enter__(self) -> "Outputs":
        try:
            self._prepare()
        except BaseException:
            self._clean_up()
            raise
        return self

    def __exit__(self, kind: type[BaseException] | None, *_details: object) -> None:
        try:
            if kind is None:
                self._finish()
        finally:
            self._clean_up()

    def _make_folder(self, folder: str) -> None:
        if folder and not os.path.isdir(folder):
            self._make_folder(os.path.dirname(folder))
            if not os.path.isdir(folder):  # as it is by now if its name ends in ..
                os.mkdir(folder)
                self._new_folders.append(folder)

    def _prepare(self) -> None:
        """All that can fail is tried before a read is decoded."""
        inputs = {os.stat(path)[1:3] for path in self._inputs if os.path.isfile(path)}
        targets = set()
        for compression in set(map(compression_of, self._paths)):
            _compressed(b"", compression)
        for output, path in enumerate(self._paths):
            if is_stream(path):
                self._streams[output] = open_stream(path)
                continue
            if os.path.isfile(path) and os.stat(path)[1:3] in inputs:  # the inode and the device
                raise ParameterError(f"the output {path} would overwrite an input: give another name")
            folder, name = os.path.split(path)
            self._make_folder(folder)
            if (target := (os.path.realpath(folder), name)) in targets:
                raise ParameterError(f"two outputs would both be {path}: give another name")
            targets.add(target)
            if os.path.isdir(path):
                raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), path)
            check_writable(path)
            self._temporaries[output] = temporary_name(folder)

    @contextlib.contextmanager
    def _naming(self, output: int) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._paths[output]) from None

    def _write_first_piece(self) -> None:
        output, job = self._pieces.popleft()
        piece = self._workers.result(job)
        with self._naming(output):
            if output in self._streams:
                self._streams[output].write(piece)
                self._streams[output].flush()
                return
            with open(self._temporaries[output], "ab") as file:
                file.write(piece)

    def _end_piece(self, output: int) -> None:
        text, self._waiting[output], self._is_started[output] = self._waiting[output], bytearray(), True
        self._pieces.append(
            (output, self._workers.start(_compressed, text, compression_of(self._paths[output])))
        )
        while len(self._pieces) > self._workers.jobs_ahead:
            self._write_first_piece()

    def write(self, output: int, text: bytes | memoryview) -> None:
        self._waiting[output] += text
        if len(self._waiting[output]) >= self._piece_bytes:
            self._end_piece(output)

    def _finish(self) -> None:
        for output, text in enumerate(self._waiting):
            if text or not self._is_started[output]:
                self._end_piece(output)
        while self._pieces:
            self._write_first_piece()
        with signals.held_back():
            for output in list(self._temporaries):
                with self._naming(output):
                    os.replace(self._temporaries[output], self._paths[output])
                del self._temporaries[output]
            self._new_folders.clear()

    def _clean_up(self) -> None:
        with signals.held_back():
            for stream in self._streams.values():
                with contextlib.suppress(OSError):
                    stream.close()
            for temporary in self._temporaries.values():
                with contextlib.suppress(OSError):
                    os.unlink(temporary)
            for folder in reversed(self._new_folders):
                with contextlib.suppress(OSError):
                    os.rmdir(folder)
