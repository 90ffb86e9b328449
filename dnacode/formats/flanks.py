"""Strips the constant ends that an order sheet holds around each barcode."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .pools.samples import Contents, Samples
from .wordset import LETTER_SETS, SYMBOLS, WordSet

Flanks = tuple[str, str]


def _all_have(words: WordSet, starts: int | NDArray[np.int16], flank: str) -> bool:
    """Whether every word has a flank from its start on. An ambiguity code in it matches its letters."""
    rows = np.arange(words.size)
    return all(
        np.all(LETTER_SETS[words.letters[rows, starts + at]] & ~LETTER_SETS[SYMBOLS.index(code)] == 0)
        for at, code in enumerate(flank)
    )


def without_flanks(words: WordSet, flanks: Flanks, n: int | None) -> WordSet:
    """An order sheet holds each word between its flanks. An export, or words of length n, are bare."""
    # The reader has stripped the Ns at the ends of an oligo already.
    left, right = flanks[0].lstrip("N"), flanks[1].rstrip("N")
    if words.claims or not (left or right) or not words.lengths.any():
        return words
    filled = words.filled()
    shortest = filled.lengths.min()
    if shortest <= len(left) + len(right) or shortest == n:
        return words
    if not (_all_have(filled, 0, left) and _all_have(filled, filled.lengths - len(right), right)):
        return words
    return dataclasses.replace(words.without_ends(len(left), len(right)), leading_ns=0, trailing_ns=0)


def strip_flanks(contents: Contents, flanks: Sequence[Flanks], n: int | None) -> None:
    """``flanks`` has a pair for each index in turn. The last holds for any further ones."""

    def stripped(samples: Samples) -> Samples:
        indexes = []
        for index, words in enumerate(samples.indexes):
            indexes.append(without_flanks(words, flanks[min(index, len(flanks) - 1)], n))
            if indexes[-1] is not words and words.name in reported:
                contents.remarks.note(f"{words.name}: stripped the flanks, which every word has")
        return dataclasses.replace(samples, indexes=tuple(indexes))

    reported = {words.name for samples in contents.samples for words in samples.indexes}
    contents.samples = [stripped(samples) for samples in contents.samples]
    contents.other_readings = [stripped(samples) for samples in contents.other_readings]
