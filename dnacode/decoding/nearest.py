"""Gives each read the codeword nearest to it. Users call it through ``Code.decode``."""

import itertools
import math
import weakref
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._extensions.barcodes import Decoder
from dnacode._model.constraints import METRICS, integer
from dnacode._model.index_keys import cheapest_index
from dnacode._model.storage import WordSource
from dnacode._model.words import (
    ALPHABET,
    IUPAC,
    LETTER_OF_ASCII,
    MAX_PACKED_LENGTH,
    NOT_A_LETTER,
    Letters,
    pack,
)
from dnacode._runtime.kernels import kernel_number
from dnacode.code import Code, packed_words, source_of
from dnacode.errors import LimitError, ParameterError, ParameterTypeError
from dnacode.verification import verify

NO_MATCH = -1
"""What ``Code.decode`` gives for a read that has no codeword within ``max_errors`` of it."""
TIE = -2
"""What ``Code.decode`` gives for a read to which two or more codewords are equally near."""

#: The most words to decode with. It is a round limit on memory, since the index holds every word.
MAX_WORDS = 1 << 25
#: The reads that are converted and decoded at a time, so that no copy is made of them all.
READS_PER_CHUNK = 1 << 15
#: The number that the native decoder takes for a letter that matches nothing, such as N.
UNKNOWN = 4
_LAST_ASCII = 127

Int64s = NDArray[np.int64]
AnyReads = Iterable[str] | Iterable[bytes] | NDArray[Any]


class _ReadChunk(NamedTuple):
    """Some reads, as the native decoder takes them."""

    #: The letters of all the reads, end to end.
    letters: Letters
    starts: Int64s
    lengths: Int64s


class _CachedDecoder(NamedTuple):
    #: The metric, d and ``max_errors`` that it was made for.
    settings: tuple[str, int | None, int | None]
    decoder: Decoder


def _text_translation() -> bytes:
    """The letter for each byte of a read's text. An ambiguity code or a full stop is an unknown letter."""
    table = LETTER_OF_ASCII.copy()
    for symbol in [*IUPAC, "."]:
        if symbol not in ALPHABET:
            table[ord(symbol)] = UNKNOWN
            table[ord(symbol.lower())] = UNKNOWN
    return table.tobytes()


def _number_translation() -> bytes:
    """The letter for each number of an array. It may be 0 to 3, or the ASCII code of A, C, G or T."""
    table = LETTER_OF_ASCII.copy()
    table[: len(ALPHABET)] = range(len(ALPHABET))
    return table.tobytes()


_LETTER_OF_TEXT = _text_translation()
_LETTER_OF_NUMBER = _number_translation()
#: The last decoder of each code that is still in use.
_DECODERS: weakref.WeakKeyDictionary[WordSource, _CachedDecoder] = weakref.WeakKeyDictionary()


def _correctable_errors(code: Code) -> int:
    """The errors that the code's distance lets it correct. The distance is measured if none is claimed."""
    d = code.d
    if d is None:
        d = verify(code).min_distance
    if d is None or d == 0:  # there are fewer than two words, or two are equal
        return 0
    return (d - 1) // 2


def _make_decoder(code: Code, max_errors: int | None) -> Decoder:
    if code.size > MAX_WORDS:
        raise LimitError(f"a code to decode with may have {MAX_WORDS:,} words, got {code.size:,}")
    radius = _correctable_errors(code) if max_errors is None else max_errors

    # The index holds the head of each word, which is as many of its first letters as can be packed.
    head_length = min(code.n, MAX_PACKED_LENGTH)
    if head_length == code.n:
        whole_words = None
        heads = packed_words(code)
        head_metric = code.metric
    else:
        # If a word is within the radius of a read, its head is within the radius of some start of the read.
        whole_words = code.to_numpy()
        heads = pack(whole_words[:, :head_length])
        head_metric = "hamming" if code.metric == "hamming" else "seqlev"
    keys = cheapest_index(heads, head_length, head_metric, radius, queries=math.inf).keys
    return Decoder(
        heads, whole_words, code.n, METRICS.index(code.metric), METRICS.index(head_metric), radius, keys
    )


