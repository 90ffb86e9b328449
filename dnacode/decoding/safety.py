"""Finds the samples that collide at an allowance, and the largest allowance at which none do.

Two samples collide if, in every index, their words are no further apart than their two allowances together.
How far apart two words are depends on where they are sought. Each way in which one word could be taken for
another is a *view*, and the nearest view counts. The distances are measured by the verifier.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._model.words import reverse_complement
from dnacode._runtime.progress import Reporter
from dnacode.formats.cells.lines import Index
from dnacode.verification.pairs import PairSearch, Side

from .barcodes import NO_WORD, Barcodes, Int32s
from .placement import Extent, Placement

#: Where a barcode may be anywhere, the letters beside it may be those that a shifted barcode needs. So many
#: are taken to match by chance, and each further one counts as an error.
FREE_OVERHANG = 2
#: The close pairs of words that are listed in one view, and the pairs of rows that are compared at a time.
_MOST_LISTED, _ROW_PAIRS_AT_ONCE = 1_000_000, 1 << 20
_FAR = 1 << 20


class Collision(NamedTuple):
    first_row: int
    second_row: int
    #: In each index.
    distances: list[int]


class _ClosePairs(NamedTuple):
    """Pairs of different words of one index, sorted by ``first << 32 | second``, in both orders."""

    keys: NDArray[np.int64]
    distances: NDArray[np.int64]

    def between(self, first: Int32s, second: Int32s) -> NDArray[np.int64]:
        """A word is at distance 0 from itself, and from a word that a row lacks."""
        keys = (first.astype(np.int64) << 32) | second
        found = np.full(len(keys), _FAR)
        if len(self.keys):
            places = self.keys.searchsorted(keys) % len(self.keys)
            found = np.where(self.keys[places] == keys, self.distances[places], _FAR)
        return np.where((first == second) | (first == NO_WORD) | (second == NO_WORD), 0, found)


def _may_be_on_either_strand(placement: Placement) -> bool:
    """Flanks tell the strands apart, unless each is much like the other's reverse complement."""
    if placement.flanks is None or not placement.has_both_strands:
        return placement.has_both_strands
    left, other_left = placement.flanks[0], reverse_complement(placement.flanks[1])
    agreeing = [a for a, b in zip(left[::-1], other_left[::-1], strict=False) if a == b or "N" in (a, b)]
    return 2 * len(agreeing) > min(len(left), len(other_left)) > 0


