"""The verifier's compiled loops: close pairs, colliding samples, repeated rows and edit distances."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

class Tally:
    """What a search for close pairs has found, over all its passes. See native/pairs/close_pairs.h.

    It counts up to ``room`` pairs whose distance is at most ``floor``, and lists the first ``most_listed``
    of them. It also keeps the ``keep`` closest pairs that it meets, at any distance.
    """

    def __init__(self, floor: int, keep: int, room: int, most_listed: int) -> None: ...
    @property
    def room(self) -> int:
        """How many more pairs may be counted."""
    @property
    def counts(self) -> list[int]:
        """The number of pairs counted at each distance."""
    @property
    def closest(self) -> list[tuple[int, int, int]]:
        """The distance and the two ids of each of the closest pairs, in order."""
    @property
    def listed(self) -> NDArray[np.uint32]:
        """A row of distance, id and id for each pair counted, up to ``most_listed``."""
    def scan(
        self,
        kernel: int,
        a: NDArray[np.uint8],
        a_ids: NDArray[np.uint32],
        b: NDArray[np.uint8],
        b_ids: NDArray[np.uint32],
        *,
        metric: int,
        split: int,
        meeting: int,
        keys: Iterable[Iterable[tuple[int, int]]],
        radius: int,
        covered_radius: int,
        step: int,
        counting: bool,
        callback: Callable[[float], None] | None,
    ) -> None:
        """Add the pairs of a word of ``a`` and a word of ``b`` that agree on a key and lie within ``radius``.

        The arguments are the fields of ``Pass`` in native/pairs/pass.h, where ``meeting`` is the
        ``Pairing``. A key is a list of (mask, shift). ``callback`` is told the fraction that is done.
        """

def compare_samples(
    first: tuple[NDArray[np.uint8], NDArray[np.uint8]],
    second: tuple[NDArray[np.uint8], NDArray[np.uint8]] | None,
    index_lengths: Sequence[int],
    *,
    closest_only: bool,
    skip_equal: bool,
    most_listed: int,
    most_counted: int,
) -> tuple[int, NDArray[np.uint32]]:
    """The number of colliding pairs, and a row for each one listed. See native/pairs/collisions.h.

    A side is its samples' sets of letters and their allowances.
    """

def first_equal_rows(rows: NDArray[np.uint8]) -> NDArray[np.uint32]:
    """For each row, the first row that equals it."""

def edit_distance(a: bytes, b: bytes, open_end: bool) -> int:
    """Levenshtein distance, or seqlev if ``open_end``, of two words whose bytes are 0 to 3."""

def find_stretches(
    letters: NDArray[np.uint8],
    lengths: NDArray[np.int16],
    k: int,
    are_complementary: bool,
    most_listed: int,
    most_counted: int,
) -> tuple[int, list[tuple[int, int]]]:
    """How many words hold a stretch of k letters that came earlier, or whose reverse complement occurs.

    For the first few, it also gives the row and the start of such a stretch. See native/pairs/stretches.h.
    """
