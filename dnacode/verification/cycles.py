"""Samples as a sequencer reads them: a set of letters in each cycle of each index.

Mixed lengths, missing indexes, skipped cycles and ambiguity codes all come to the same thing here. A cycle
that is not part of a sample's index may hold any letter, so it never tells that sample from another.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._extensions.pairs import compare_samples
from dnacode._model.metrics import Metric
from dnacode._runtime.progress import silent
from dnacode.formats.cells.lines import Index
from dnacode.formats.wordset import LETTER_SETS, PAD
from dnacode.runs.description import PlacedIndex, Pool

from . import pairs

#: A row for each sample and a column for each cycle. A is 1, C is 2, G is 4 and T is 8.
LetterSets = NDArray[np.uint8]
ANY_LETTER = 15
#: With more samples, the vector search finds the closest pairs sooner than the tree of prefixes does.
MANY_SAMPLES = 300
_PAIRS_AT_ONCE = 1 << 16


def symbols_by_cycle(index: PlacedIndex, first_cycle: int = 0) -> NDArray[np.uint8]:
    """The words of an index, each moved to the cycles that it is read in, from ``first_cycle`` on."""
    words, width = index.words, index.words.letters.shape[1]
    if len(index.places) == 1 and index.places[0].cycles(width) == list(
        range(first_cycle, first_cycle + width)
    ):
        return words.letters
    cases = np.unique(np.column_stack([index.place_of_row, words.lengths]), axis=0).tolist()
    cycles = [np.array(index.places[place].cycles(length), np.intp) - first_cycle for place, length in cases]
    moved = np.full((words.size, 1 + max(each.max(initial=0) for each in cycles)), PAD, np.uint8)
    for (place, length), own in zip(cases, cycles, strict=True):
        rows = np.flatnonzero((index.place_of_row == place) & (words.lengths == length))
        moved[np.ix_(rows, own)] = words.letters[rows, :length]
    return moved


def _first_cycle(index: PlacedIndex) -> int:
    return min(place.cycles(1)[0] for place in index.places)


def _widened(letter_sets: LetterSets, width: int) -> LetterSets:
    return np.pad(letter_sets, ((0, 0), (0, width - letter_sets.shape[1])), constant_values=ANY_LETTER)


class Reads(NamedTuple):
    """Some samples, cycle by cycle."""

    indexes: list[LetterSets]
    #: The mismatches that each sample allows, with a column for each index.
    allowances: NDArray[np.uint8]
    #: The row of each in its Samples.
    rows: Index

    @classmethod
    def of(cls, pool: Pool, *, keeps_skipped_cycles: bool = False) -> "Reads":
        """The cycles before any sample's index are left out, unless they are to be kept."""
        indexes = [
            LETTER_SETS[symbols_by_cycle(index, 0 if keeps_skipped_cycles else _first_cycle(index))]
            for index in pool.indexes
        ]
        indexes = [_widened(each, max(each.shape[1], 1)) for each in indexes]
        return cls(indexes, np.column_stack([index.allowances for index in pool.indexes]), pool.rows)

    def take(self, places: Index) -> "Reads":
        return Reads([each[places] for each in self.indexes], self.allowances[places], self.rows[places])

    def one_index(self, index: int) -> "Reads":
        """The samples that have this index, with it alone."""
        alone = Reads([self.indexes[index]], self.allowances[:, index : index + 1], self.rows)
        return alone.take(np.flatnonzero((self.indexes[index] != ANY_LETTER).any(axis=1)))

    def fitted_to(self, other: "Reads") -> "Reads":
        """With as many indexes and cycles as the other, where that has more."""
        lacking = max(len(other.indexes) - len(self.indexes), 0)
        indexes = self.indexes + [np.zeros((len(self.rows), 0), np.uint8)] * lacking
        for at, theirs in enumerate(other.indexes):
            indexes[at] = _widened(indexes[at], max(indexes[at].shape[1], theirs.shape[1]))
        return Reads(indexes, np.pad(self.allowances, ((0, 0), (0, lacking))), self.rows)

    def distances(self, row: int, other: "Reads", other_row: int) -> list[int]:
        """In each index, the cycles in which two samples share no letter. Both must have all rows."""
        both = zip(self.indexes, other.indexes, strict=True)
        return [int(np.count_nonzero(ours[row] & theirs[other_row] == 0)) for ours, theirs in both]

    def distances_within(self, places: Index) -> NDArray[np.int16]:
        """The same for many pairs of places in this list, with a row for each pair."""
        distances = np.empty((len(places), len(self.indexes)), np.int16)
        for start in range(0, len(places), _PAIRS_AT_ONCE):
            first, second = places[start : start + _PAIRS_AT_ONCE].T
            for at, sets in enumerate(self.indexes):
                distances[start : start + len(first), at] = (sets[first] & sets[second] == 0).sum(axis=1)
        return distances