class SafetyCheck:
    def __init__(self, barcodes: Barcodes, metric: str, placement: Placement, show: Reporter) -> None:
        self._barcodes, self._placement, self._show = barcodes, placement, show
        has_both_ends = placement.extent is Extent.WHOLE
        self._metric = "hamming" if metric == "hamming" else "levenshtein" if has_both_ends else "seqlev"

    def _sides(self, index: int, *, of_other_strand: bool) -> list[Side]:
        """The words as they are compared, each from the end that is known."""
        sides, count = [], 0
        for words in self._barcodes.words[index]:
            letters = words[:, ::-1] if self._placement.is_from_far_end != of_other_strand else words
            letters = np.ascontiguousarray(letters ^ np.uint8(3) if of_other_strand else letters)
            sides.append(Side(letters, np.arange(count, count + len(words), dtype=np.uint32)))
            count += len(words)
        return sides

    def _shifted_views(
        self, first: list[Side], second: list[Side], most: int
    ) -> Iterator[tuple[Side, Side, int]]:
        """A word without its first letters, another word, and the errors that their overhang counts as."""
        for one, other in itertools.product(first, second):
            for shift in range(1, one.length):
                overhang = min(shift, max(other.length - (one.length - shift), 0))
                if (penalty := max(overhang - FREE_OVERHANG, 0)) <= most:
                    yield Side(np.ascontiguousarray(one.letters[:, shift:]), one.ids), other, penalty

    def _listed_pairs(self, index: int, most: int) -> Iterator[NDArray[np.int64]]:
        """For each view, a row of (distance, word, word) for each pair that is at most so far apart."""

        def search_within(distance: int) -> PairSearch:
            return PairSearch(self._metric, distance + 1, self._show, "", _MOST_LISTED, needs_closest=False)

        sides, search = self._sides(index, of_other_strand=False), search_within(most)
        search.within(sides)
        strands = [(sides, sides)]
        if _may_be_on_either_strand(self._placement):
            others = self._sides(index, of_other_strand=True)
            search.between(sides, others)
            strands += [(sides, others), (others, sides)]
        yield search.listed.astype(np.int64)
        for first, second in strands if self._placement.extent is Extent.ANY_STRETCH else ():
            for shifted, other, penalty in self._shifted_views(first, second, most):
                search = search_within(most - penalty)
                search.between([shifted], [other])
                yield search.listed.astype(np.int64) + np.array([penalty, 0, 0])

    def _close_pairs(self, index: int, most: int) -> _ClosePairs:
        pairs = np.concatenate(list(self._listed_pairs(index, most)))
        distances, first, second = pairs[pairs[:, 1] != pairs[:, 2]].T
        keys, distances = np.concatenate([first << 32 | second, second << 32 | first]), np.tile(distances, 2)
        order = np.lexsort([distances, keys])
        keys, firsts = np.unique(keys[order], return_index=True)
        return _ClosePairs(keys, distances[order][firsts])

    def _suspects(self, close: list[_ClosePairs]) -> Iterator[tuple[Index, Index]]:
        """Pairs of rows that include all that collide: equal rows, rows with close words, and short rows."""
        rows = self._barcodes.rows
        equal = np.flatnonzero((rows[1:] == rows[:-1]).all(axis=1))
        yield equal, equal + 1
        for row in np.flatnonzero((rows == NO_WORD).any(axis=1)).tolist():
            yield np.full(len(rows), row), np.arange(len(rows))
        for index, pairs in enumerate(close):
            order = rows[:, index].argsort(kind="stable")
            words = rows[order, index]
            keys = pairs.keys[pairs.distances.argsort(kind="stable")]
            first_starts, first_stops = (words.searchsorted(keys >> 32, side) for side in ("left", "right"))
            second_starts, second_stops = (
                words.searchsorted(keys & 0xFFFFFFFF, side) for side in ("left", "right")
            )
            widths = second_stops - second_starts
            bounds = np.concatenate([[0], np.cumsum((first_stops - first_starts) * widths)])
            for start in range(0, bounds[-1], _ROW_PAIRS_AT_ONCE):
                numbers = np.arange(start, min(start + _ROW_PAIRS_AT_ONCE, bounds[-1]))
                pair = bounds.searchsorted(numbers, "right") - 1
                of_first, of_second = np.divmod(numbers - bounds[pair], widths[pair])
                yield order[first_starts[pair] + of_first], order[second_starts[pair] + of_second]

    def collision(self, allowances: Int32s) -> Collision | None:
        """Some two rows of different samples that collide. ``allowances`` has one for each row and index."""
        rows, samples = self._barcodes.rows, self._barcodes.samples
        close = [self._close_pairs(index, 2 * int(each.max())) for index, each in enumerate(allowances.T)]
        for first, second in self._suspects(close):
            distances = np.column_stack(
                [pairs.between(rows[first, index], rows[second, index]) for index, pairs in enumerate(close)]
            )
            collides = (distances <= allowances[first] + allowances[second]).all(axis=1)
            for place in np.flatnonzero(collides & (samples[first] != samples[second]))[:1].tolist():
                one, other = sorted([int(first[place]), int(second[place])], key=lambda row: samples[row])
                return Collision(one, other, distances[place].tolist())
        return None

    def first_collision(self, allowances: Int32s) -> tuple[int, Collision | None]:
        """The least cap on the allowances at which some samples collide, and two that do.

        A lower cap is far quicker to check, so it goes up step by step.
        """
        for cap in range(int(allowances.max()) + 1):
            if found := self.collision(np.minimum(allowances, cap)):
                return cap, found
        return int(allowances.max()) + 1, None

    def largest_safe(self) -> tuple[int, Collision | None]:
        """The largest allowance for every index at which no samples collide; or else 0, and two that do.

        One sample collides with none, and is allowed no error.
        """
        barcodes = self._barcodes
        if len(barcodes.names) < 2:
            return 0, None
        most = (min(barcodes.lengths(index)[0] for index in range(barcodes.index_count)) - 1) // 2
        cap, found = self.first_collision(np.full(barcodes.rows.shape, most, np.int32))
        return (0, found) if cap == 0 else (cap - 1, None)
