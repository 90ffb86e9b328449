"""Reads FASTQ and FASTA files in blocks of whole records, and keeps the files of one run in step.

xopen decompresses them, and dnaio parses FASTA. FASTQ is scanned by ``_extensions.reads``, since a Python
object for each record would take several times as long as all the rest of a run.
"""

import contextlib
import io
import itertools
import os
import stat
import sys
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np

from dnacode._extensions.reads import Block
from dnacode._runtime.files import Path, path_text
from dnacode.errors import FormatError, LimitError
from dnacode.formats.cell_text import one_line

from .matcher import Texts
from .placement import MAX_READ_LENGTH

STANDARD_INPUT = "-"
#: A block has about so many bytes, so that it stays in the CPU's cache, and at most so many records.
BLOCK_BYTES, BLOCK_RECORDS = 1 << 20, 1 << 13
#: How the compressed formats start, and their names in xopen.
_COMPRESSIONS = {b"\x1f\x8b": "gz", b"BZh": "bz2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zst"}
_LONGEST_MARK = 5
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
#: In the order of the native ``RecordFault``, from 1.
_FAULTS = (
    "its first line does not start with @",
    "its third line does not start with +; a FASTQ record must have its sequence on one line",
    "its third line must be a bare +, or repeat the first line after it",
    "its sequence and its qualities differ in length",
)


class _Rejoined(io.RawIOBase):
    """A stream with some bytes put back in front. A pipe cannot be rewound."""

    def __init__(self, start: bytes, rest: Any) -> None:
        self._start, self._rest = start, rest

    def readable(self) -> bool:
        return True

    def readinto(self, target: Any) -> int:
        if not self._start:
            return int(self._rest.readinto1(target))  # one read at a time, so that a signal is heard
        count = min(len(self._start), len(target))
        target[:count], self._start = self._start[:count], self._start[count:]
        return count


def _peeked(stream: Any, count: int) -> tuple[bytes, BinaryIO]:
    """The first bytes of a stream, after any byte-order mark, and the stream from there."""
    start = stream.read(count + len(_BYTE_ORDER_MARK)).removeprefix(_BYTE_ORDER_MARK)
    return start, io.BufferedReader(_Rejoined(start, stream))


def _why_unfinished(record: memoryview) -> str:
    if b"\r+" in bytes(record):
        return "its lines end in a carriage return alone, and FASTQ needs line feeds"
    return "the file ends within it, so it was cut short"