def _cached_decoder(code: Code, max_errors: int | None) -> Decoder:
    source = source_of(code)
    settings = (code.metric, code.d, max_errors)
    cached = _DECODERS.get(source)
    if cached is None or cached.settings != settings:
        cached = _CachedDecoder(settings, _make_decoder(code, max_errors))
        _DECODERS[source] = cached
    return cached.decoder


def _joined(reads: list[Any], first_number: int) -> bytes:
    """The reads end to end, a byte for each letter. They must be all str or all bytes."""
    are_bytes = isinstance(reads[0], bytes)
    try:
        return b"".join(reads) if are_bytes else "".join(reads).encode("ascii", "replace")
    except TypeError:
        expected = bytes if are_bytes else str
        for number, read in enumerate(reads, first_number):
            if not isinstance(read, expected):
                raise ParameterTypeError(f"read {number} must be a string, got {read!r:.60}") from None
        raise


def _chunk_of_strings(reads: list[Any], first_number: int) -> _ReadChunk:
    """``first_number`` is what an error message calls the first of these reads."""
    letters = _joined(reads, first_number).translate(_LETTER_OF_TEXT)
    lengths = np.fromiter(map(len, reads), np.int64, len(reads))
    starts = np.cumsum(lengths) - lengths
    bad_place = letters.find(NOT_A_LETTER)
    if bad_place >= 0:
        row = int(starts.searchsorted(bad_place, "right")) - 1
        column = bad_place - int(starts[row])
        raise ParameterError(
            f"read {first_number + row} must hold only A, C, G, T, N and other IUPAC codes, "
            f"got {reads[row][column : column + 1]!r} at position {column + 1} of {reads[row]!r:.60}"
        )
    return _ReadChunk(np.frombuffer(letters, np.uint8), starts, lengths)


def _chunk_of_numbers(rows: NDArray[Any]) -> _ReadChunk:
    count, length = rows.shape
    if rows.dtype != np.uint8:
        rows = np.where((rows < 0) | (rows > _LAST_ASCII), UNKNOWN, rows).astype(np.uint8)
    letters = np.frombuffer(rows.tobytes().translate(_LETTER_OF_NUMBER), np.uint8)
    starts = np.arange(count, dtype=np.int64) * length
    return _ReadChunk(letters, starts, np.full(count, length, np.int64))


def _chunks(reads: AnyReads) -> Iterator[_ReadChunk]:
    if isinstance(reads, np.ndarray) and reads.ndim == 2 and reads.dtype.kind in "iu":  # rows of integers
        for start in range(0, len(reads), READS_PER_CHUNK):
            yield _chunk_of_numbers(reads[start : start + READS_PER_CHUNK])
        return

    is_one_string = isinstance(reads, str | bytes)
    is_flat_iterable = isinstance(reads, Iterable) and getattr(reads, "ndim", 1) == 1
    if is_one_string or not is_flat_iterable:
        raise ParameterTypeError(
            f"reads must be a list of strings, or an array with a row of integers for each, got {reads!r:.60}"
        )
    remaining = iter(reads)
    first_number = 1
    while strings := list(itertools.islice(remaining, READS_PER_CHUNK)):
        yield _chunk_of_strings(strings, first_number)
        first_number += len(strings)


def decode(code: Code, reads: AnyReads, max_errors: int | None) -> Int64s:
    """For each read, the index of the nearest word, or NO_MATCH or TIE. ``Code.decode`` says more."""
    if max_errors is not None:
        max_errors = integer("max_errors", max_errors, 0, code.n, "n")
    decoder = _cached_decoder(code, max_errors)
    indexes = [np.empty(0, np.int64)]  # so that no reads give an empty array
    for chunk in _chunks(reads):
        indexes.append(decoder.run(kernel_number(), chunk.letters, chunk.starts, chunk.lengths))
    return np.concatenate(indexes)
