"""Checks the stretches of several sets together, such as the forward and the reverse primers of a table."""

import bisect
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from dnacode.formats.cells.lines import Index
from dnacode.formats.wordset import Labels, WordSet, stack

from .close_pairs import split_repeats
from .results import Entry
from .sets import entry_of
from .stretches import StretchJudge


def _different_words(words: WordSet, rows: Index) -> WordSet:
    return words.take(split_repeats(words.letters, rows).distinct).filled()


def _joined_judge(parts: Sequence[WordSet], pool: str, kind: str) -> StretchJudge:
    starts = [0, *itertools.accumulate(part.size for part in parts)]

    def namer(row: int) -> Entry:
        at = bisect.bisect(starts, row) - 1
        return entry_of(parts[at], row - starts[at])

    letters, lengths = stack([part.letters for part in parts]), [part.lengths for part in parts]
    joined = WordSet("", letters, np.concatenate(lengths), Labels()).first_readings()
    return StretchJudge(joined, np.arange(joined.size), pool, namer, kind)


def judges_of_indexes(indexes: Sequence[WordSet], kind: str) -> Iterator[StretchJudge]:
    """For each pool, a judge of the different words of every index. The indexes have the same rows."""
    for pool, rows in indexes[0].groups():
        parts = [_different_words(words, rows) for words in indexes]
        if any(part.size for part in parts):
            yield _joined_judge(parts, pool, kind)


def judge_of_sets(sets: Sequence[WordSet], kind: str) -> StretchJudge:
    """A judge of the different words of every set, whatever their pools."""
    return _joined_judge([_different_words(words, np.arange(words.size)) for words in sets], "", kind)