class ReadFile:
    """One file of reads. Use it in a ``with`` block."""

    def __init__(self, path: Path) -> None:
        self.name = path_text(path)
        self.label = "standard input" if self.name == STANDARD_INPUT else self.name
        #: The records that have been given.
        self.count = 0
        self._unread = memoryview(b"")
        self._has_ended = False
        self._opened = contextlib.ExitStack()

    def __enter__(self) -> "ReadFile":
        with contextlib.ExitStack() as self._opened, self._explaining():
            self._open()
            self._opened = self._opened.pop_all()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._opened.close()

    def _open(self) -> None:
        is_input = self.name == STANDARD_INPUT
        self._file = sys.stdin.buffer if is_input else self._opened.enter_context(open(self.name, "rb"))  # noqa: SIM115
        start, stream = _peeked(self._file, _LONGEST_MARK)
        for mark, compression in _COMPRESSIONS.items():
            if start.startswith(mark):
                from xopen import xopen

                unpacked = self._opened.enter_context(xopen(stream, "rb", threads=0, format=compression))
                start, stream = _peeked(unpacked, _LONGEST_MARK)
                break
        self._stream: Any = stream
        is_empty = not start.strip()
        self.is_fastq = is_empty or start.startswith(b"@")
        if self.is_fastq:
            return
        if not start.startswith((b">", b"#")):
            raise FormatError(
                f"{self.label}: reads must be FASTQ or FASTA, and start with @ or >, got {start!r}"
            )
        import dnaio

        self._fasta_records = iter(dnaio.FastaReader(stream))

    @contextlib.contextmanager
    def _explaining(self, records_read: int = 0) -> Iterator[None]:
        """Each library has errors of its own for a damaged file."""
        try:
            yield
        except (FormatError, MemoryError):
            raise
        except Exception as error:
            if isinstance(error, OSError) and error.errno:
                raise OSError(error.errno, error.strerror, self.label) from None
            cause = "it is cut short" if isinstance(error, EOFError) else one_line(str(error))[:200]
            raise FormatError(
                f"{self.label}: somewhere after record {self.count + records_read:,}: {cause}"
            ) from None

    @property
    def share_read(self) -> float | None:
        """None unless it is a file of known size."""
        with contextlib.suppress(OSError, ValueError):
            status = os.fstat(self._file.fileno())
            if stat.S_ISREG(status.st_mode) and status.st_size:
                return self._file.tell() / status.st_size
        return None

    def error(self, place: int, cause: str) -> FormatError:
        """For a record, by its place after those that have been given."""
        return FormatError(f"{self.label}: record {self.count + place + 1:,}: {cause}")

    def _read_more(self, records_waiting: int) -> None:
        """The bytes that wait are at least doubled, so that a long record is not scanned many times."""
        waiting = len(self._unread)
        buffer = memoryview(np.empty(waiting + max(BLOCK_BYTES, waiting) + 1, np.uint8).data)
        buffer[:waiting] = self._unread
        with self._explaining(records_waiting):
            size = waiting + self._stream.readinto(buffer[waiting:-1])
        self._has_ended = size == waiting
        if self._has_ended and size and buffer[size - 1] != ord("\n"):
            buffer[size], size = ord("\n"), size + 1
        self._unread = buffer[:size]

    def _fastq_block(self, most: int, needs_all: bool) -> Block:
        while True:
            block = Block(self._unread, True, most)
            rest = self._unread[block.records["end"][-1] :] if len(block) else self._unread
            if len(block) == most or (len(block) and not needs_all):
                break
            is_blank = (block.fault or self._has_ended) and not bytes(rest).strip()
            if block.fault and not is_blank:
                raise self.error(len(block), _FAULTS[block.fault - 1])
            if self._has_ended:
                if not is_blank:
                    raise self.error(len(block), _why_unfinished(rest))
                break
            if len(rest) > MAX_READ_LENGTH:
                raise LimitError(f"{self.error(len(block), f'a record may have {MAX_READ_LENGTH:,} bytes')}")
            self._read_more(len(block))
        self._unread = rest
        return block

    def _fasta_block(self, most: int, needs_all: bool) -> Block:
        texts, size = [], 0
        with self._explaining():
            for record in itertools.islice(self._fasta_records, most):
                texts.append(f">{record.name}\n{record.sequence}\n")
                size += len(texts[-1])
                if size > BLOCK_BYTES and not needs_all:
                    break
        if size > MAX_READ_LENGTH and max(map(len, texts)) > MAX_READ_LENGTH:
            raise LimitError(f"{self.label}: a record may have {MAX_READ_LENGTH:,} bytes")
        return Block("".join(texts).encode(), False, most)

    def take(self, count: int | None = None) -> Block:
        """So many records, or else a block of the usual size. It has fewer only at the end of the file."""
        read = self._fastq_block if self.is_fastq else self._fasta_block
        block = read(count or BLOCK_RECORDS, count is not None)
        self.count += len(block)
        return block


def sequences_of(block: Block) -> Texts:
    return Texts(
        block.data,
        np.ascontiguousarray(block.records["sequence"]),
        np.ascontiguousarray(block.records["length"]),
    )


def header_of(block: Block, place: int) -> str:
    """For a message."""
    start, length = block.records["start"][place], min(block.records["header_length"][place], 100)
    return one_line(bytes(block.data[start : start + length]).decode(errors="replace"))


def _check_in_step(first: ReadFile, block: Block, other: ReadFile, mates: Block) -> None:
    place = block.first_out_of_step(mates)
    if place is not None:
        cause = f"{header_of(mates, place)} is not the mate of {header_of(block, place)}"
        raise other.error(place - len(mates), f"it is out of step with {first.label}: {cause}")
    if len(mates) != len(block):
        shorter, longer = (other, first) if len(mates) < len(block) else (first, other)
        raise FormatError(f"{shorter.label} ends after record {shorter.count:,}, and {longer.label} has more")


def blocks_in_step(files: Sequence[ReadFile]) -> Iterator[list[Block]]:
    """A block of each file, with the records of the same reads."""
    first, *others = files
    while True:
        blocks = [first.take()]
        for other in others:
            blocks.append(other.take(max(len(blocks[0]), 1)))
            _check_in_step(first, blocks[0], other, blocks[-1])
        if not len(blocks[0]):
            return
        yield blocks
