"""Unpacks a compressed stream to its very end, and packs the pieces of an output.

A file may be a chain of streams, as our own outputs are. Python's readers of bzip2 and xz take a damaged
later stream for trailing bytes, and stop there in silence. So those chains are followed here.
"""

import importlib
import io
import sys
from collections.abc import Callable
from typing import Any, BinaryIO

from dnacode.formats.cells.bgzip import LONGEST_BLOCK, lacks_last_block

#: How the compressed formats start, and their names in xopen and in a file's name.
_MARKS = {b"\x1f\x8b": "gz", b"BZh": "bz2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zst"}
LONGEST_MARK = max(map(len, _MARKS))
#: It is several times as quick as the usual 6, and the files are a fifth larger. cutadapt has the same.
_COMPRESSION_LEVEL = 1
_CHUNK_BYTES = 1 << 17


class _Chain(io.RawIOBase):
    """The text of one stream after another. Only zeros may pad them."""

    def __init__(self, packed: Any, new_decompressor: Callable[[], Any]) -> None:
        self._packed, self._new_decompressor = packed, new_decompressor
        self._decompressor = new_decompressor()

    def readable(self) -> bool:
        return True

    def _start_of_next_stream(self) -> bytes:
        start: bytes = self._decompressor.unused_data.lstrip(b"\0")
        while not start and (chunk := self._packed.read1(_CHUNK_BYTES)):
            start = chunk.lstrip(b"\0")
        return start

    def readinto(self, target: Any) -> int:
        text = b""
        while not text:
            chunk = b""
            if self._decompressor.eof:
                if not (chunk := self._start_of_next_stream()):
                    return 0
                self._decompressor = self._new_decompressor()
            elif self._decompressor.needs_input and not (chunk := self._packed.read1(_CHUNK_BYTES)):
                raise EOFError
            text = self._decompressor.decompress(chunk, len(target))
        target[: len(text)] = text
        return len(text)


class _WholeGzip(io.RawIOBase):
    """The bytes of a gzip file. At their end it checks that bgzip's last block is not missing."""

    def __init__(self, packed: Any) -> None:
        self._packed, self._tail = packed, b""

    def readable(self) -> bool:
        return True

    def readinto(self, target: Any) -> int:
        count: int = self._packed.readinto1(target)
        if not count and lacks_last_block(self._tail):
            raise ValueError(
                "it is cut short: it was packed by bgzip, and lacks the block that ends such a file"
            )
        new = bytes(target[max(count - LONGEST_BLOCK, 0) : count])
        self._tail = self._tail[max(len(self._tail) + len(new) - LONGEST_BLOCK, 0) :] + new
        return count


def _library(compression: str) -> Any:
    zstandard = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    return importlib.import_module({"bz2": "bz2", "xz": "lzma", "zst": zstandard}[compression])


def unpacked(start: bytes, stream: BinaryIO) -> BinaryIO | None:
    """The text of a stream whose first bytes are given, or None if it is not compressed."""
    compression = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    if compression is None:
        return None
    if compression != "gz":
        name = {"bz2": "BZ2Decompressor", "xz": "LZMADecompressor", "zst": "ZstdDecompressor"}[compression]
        return io.BufferedReader(_Chain(stream, getattr(_library(compression), name)))
    from xopen import xopen

    return xopen(io.BufferedReader(_WholeGzip(stream)), "rb", threads=0, format="gz")


def compression_of(path: str) -> str | None:
    extension = path.lower().rpartition(".")[2]
    return extension if extension in _MARKS.values() else None


def packed(text: bytes | bytearray, compression: Any) -> bytes | bytearray:
    """A whole stream, even for no text."""
    if compression is None:
        return text
    if compression == "zst":  # xopen would write no checksum, and for no text no frame
        zstd = _library(compression)
        settings = zstd.CompressionParameter
        frame: bytes = zstd.compress(
            text, options={settings.compression_level: _COMPRESSION_LEVEL, settings.checksum_flag: 1}
        )
        return frame
    from xopen import xopen

    result = io.BytesIO()
    with xopen(result, "wb", compresslevel=_COMPRESSION_LEVEL, threads=0, format=compression) as file:
        file.write(text)
    return result.getvalue()