def _telling_cycles(sides: Sequence[Reads]) -> list[Index]:
    """For each index, its cycles other than those that are the same in all samples, such as a primer's."""
    telling = []
    for index in range(len(sides[0].indexes)):
        first_row = sides[0].indexes[index][0]
        varies = np.logical_or.reduce([(side.indexes[index] != first_row).any(axis=0) for side in sides])
        telling.append(np.flatnonzero(varies) if varies.any() else np.zeros(1, np.intp))
    return telling


def _compare(
    first: Reads,
    second: Reads | None,
    *,
    closest_only: bool,
    skip_equal: bool,
    most_listed: int,
    most_counted: int | None = None,
) -> tuple[int, Index]:
    sides = [first] if second is None else [first, second]
    if not all(len(side.rows) for side in sides):
        return 0, np.zeros((0, 2), np.intp)
    cycles = _telling_cycles(sides)
    arrays = [
        (
            np.ascontiguousarray(
                np.hstack([each[:, kept] for each, kept in zip(side.indexes, cycles, strict=True)])
            ),
            np.ascontiguousarray(side.allowances),
        )
        for side in sides
    ]
    count, places = compare_samples(
        arrays[0],
        None if second is None else arrays[1],
        [len(kept) for kept in cycles],
        closest_only=closest_only,
        skip_equal=skip_equal,
        most_listed=most_listed,
        most_counted=most_counted or pairs.MAX_COUNTED,
    )
    rows = np.column_stack([first.rows[places[:, 0]], sides[-1].rows[places[:, 1]]])
    if second is None:
        rows.sort(axis=1)
    return count, rows[np.lexsort(rows.T[::-1])]


def colliding_pairs(
    first: Reads,
    second: Reads | None,
    most_listed: int,
    *,
    skip_equal: bool = False,
    most_counted: int | None = None,
) -> tuple[int, Index]:
    """How many pairs collide in every index, and the two rows of each, up to ``most_listed``.

    Without ``second``, the pairs are those within ``first``. See native/pairs/collisions.h for the rule.
    """
    return _compare(
        first,
        second,
        closest_only=False,
        skip_equal=skip_equal,
        most_listed=most_listed,
        most_counted=most_counted,
    )


def _closest_of_words(reads: Reads) -> Index | None:
    """The same by the vector search of ``pairs``, if each of one or two indexes is a plain word."""
    indexes = [each[:, kept] for each, kept in zip(reads.indexes, _telling_cycles([reads]), strict=True)]
    letter_sets = np.hstack(indexes)
    if len(indexes) > 2 or np.any(np.bitwise_count(letter_sets) > 1):
        return None
    letters = np.bitwise_count(letter_sets - np.uint8(1))  # 1, 2, 4 and 8 become 0, 1, 2 and 3
    side = pairs.Side(np.ascontiguousarray(letters), reads.rows.astype(np.uint32))
    is_dual = len(indexes) == 2
    search = pairs.PairSearch("dual" if is_dual else Metric.HAMMING, 0, silent)
    search.meet(side, side, pairs.Meeting.AFTER, indexes[0].shape[1] if is_dual else 0)
    closest = sorted(sorted(rows) for distance, *rows in search.pairs if distance == search.least)
    return np.array(closest, np.intp)


def closest_pairs(first: Reads, second: Reads | None = None, *, skip_equal: bool = False) -> Index:
    """A few of the pairs that differ least, in the index in which they differ most."""
    if (
        second is None
        and len(first.rows) > MANY_SAMPLES
        and (closest := _closest_of_words(first)) is not None
    ):
        return closest
    return _compare(first, second, closest_only=True, skip_equal=skip_equal, most_listed=pairs.SHOWN)[1]
