"""Read structures, in the notation of fgbio and fqtk: 6M8B+T is a UMI of 6, a barcode of 8, and the rest."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dnacode.errors import ParameterError, ParameterTypeError
from dnacode.formats.masks import Segment

from .places import MAX_READ_LENGTH

BARCODE, UMI, SKIPPED, TEMPLATE = "B", "M", "S", "T"
#: A round limit, far past any library's design.
MAX_SEGMENTS = 64

Structure = tuple[Segment, ...]

_SEGMENT = re.compile(rf"([0-9]{{1,12}}|\+)([{BARCODE}{UMI}{SKIPPED}{TEMPLATE}])")


def _parsed(text: str) -> Structure:
    segments: list[Segment] = []
    start = 0
    while start < len(text) or not segments:
        found = _SEGMENT.match(text, start)
        if found is None:
            raise ParameterError(
                "a read structure is lengths, each followed by B, M, S or T, as in 6M8B+T; "
                f"got {text!r:.60}, which goes wrong at position {start + 1}"
            )
        segments.append(Segment(found[2], None if found[1] == "+" else int(found[1])))
        start = found.end()
    lengths = [segment.length for segment in segments]
    if lengths.count(None) > 1:
        raise ParameterError(
            f"only one segment of a read structure may have + for its length, got {text!r:.60}"
        )
    if 0 in lengths or sum(filter(None, lengths)) > MAX_READ_LENGTH or len(segments) > MAX_SEGMENTS:
        raise ParameterError(
            f"a read structure may have {MAX_SEGMENTS} segments, each of one letter or more, and "
            f"{MAX_READ_LENGTH:,} letters in all, got {text!r:.60}"
        )
    return tuple(segments)


def parse_structures(given: object) -> tuple[Structure, ...]:
    """From a text with commas between them, or from a list.

    >>> parse_structures("8B+T, +T")[0]
    (Segment(kind='B', length=8), Segment(kind='T', length=None))
    """
    texts = re.split(r"\s*,\s*|\s+", given.strip()) if isinstance(given, str) else given
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        raise ParameterTypeError(f"structure must be a string such as '8B+T,+T', got {given!r:.60}")
    return tuple(_parsed(text.strip().upper()) for text in texts)


def spans(structure: Sequence[Segment], kind: str, lengths: NDArray[np.int64]) -> NDArray[np.int64]:
    """For reads of these lengths, the start and the end of each segment of one kind.

    A read that is too short lacks its last letters.

    >>> spans(parse_structures("2M+T3M")[0], UMI, np.array([9, 4])).tolist()
    [[[0, 2], [6, 9]], [[0, 2], [2, 4]]]
    """
    open_length = np.maximum(lengths - sum(segment.length or 0 for segment in structure), 0)
    found = np.empty((len(lengths), [segment.kind for segment in structure].count(kind), 2), np.int64)
    start, count = np.zeros_like(lengths), 0
    for segment in structure:
        end = np.minimum(start + (open_length if segment.length is None else segment.length), lengths)
        if segment.kind == kind:
            found[:, count, 0], found[:, count, 1] = start, end
            count += 1
        start = end
    return found
