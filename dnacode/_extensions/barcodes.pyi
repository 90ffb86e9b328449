"""The compiled loops of ``design`` and of the search under edit metrics.

Words are packed, and a metric is its number in native/common/metric.h. Work is in rough nanoseconds, and an
argument named ``work`` is how much of it a call may do.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dnacode._model.index_keys import Keys
from dnacode._model.word_maps import WordMap
from dnacode._model.words import Packed

def shuffled(words: Packed, seed: int) -> Packed:
    """A copy of the words in a random order, which is the same on every platform."""

def far_from_own_images(
    words: Packed, n: int, d: int, metric: int, maps: Sequence[WordMap], may_be_equal: bool
) -> Packed:
    """Those words that are ``d`` edits or more from each of their images, or else equal to it if allowed."""

class Sieve:
    """The laboratory filters on single words. See native/common/sieve.h.

    A word's GC-content must be from ``low`` to ``high``. ``run`` and ``stem`` are the shortest run and
    hairpin stem that fail, or 0 for no limit. A word must be at least ``mirror_distance`` from its own
    reverse complement. A motif is the positions at which it must not start, and its sets of letters.
    """

    #: The work done so far.
    work: int
    def __init__(
        self,
        n: int,
        low: int,
        high: int,
        run: int,
        stem: int,
        metric: int,
        mirror_distance: int,
        motifs: Sequence[tuple[int, bytes]],
    ) -> None: ...
    def limit_sum(self, constant: int, of_end: Sequence[int], of_step: Sequence[int]) -> None:
        """Add a ``LimitedSum``."""
    def passing(self, words: Packed) -> Packed:
        """Those of the words that pass, in the same order."""
    def every_word(self, most: int, work: int) -> Packed | None:
        """All words that pass, sorted, or None if there are more than ``most`` or the work runs out."""
    def draw(self, attempts: int, seed: int) -> Packed:
        """Random words that pass, at most one from each attempt. They may repeat."""
    def draw_with_weights(self, count: int, seed: int) -> tuple[Packed, NDArray[np.float64]]:
        """Random words, and for each the number of words that it stands for. One that fails is a dead end."""
    def arrange(self, words: Packed, seed: int, work: int) -> Packed:
        """The words' images under a map that keeps Hamming distances, chosen so that the most pass."""

class Packing:
    """A choice of words from a sorted list of distinct ones, with no two closer than ``d``.

    A word's id is its place in the list. With no ``keys``, conflicts are found in a bitmap of all words,
    which needs an ``n`` from 6 to 13. A word is in conflict with the others' images under ``maps`` too. With
    ``weights``, it counts as so many words. See native/packing/packing.h.
    """

    #: The work done so far.
    work: int
    def __init__(
        self,
        words: Packed,
        weights: NDArray[np.uint8] | None,
        n: int,
        d: int,
        metric: int,
        maps: Sequence[WordMap],
        keys: Keys,
        kernel: int,
    ) -> None: ...
    def members(self) -> NDArray[np.uint32]:
        """The ids of the chosen words, in order."""
    def covers(self) -> NDArray[np.uint8]:
        """For each word of the list, how many chosen words conflict with it, or 255 if it is barred."""
    def count_conflicts(self, words: Packed) -> NDArray[np.uint8]:
        """For each of these words, how many words of the list conflict with it, up to 254."""
    def bar(self, words: Packed) -> None:
        """Rule out whatever conflicts with these words. Call it before choosing any."""
    def fill(self, ids: NDArray[np.uint32]) -> None:
        """Choose each of these words in turn, if it conflicts with no chosen word."""
    def move_to(self, ids: NDArray[np.uint32]) -> None:
        """Give up every word but these, and then fill with them."""
    def improve(self, seed: int, work: int, patience: int, depth: int) -> None:
        """Enlarge the choice by local search.

        It forces a word in after ``patience`` swaps with no gain. It goes back to its best choice if it
        has fallen more than ``depth`` words below that.
        """
    def improve_by_penalties(self, seed: int, work: int) -> None:
        """Enlarge the choice by a search that passes through conflicts. It suits choices of few words."""
    def balance(self, fixed: Packed, seed: int, work: int) -> None:
        """Swap words one for one, towards equal shares of the letters in the choice and ``fixed``."""

class StretchWalk:
    """Makes words that pass a sieve, and takes their stretches. See native/stretches/stretch_walk.h.

    ``shared`` and ``complement`` are the lengths of the stretches that may not occur twice, and with their
    reverse complements; or 0 for no limit.
    """

    #: The work done so far.
    work: int
    def __init__(self, sieve: Sieve, shared: int, complement: int, leans: bool, seed: int) -> None: ...
    def rule_out_edges(self, edge_sieve: Sieve) -> None:
        """From the next ``clear`` on, never use a stretch of ``shared`` letters that fails this sieve."""
    def clear(self) -> None:
        """Give up every word."""
    def take(self, words: Packed, length: int) -> None:
        """Use up the stretches of these words, without a test."""
    def count_edges(self) -> int:
        """The most stretches of ``shared`` letters that further words can have."""
    def take_free(self, words: Packed, most: int) -> tuple[Packed, int]:
        """Take each word whose stretches are free, up to ``most``. Gives those, and how many were tried."""
    def draw(self, most: int, attempts: int) -> Packed:
        """New words that start at random."""
    def sweep(self, most: int) -> Packed:
        """New words in chains, which leave few stretches unused. It goes on from where it last stopped."""
