"""Sets up the compiled decoder, with the quickest search for each length of barcode."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._extensions.decoder import Decoder, Memory
from dnacode._model.constraints import METRICS
from dnacode._model.index_keys import MAX_SCREENED_RADIUS, Keys, cheapest_index, screening_cost
from dnacode._model.words import LETTER_OF_ASCII, MAX_PACKED_LENGTH, Letters, Packed, letter_sets, pack
from dnacode._runtime.kernels import kernel_number

from .barcodes import Barcodes, Int32s
from .placement import Extent, Placement, flank_allowance

NO_MATCH = -1
"""What ``Code.decode`` gives for a read that has no codeword within ``max_errors`` of it."""
TIE = -2
"""What ``Code.decode`` gives for a read to which two or more codewords are equally near."""

#: The number that the native decoder takes for a letter that matches nothing, such as N.
UNKNOWN = 4
_U_AS_T = bytes.maketrans(b"Uu", b"Tt")
#: For each byte of a read, its letter: where the reads are text, and where they are letters already.
LETTER_OF_TEXT = np.minimum(LETTER_OF_ASCII, UNKNOWN)[list(bytes(range(256)).translate(_U_AS_T))].tobytes()
LETTER_OF_LETTER = bytes(min(byte, UNKNOWN) for byte in range(256))
#: Words up to this length can all be compared with a text at once.
_LONGEST_COMPARED_AT_ONCE = 64
#: Rough nanoseconds for each word and each letter of a text, where all are compared with all of it.
_SCAN_COST = 0.7

Int64s = NDArray[np.int64]
#: For each read, a record with the fields of ``Decoded`` in native/barcodes/decoder.h.
Results = NDArray[Any]


class Texts(NamedTuple):
    """The texts in which one index is sought, as stretches of some bytes."""

    data: bytes | memoryview | Letters
    starts: Int64s
    lengths: Int64s

    def text(self, read: int) -> bytes:
        start = self.starts[read]
        return bytes(self.data[start : start + self.lengths[read]])


class Group(NamedTuple):
    """Words of one length, as the native decoder takes them."""

    n: int
    heads: Packed
    letters: Letters | None
    keys: Keys


def _keys(heads: Packed, n: int, metric: str, extent: Extent, radius: int) -> Keys:
    """Those of the cheapest index; or none, if it is quicker to compare all the words."""
    has_free_end = metric == "seqlev" or extent is not Extent.WHOLE
    is_long = n > MAX_PACKED_LENGTH
    head_metric = "seqlev" if metric != "hamming" and (has_free_end or is_long) else metric
    cost, keys = cheapest_index(heads, min(n, MAX_PACKED_LENGTH), head_metric, radius, math.inf)
    if metric == "hamming" or n > _LONGEST_COMPARED_AT_ONCE or radius > MAX_SCREENED_RADIUS:
        return keys
    if extent is Extent.ANY_STRETCH:
        cost_without = _SCAN_COST * len(heads) * (2 if is_long else 1)
    else:
        cost_without = screening_cost(len(heads), n, "seqlev" if has_free_end else metric, radius)
    return [] if cost_without <= cost else keys


def group_of(words: Letters | Packed, n: int, metric: str, placement: Placement, radius: int) -> Group:
    """The words may be packed, unless they are sought from the far end."""
    letters: Any = np.ascontiguousarray(words[:, ::-1]) if placement.is_from_far_end else words
    heads = letters if letters.ndim == 1 else pack(letters[:, :MAX_PACKED_LENGTH])
    keys = _keys(heads, n, placement.metric_in_use(metric), placement.extent, radius)
    return Group(n, np.ascontiguousarray(heads), letters if n > MAX_PACKED_LENGTH else None, keys)


def search_radius(allowance: int, placement: Placement, shortest: int) -> int:
    """A runner-up matters even if it is past the allowance."""
    return min(allowance + placement.margin - 1, shortest)


class Matcher:
    """The compiled decoder. Several threads may use it at once."""

    def __init__(
        self,
        indexes: Sequence[tuple[int, Sequence[Group]]],
        allowances: Int32s,
        rows: tuple[Int32s, Int32s] | None,
        metric: str,
        placement: Placement,
        letter_of_byte: bytes,
        needs_ends: bool,
    ) -> None:
        flanks = None
        if placement.flanks is not None:
            left, right = ((letter_sets(flank), flank_allowance(flank)) for flank in placement.flanks)
            flanks = left, right
        self._decoder = Decoder(
            indexes,
            allowances,
            rows,
            metric=METRICS.index(placement.metric_in_use(metric)),
            extent=placement.extent,
            is_from_far_end=placement.is_from_far_end,
            skipped=placement.skipped,
            flanks=flanks,
            has_both_strands=placement.has_both_strands,
            margin=placement.margin,
            needs_ends=needs_ends,
            letter_of_byte=letter_of_byte,
        )
        self._of_thread = threading.local()

    @classmethod
    def of_barcodes(
        cls, barcodes: Barcodes, allowances: Int32s, metric: str, placement: Placement
    ) -> "Matcher":
        """For reads as text. ``allowances`` has one for each row and index."""
        indexes = []
        for index, groups in enumerate(barcodes.words):
            radius = search_radius(int(allowances[:, index].max()), placement, barcodes.lengths(index)[0])
            indexes.append(
                (radius, [group_of(each, each.shape[1], metric, placement, radius) for each in groups])
            )
        rows = barcodes.samples, barcodes.rows
        return cls(indexes, allowances, rows, metric, placement, LETTER_OF_TEXT, needs_ends=True)

    def decode(self, texts: Sequence[Texts], check: Callable[[float], None] | None = None) -> Results:
        """``texts`` has those of each index. ``check`` is called now and then, and may raise to stop."""
        if not hasattr(self._of_thread, "memory"):
            self._of_thread.memory = Memory()
        return self._decoder.run(kernel_number(), texts, self._of_thread.memory, check)
